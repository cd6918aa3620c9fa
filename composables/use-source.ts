import { computed, hasInjectionContext, unref, type MaybeRef } from 'vue'
import { bind, ENGINE, useApiFinder, type Bound } from '../src/engine/source.js'

/** Follows a source. An unknown one throws now, in the set-up of whoever asked. */
export function useSource(source: MaybeRef<unknown> | (() => unknown)): () => Bound {
  // Outside a component, Pinia on a server complains of being asked, so only a path does that.
  let findApi = hasInjectionContext() ? useApiFinder() : undefined
  // A Model is a function too.
  const read = () => (typeof source === 'function' && !(ENGINE in source) ? source() : unref(source))
  const bound = computed(() => bind(read(), (path) => (findApi ??= useApiFinder())().service(path)))
  void bound.value
  return () => bound.value
}
