/** A write's `timeout` also runs while it is queued or held. */
import { unsent } from '../../connection/call-errors.js'
import { SIGNAL } from '../../connection/params.js'
import { toTimeLimit, wait } from '../../support/timer.js'
import type { Journey, QueuedJourney, Write } from './write.js'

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

/** A delivery may take several calls and waits, which share one `timeout`. */
export function withTimeLimit(journey: QueuedJourney, write: Write, timeout: unknown): Journey {
  const limit = toTimeLimit(timeout)
  const endsAt = Date.now() + (limit ?? Infinity)
  const timeLeft = () => limit && { timeout: Math.max(1, endsAt - Date.now()) }
  return {
    ...journey,
    params: () => ({ ...write.params, ...timeLeft(), [SIGNAL]: journey.cancellation }),
    hasTimeLeft: () => Date.now() < endsAt,
    waitFor(hold) {
      Object.assign(journey.tracked.write.params, timeLeft())
      return journey.waitFor(hold)
    },
  }
}
