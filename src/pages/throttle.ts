import { createTimer } from '../support/timer.js'
import { whenVisible } from '../support/visibility.js'

export const REFRESH_INTERVAL_MS = 1000

/** Each wait is longer by up to this much, so that clients that hear the same events drift apart. */
const SPREAD_MS = 250

const nextWait = () => REFRESH_INTERVAL_MS + Math.random() * SPREAD_MS

/** Runs a refresh at once, then at most once a second, with a last one guaranteed. A hidden tab waits until it shows. */
export function createThrottle(canRun: () => boolean, run: () => void) {
  const cooldown = createTimer(resume, 'pacing')
  const later = createTimer(request, 'pacing')
  let isDue = false
  let stopWaitingToShow: (() => void) | undefined

  /** Call when whatever made `canRun` false has passed. */
  function resume(): void {
    stopWaitingToShow?.()
    if (isDue) stopWaitingToShow = whenVisible(runIfFree)
  }

  function runIfFree() {
    if (cooldown.isRunning() || !canRun()) return
    cooldown.start(nextWait())
    run()
  }

  function request(): void {
    // The rest of the batch of events comes first.
    if (!isDue) queueMicrotask(resume)
    isDue = true
  }

  /** A request has left that makes up for all that was asked so far. */
  function fulfil(): void {
    isDue = false
    later.stop()
    stopWaitingToShow?.()
  }

  return {
    request,
    resume,
    fulfil,
    requestLater: (): void => later.start(nextWait()),
    isDue: (): boolean => isDue || later.isRunning(),
    stop(): void {
      fulfil()
      cooldown.stop()
    },
  }
}
