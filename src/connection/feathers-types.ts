/** The public parts of Feathers and socket.io that the engine uses, by shape, so that it imports neither. */
import type { AnyData } from '../support/types.js'

export type Listener = (...args: never[]) => void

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
  [member: string]: unknown
}

export interface AuthenticationClient {
  authenticated: boolean
  options: { storageKey: string; locationKey: string; jwtStrategy: string }
  storage: { getItem(key: string): unknown }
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
