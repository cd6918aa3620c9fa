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
  _opts?: { retries?: number }
  io?: { engine?: { _hasPingExpired?(): boolean } }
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
  options: { storageKey: string; locationKey: string; jwtStrategy: string }
  storage: { storage?: { getItem(key: string): unknown }; getItem(key: string): unknown }
  service: { hooks(hooks: object): unknown }
  getAccessToken(): Promise<string | null>
  getFromLocation(location: Location): Promise<string | null>
  setAccessToken(token: string): unknown
  removeAccessToken(): unknown
  reset(): unknown
  authenticate(credentials: object): Promise<AnyData>
  reAuthenticate(force?: boolean): Promise<AnyData>
}

export interface FeathersClient extends Emitter {
  io?: Socket
  authentication?: AuthenticationClient
  service(path: string): FeathersService
  get?(setting: string): unknown
  authenticate?(...args: unknown[]): Promise<unknown>
  reAuthenticate?(...args: unknown[]): Promise<unknown>
  logout?(): Promise<unknown>
}

export function transportOf(service: FeathersService): Transport {
  if (!service.connection) return 'local'
  return typeof service.base === 'string' ? 'rest' : 'socket'
}

/**
 * Whether a socket only seems connected, as after the device has slept. Asking makes socket.io close it and reconnect.
 * A call made in that moment would be buffered, and sent ahead of the next sign-in.
 */
export const hasMissedPings = (socket: Socket | undefined): boolean =>
  !!socket?.connected && !!socket.io?.engine?._hasPingExpired?.()

/** Swaps an open socket's connection for a new one, on which nobody is signed in. */
export function reopen(socket: Socket | undefined): void {
  if (!socket?.connected) return
  socket.disconnect?.()
  socket.connect?.()
}

/** The app and path that a service was registered with, which Feathers keeps in its hooks' context. */
export function contextOf(service: FeathersService): { app?: FeathersClient; path?: string } {
  const method = (service.find ?? service.get ?? service.create) as { createContext?(): AnyData } | undefined
  return method?.createContext?.() ?? {}
}

const mutedSockets = new WeakSet<object>()

/** Keeps a socket's service events from those who `listen`, and returns the function that ends that. */
export function mute(socket: Socket | undefined): () => void {
  if (socket) mutedSockets.add(socket)
  return () => void (socket && mutedSockets.delete(socket))
}

/** Listens, and returns the function that stops. An emitter that has no `on` is silent. */
export function listen(emitter: Emitter | undefined, name: string, listener: Listener): () => void {
  const { connection } = (emitter ?? {}) as FeathersService
  const unlessMuted: Listener = (...args) => {
    if (!mutedSockets.has(connection as object)) listener(...args)
  }
  emitter?.on?.(name, unlessMuted)
  return () => void emitter?.removeListener?.(name, unlessMuted)
}
