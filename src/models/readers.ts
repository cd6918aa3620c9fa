/** Knows whether anything reads an association: an effect, such as a render, or a script that has just done so. */
import { nextTick, shallowRef } from 'vue'
import { isWatched, onWatchersChange } from '../support/vue-internals.js'

/** A script that has read an association often does so again, as when it waits for the answer. */
const LINGER_MS = 1000

/** `release` is called once nothing reads any more. It returns `false` to be called again later. */
export function trackReaders(release: () => boolean) {
  const presence = shallowRef()
  const isRead = shallowRef(false)
  let timer: ReturnType<typeof setTimeout> | undefined
  let isCheckDue = false
  let wasWatched = false

  function check() {
    isCheckDue = false
    clearTimeout(timer)
    const hasLostWatchers = wasWatched
    isRead.value = wasWatched = isWatched(presence)
    if (wasWatched) return
    if (hasLostWatchers) releaseOrWait()
    else wait()
  }

  function wait() {
    timer = setTimeout(releaseOrWait, LINGER_MS)
    // A Node script that is otherwise done should not wait for this.
    timer.unref?.()
  }

  function releaseOrWait() {
    if (!release()) wait()
  }

  /** By the next tick, the render that replaces another has run, and so has a request that waited for a reader. */
  function checkSoon() {
    if (!isCheckDue) void nextTick(check)
    isCheckDue = true
  }

  onWatchersChange(presence, checkSoon)

  return {
    isRead: (): boolean => isRead.value,
    noteRead(): void {
      void presence.value
      isRead.value = true
      checkSoon()
    },
  }
}
