/** The parts of Feathers and socket.io that the engine uses, by shape, so that it imports neither. */
import type { Transport } from '../query/wire.js'
import type { AnyData } from '../support/types.js'

type Listener = (...args: never[]) => void

export interface Emitter {
  on?(name: string, listener: Listener): unknown
  removeListener?(name: string, listener: Listener): unknown
}

export interface Socket extends Emitter {
  connected?: boolean
  connect?(): unknown
  disconnect?(): unknown
}

export interface FeathersService extends Emitter {
  /** The socket, or over REST the function that fetches. */
  connection?: unknown
  /** The URL, over REST. */
  base?: unknown
  [member: string]: unknown
}

export interface AuthenticationClient {
  authenticated: boolean
  options: { storageKey: string }
  storage: { storage?: { getItem(key: string): unknown }; getItem(key: string): unknown }
  service: { hooks(hooks: object): unknown }
  removeAccessToken(): unknown
  reAuthenticate(force?: boolean): Promise<AnyData>
}

export interface FeathersClient extends Emitter {
  io?: Socket
  authentication?: AuthenticationClient
  service(path: string): FeathersService
  get?(setting: string): unknown
}

export function transportOf(service: FeathersService): Transport {
  if (!service.connection) return 'local'
  return typeof service.base === 'string' ? 'rest' : 'socket'
}

/** The app and path that a service was registered with, which Feathers keeps in its hooks' context. */
export function contextOf(service: FeathersService): { app?: FeathersClient; path?: string } {
  const method = (service.find ?? service.get ?? service.create) as { createContext?(): AnyData } | undefined
  return method?.createContext?.() ?? {}
}

/** Listens, and returns the function that stops. An emitter that has no `on` is silent. */
export function listen(emitter: Emitter | undefined, name: string, listener: Listener): () => void {
  emitter?.on?.(name, listener)
  return () => void emitter?.removeListener?.(name, listener)
}
