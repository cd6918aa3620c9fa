import { createTimer } from '../support/timer.js'

export const REFRESH_INTERVAL_MS = 1000

/** Runs a refresh at once, then at most once a second, with a last one guaranteed. */
export function createThrottle(canRun: () => boolean, run: () => void) {
  const cooldown = createTimer(resume)
  const later = createTimer(request)
  let isDue = false

  /** Call when whatever made `canRun` false has passed. */
  function resume(): void {
    if (!isDue || cooldown.isRunning() || !canRun()) return
    cooldown.start(REFRESH_INTERVAL_MS)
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
  }

  return {
    request,
    resume,
    fulfil,
    requestLater: (): void => later.start(REFRESH_INTERVAL_MS),
    isDue: (): boolean => isDue || later.isRunning(),
    stop(): void {
      fulfil()
      cooldown.stop()
    },
  }
}
