import authentication, { MemoryStorage } from '@feathersjs/authentication-client'
import { feathers, type Application } from '@feathersjs/feathers'
import rest from '@feathersjs/rest-client'
import socketio from '@feathersjs/socketio-client'
import { io, type ManagerOptions, type SocketOptions } from 'socket.io-client'
import { onTestFinished } from 'vitest'
import { accounts, counterMethods, type AccountName, type TestServices } from './server/records.js'

export type TestClient = Application<TestServices>

export interface ClientOptions {
  /** Adds the authentication client, with a token storage of its own. */
  auth?: boolean
  /** Adds the authentication client and signs in. */
  as?: AccountName
}

/** What `authenticate` takes to sign in as one of the server's users. */
export function credentials(name: AccountName) {
  const { email, password } = accounts[name]
  return { strategy: 'local', email, password }
}

async function createClient(transport: any, { auth, as }: ClientOptions) {
  const client: TestClient = feathers<TestServices>().configure(transport)
  client.use('counters', transport.service('counters'), { methods: counterMethods })
  if (auth || as) client.configure(authentication({ storage: new MemoryStorage() }))
  if (as) await client.authenticate(credentials(as))
  return client
}

/**
 * A connected socket.io client, which reconnects quickly and is closed when the test ends. Make it inside
 * a test or a `beforeEach`. `socket` goes to socket.io: `{ ackTimeout }`, `{ reconnection: false }`.
 */
export async function socketClient(
  server: { url: string },
  options: ClientOptions & { socket?: Partial<ManagerOptions & SocketOptions> } = {},
) {
  const socket = io(server.url, {
    transports: ['websocket'],
    forceNew: true,
    reconnectionDelay: 20,
    reconnectionDelayMax: 100,
    ...options.socket,
  })
  onTestFinished(() => {
    // Otherwise the authentication client would try to sign in again.
    socket.off('disconnect').close()
  })
  await new Promise<void>((resolve, reject) => socket.once('connect', resolve).once('connect_error', reject))
  return createClient(socketio(socket), options)
}

/** A REST client on `fetch`. */
export function restClient(server: { url: string }, options: ClientOptions = {}) {
  return createClient(rest(server.url).fetch(fetch), options)
}

/** For `describe.each(transports)('over $name', ({ connect }) => …)`. */
export const transports = [
  { name: 'socket.io', provider: 'socketio', connect: socketClient },
  { name: 'REST', provider: 'rest', connect: restClient },
]

/** Resolves with the next such event of a service or a socket: `nextEvent(client.io, 'connect')`. */
export function nextEvent<T = any>(emitter: { once(name: any, listener: any): unknown }, name: string) {
  return new Promise<T>((resolve) => emitter.once(name, resolve))
}
