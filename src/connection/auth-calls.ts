/** Keeps the app's own calls to sign in from hanging when the socket drops. */
import { noop } from '../support/diagnostics.js'
import { createTimer, toTimeLimit } from '../support/timer.js'
import { unanswered } from './call-errors.js'
import type { Connection } from './connection.js'
import { hasMissedPings } from './feathers-internals.js'
import type { FeathersClient } from './feathers-types.js'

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
  connection: Connection | undefined,
  request: () => Promise<T>,
  { canRepeat, timeout }: Guard,
): Promise<T> {
  if (!connection) return request()
  let cleanUp = noop
  return new Promise<T>((resolve, reject) => {
    const limit = toTimeLimit(timeout)
    const timer = createTimer(() => reject(unanswered(limit!)))
    let isWaiting = hasMissedPings(connection.client.io)
    const send = () =>
      request().then(resolve, (error) => {
        if (!isWaiting) reject(error)
      })
    const stopListening = connection.on(({ type }) => {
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
  connection: Connection | undefined,
  timeout?: number,
) {
  if (name !== 'authenticate' && name !== 'reAuthenticate') return
  return (...args: unknown[]) =>
    despiteDrops(connection, () => client[name]!(...args), { canRepeat: name === 'reAuthenticate', timeout })
}
