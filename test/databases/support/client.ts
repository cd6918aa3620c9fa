import authentication, { MemoryStorage } from '@feathersjs/authentication-client'
import { feathers, type HookContext, type NextFunction } from '@feathersjs/feathers'
import rest from '@feathersjs/rest-client'
import socketio from '@feathersjs/socketio-client'
import { createPiniaClient } from 'feathers-pinia-kit'
import { createPinia } from 'pinia'
import { io } from 'socket.io-client'
import { onTestFinished, vi } from 'vitest'
import { effectScope } from 'vue'
import { settle as runPromises } from '../../support/settle.js'
import type { Row, Server } from './server.js'

export const transports = ['socket', 'rest'] as const
export type Transport = (typeof transports)[number]
export type Client = Awaited<ReturnType<typeof connect>>

/** Longer than the second for which a page holds back a refresh. */
const THROTTLE_PASSED_MS = 1500
const MOST_ROUNDS = 20

// These packages are CommonJS, and loaders differ on where their default export ends up.
const unwrap = <T>(module: T): T => (module as { default?: T }).default ?? module

/**
 * A signed-in user of the built package. From now until `close`, `setTimeout` and `Date` are fake, and
 * only `settle` and `pass` move them.
 */
export async function connect(server: Server, transport: Transport, options: Row = {}) {
  const socket =
    transport === 'socket' ? io(server.url, { transports: ['websocket'], forceNew: true }) : undefined
  const client = feathers()
  client.configure(socket ? unwrap(socketio)(socket) : unwrap(rest)(server.url).fetch(fetch))
  client.configure(unwrap(authentication)({ storage: new MemoryStorage() }))

  /** Each request so far, such as `find tasks`. */
  const requests: string[] = []
  const inFlight = new Set<Promise<unknown>>()
  async function watchCall({ method, path }: HookContext, next: NextFunction) {
    requests.push(`${method} ${path}`)
    const call = next()
    inFlight.add(call)
    await call.finally(() => inFlight.delete(call))
  }
  client.hooks({ around: { all: [watchCall] } })

  const pinia = createPinia()
  const api: any = createPiniaClient(client, { pinia, ...options })
  await api.authenticate({ strategy: 'jwt', accessToken: server.me.accessToken })
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] })
  const scope = effectScope()

  /** Waits until every event has arrived and no call is in flight. No time passes. */
  async function quiet() {
    do {
      await Promise.allSettled(inFlight)
      await socket?.emitWithAck('flush')
      await runPromises()
    } while (inFlight.size > 0)
  }

  async function pass(milliseconds: number) {
    vi.advanceTimersByTime(milliseconds)
    await runPromises()
    if (inFlight.size > 0) await quiet()
  }

  /** Lets time pass until the client has nothing more to ask. */
  async function settle() {
    await quiet()
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const before = requests.length
      await pass(THROTTLE_PASSED_MS)
      if (requests.length === before) return
    }
    throw new Error(`The client never stops asking: ${requests.slice(-5).join(', ')}`)
  }

  /** Runs a composable as a component would. */
  const use = <T>(composable: () => T) => scope.run(composable)!

  const openPage = (path: string, query: Row = {}, pageOptions: Row = {}) =>
    use(() => api.service(path).useFind({ query }, { paginateOn: 'server', ...pageOptions }))

  async function close() {
    scope.stop()
    api.dispose()
    await Promise.allSettled(inFlight)
    vi.useRealTimers()
    socket?.close()
  }

  return { api, pinia, requests, quiet, pass, settle, use, openPage, close }
}

/** A client that closes when the test ends. */
export async function useClient(server: Server, transport: Transport, options?: Row) {
  const client = await connect(server, transport, options)
  onTestFinished(client.close)
  return client
}
