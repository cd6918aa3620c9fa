import { onScopeDispose, shallowRef, watchEffect, type Ref } from 'vue'
import { createTimer } from '../support/timer.js'

const SHORTEST_PAUSE_MS = 100
/** The pause is at least this many times as long as the reading took, so a large store does not slow the app. */
const PAUSE_FACTOR = 10

/** Follows a reactive function, but not more than ten times a second. */
export function useSnapshot<T>(read: () => T): Readonly<Ref<T>> {
  const snapshot = shallowRef<T>()
  const pause = createTimer(() => watcher.resume(), 'pacing')
  let isFirst = true

  const watcher = watchEffect(() => {
    const start = performance.now()
    snapshot.value = read()
    if (!isFirst) {
      watcher.pause()
      pause.restart(Math.max(SHORTEST_PAUSE_MS, (performance.now() - start) * PAUSE_FACTOR))
    }
    isFirst = false
  })
  onScopeDispose(pause.stop)
  return snapshot as Ref<T>
}
