/** Tells when a call that failed for lack of a connection or a sign-in is worth another try. */
import { isOutcomeUnknown, mayPass } from '../connection/call-rules.js'
import { transportOf } from '../connection/feathers-internals.js'
import { listenTo } from '../support/browser-events.js'
import { noop, statusOf } from '../support/diagnostics.js'
import { createTimer } from '../support/timer.js'
import type { Engine } from './engine.js'

/**
 * Calls `run` once what `error` lacked is there. REST has no connection to watch, so there it is tried after `pause`.
 * Returns the function that ends the wait.
 */
export function whenReachable(
  { seam, remote }: Engine,
  error: unknown,
  pause: number,
  run: () => void,
): () => void {
  if (statusOf(error) === 401) return seam.signedIn.on(run)
  const lackedConnection = statusOf(error) === 408 || (isOutcomeUnknown(error) && mayPass(error))
  if (!remote || !lackedConnection) return noop
  if (transportOf(remote.serviceAt()) !== 'rest') return seam.connected.on(run)

  const timer = createTimer(run)
  const stopListening = listenTo(globalThis.window, 'online', run)
  timer.start(pause)
  return () => {
    timer.stop()
    stopListening()
  }
}
