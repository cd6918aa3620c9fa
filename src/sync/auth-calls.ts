import { noop } from '../support/diagnostics.js'
import { createTimer, toTimeLimit } from '../support/timer.js'
import { unanswered } from './call-errors.js'
import { hasMissedPings, type FeathersClient } from './feathers.js'
import type { Link } from './link.js'

interface Guard {
  /** Whether it is safe to send twice. */
  canRepeat: boolean
  timeout?: number
}

/**
 * A socket never answers a call that is out when it drops. One that is safe to repeat goes again after the
 * reconnect, and any other fails.
 */
export function despiteDrops<T>(
  link: Link | undefined,
  request: () => Promise<T>,
  { canRepeat, timeout }: Guard,
): Promise<T> {
  if (!link) return request()
  let cleanUp = noop
  return new Promise<T>((resolve, reject) => {
    const limit = toTimeLimit(timeout)
    const timer = createTimer(() => reject(unanswered(limit!)))
    let isWaiting = hasMissedPings(link.client.io)
    const send = () => request().then(resolve, (error) => isWaiting || reject(error))
    const stopListening = link.on(({ type }) => {
      if (type === 'drop' && !isWaiting) {
        isWaiting = true
        if (!canRepeat) reject(new Error('The connection dropped while signing in. Try again.'))
      } else if (type === 'ready' && isWaiting) {
        isWaiting = false
        void send()
      }
    })
    cleanUp = () => {
      timer.stop()
      stopListening()
    }
    if (limit) timer.start(limit)
    if (!isWaiting) void send()
  }).finally(() => cleanUp())
}

/** A client's `authenticate` or `reAuthenticate`, made so that it cannot hang. Other names give nothing. */
export function guardAuthCall(
  client: FeathersClient,
  name: string,
  link: Link | undefined,
  timeout?: number,
) {
  if (name !== 'authenticate' && name !== 'reAuthenticate') return
  return (...args: unknown[]) =>
    despiteDrops(link, () => client[name]!(...args), { canRepeat: name === 'reAuthenticate', timeout })
}
