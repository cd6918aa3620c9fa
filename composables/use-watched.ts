import { unref, type MaybeRef } from 'vue'
import type { RecordOf, Source } from '../src/models/source-types.js'
import type {
  FindWatchedOptions,
  GetWatchedOptions,
  UseFindWatchedReturn,
  UseGetWatchedReturn,
} from '../src/stores/watched-types.js'
import { createWatchedFind, createWatchedGet } from '../src/stores/watched.js'
import { useSource } from './use-source.js'

export type { UseFindWatchedReturn, UseGetWatchedReturn }

/** The options of `useFindWatched`. */
export interface UseFindWatchedOptions<S> extends FindWatchedOptions {
  /** A Model, a store, a service or a path. */
  model: MaybeRef<S>
}

/** The options of `useGetWatched`. */
export interface UseGetWatchedOptions<S> extends GetWatchedOptions {
  /** A Model, a store, a service or a path. */
  model: MaybeRef<S>
}

/**
 * A live list in feathers-vuex's shape. It fetches by default, and again when its params change.
 *
 * @example
 * const { items, isPending } = useFindWatched({ model: Task, params: () => ({ query: { done: false } }) })
 */
export function useFindWatched<S extends Source>(
  options: UseFindWatchedOptions<S>,
): UseFindWatchedReturn<RecordOf<S>> {
  const source = useSource(() => unref(options.model))
  return createWatchedFind(source, options, 'page') as UseFindWatchedReturn<RecordOf<S>>
}

/**
 * One live record in feathers-vuex's shape. It fetches by default, and again when its id changes.
 *
 * @example
 * const { item, isPending } = useGetWatched({ model: Task, id: () => props.id })
 */
export function useGetWatched<S extends Source>(
  options: UseGetWatchedOptions<S>,
): UseGetWatchedReturn<RecordOf<S>> {
  const source = useSource(() => unref(options.model))
  return createWatchedGet(source, options) as UseGetWatchedReturn<RecordOf<S>>
}
