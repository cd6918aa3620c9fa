/** Plain Feathers clients that speak the protocol by hand. */
import { randomUUID } from 'node:crypto'
import authentication, { MemoryStorage } from '@feathersjs/authentication-client'
import { feathers } from '@feathersjs/feathers'
import rest from '@feathersjs/rest-client'
import socketio from '@feathersjs/socketio-client'
import { io } from 'socket.io-client'
import { onTestFinished } from 'vitest'
import { fingerprint } from '../../src/protocol/fingerprint.js'
import { encodeWrite, WRITE_PARAM, writeKey } from '../../src/protocol/messages.js'

export type Row = Record<string, any>
export const transports = ['socket', 'rest'] as const
export type Transport = (typeof transports)[number]

// These packages are CommonJS, and loaders differ on where their default export ends up.
const unwrap = <T>(module: T): T => (module as { default?: T }).default ?? module

export async function plainClient(url: string, transport: Transport, accessToken?: string) {
  const client: any = feathers()
  if (transport === 'socket') {
    const socket = io(url, { transports: ['websocket'], forceNew: true, reconnection: false })
    onTestFinished(() => void socket.close())
    await new Promise<void>((resolve, reject) =>
      socket.once('connect', resolve).once('connect_error', reject),
    )
    client.configure(unwrap(socketio)(socket))
  } else {
    client.configure(unwrap(rest)(url).fetch(fetch))
  }
  client.configure(unwrap(authentication)({ storage: new MemoryStorage() }))
  if (accessToken) await client.authenticate({ strategy: 'jwt', accessToken })
  return client
}

/** The params of one write. To use them again is to repeat it. */
export function keyed({
  from = {},
  query = {},
  time = Date.now(),
}: { from?: Row; query?: Row; time?: number } = {}) {
  const fingerprints = Object.entries(from).map(([field, value]) => fingerprint(field, value))
  return { query: { ...query, [WRITE_PARAM]: encodeWrite(writeKey(time, randomUUID()), fingerprints) } }
}

/** `'ok'`, the plugin's reason for a refusal, or another error's code. */
export const verdict = (call: Promise<unknown>): Promise<string | number> =>
  call.then(
    () => 'ok',
    (error) => error.data?.safeWrites ?? error.code,
  )

export const times = <T>(count: number, make: (index: number) => T) =>
  Array.from({ length: count }, (_, index) => make(index))
