/** A write's `timeout` also runs while it is queued or held. */
import { unsent } from '../../connection/call-errors.js'
import { wait } from '../../support/timer.js'

export function startCountdown(limit: number) {
  const queuedAt = Date.now()
  const waiting = new AbortController()
  let hasExpired = false
  return {
    expiry: wait(limit, waiting.signal).then(() => {
      hasExpired = true
    }),
    stop: (): void => waiting.abort(),
    /** Stops it. Gives the time that is left for the call, or throws if there is none. */
    end(): number {
      waiting.abort()
      const left = limit - (Date.now() - queuedAt)
      if (hasExpired || left <= 0) throw unsent(limit)
      return left
    },
  }
}
