import { noop } from '../support/diagnostics.js'
import type { FeathersClient } from './feathers.js'
import type { Link } from './link.js'

/**
 * A socket never answers a call that is out when it drops. One that is safe to repeat goes again after the
 * reconnect, and any other fails.
 */
export function despiteDrops<T>(
  link: Link | undefined,
  request: () => Promise<T>,
  canRepeat: boolean,
): Promise<T> {
  if (!link) return request()
  let stopListening = noop
  return new Promise<T>((resolve, reject) => {
    let isCutOff = false
    const send = () => request().then(resolve, (error) => isCutOff || reject(error))
    stopListening = link.on(({ type }) => {
      if (type === 'drop') {
        isCutOff = true
        if (!canRepeat) reject(new Error('The connection dropped while signing in. Try again.'))
      } else if (type === 'ready' && isCutOff) {
        isCutOff = false
        void send()
      }
    })
    void send()
  }).finally(() => stopListening())
}

/** A client's `authenticate`, `reAuthenticate` or `logout`, made so that it cannot hang. Other names give nothing. */
export function guardAuthCall(client: FeathersClient, name: string, link: Link | undefined) {
  if (!/^(authenticate|reAuthenticate|logout)$/.test(name)) return
  return (...args: unknown[]) => {
    const request = () => Reflect.apply(Reflect.get(client, name), client, args) as Promise<unknown>
    const outcome = despiteDrops(link, request, name !== 'authenticate')
    return name === 'logout' ? outcome.finally(link?.leave) : outcome
  }
}
