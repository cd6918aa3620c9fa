/** Tells a list, a get or a form whether `<KeepAlive>` has put its component out of sight. */
import {
  computed,
  getCurrentInstance,
  onActivated,
  onDeactivated,
  ref,
  watch,
  type ComponentInternalInstance,
  type ComputedRef,
} from 'vue'
import { isKeepAlive, keepAliveShows } from './vue-internals.js'

export interface Sight {
  /** Whether a `<KeepAlive>` is above the component. Without one, it is always in sight. */
  isKeptAlive: boolean
  /** Reactive. */
  isInSight(): boolean
  /** The same, for a watcher that is about to act. It first sets back what `freeze` let through too early. */
  look(): boolean
  /** Follows a source while in sight, and otherwise gives what it gave last. */
  freeze<T>(source: () => T): () => T
}

const ALWAYS_IN_SIGHT: Sight = {
  isKeptAlive: false,
  isInSight: () => true,
  look: () => true,
  freeze: (source) => source,
}

/** A computed that stands still while its component is out of sight. */
export const whileInSight = <T>(sight: Sight, source: ComputedRef<T>): ComputedRef<T> =>
  sight.isKeptAlive ? computed(sight.freeze(() => source.value)) : source

/** The component and those above it, the nearest first. */
export function lineageOf(component: ComponentInternalInstance | null): ComponentInternalInstance[] {
  const lineage = []
  for (let next = component; next; next = next.parent) lineage.push(next)
  return lineage
}

export function useSight(component = getCurrentInstance()): Sight {
  const cached = lineageOf(component).filter(({ parent }) => parent && isKeepAlive(parent))
  if (!cached.length) return ALWAYS_IN_SIGHT
  // A server render, which has no tree to look at, shows all that it sets up.
  const isShown = () => cached.every((it) => !it.parent!.isMounted || keepAliveShows(it.parent!, it))
  const wasShown = ref(isShown())
  const look = () => (wasShown.value = isShown())
  function isInSight() {
    void wasShown.value
    return isShown()
  }
  onActivated(look)
  onDeactivated(look)

  function freeze<T>(source: () => T): () => T {
    let last = source()
    const frozen = () => (isInSight() ? source() : last)
    watch(frozen, () => {
      if (look()) last = source()
    })
    return frozen
  }

  return { isKeptAlive: true, isInSight, look, freeze }
}
