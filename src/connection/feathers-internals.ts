/**
 * Every use of an undocumented part of Feathers or socket.io, each with its reason.
 * test/core/feathers-internals.test.ts fails when one of them goes away.
 */
import type { Transport } from '../query/wire.js'
import type { AnyData } from '../support/types.js'
import type {
  AuthenticationClient,
  Emitter,
  FeathersClient,
  FeathersService,
  Socket,
} from './feathers-types.js'

interface SocketInternals extends Socket {
  _opts?: { retries?: number }
  io?: { engine?: { _hasPingExpired?(): boolean } }
}

/** A service's socket, or over REST its HTTP client. Feathers has no public way to ask. */
export const carrierOf = (service: Emitter | undefined): object | undefined =>
  (service as { connection?: object } | undefined)?.connection

/** Each transport changes a query in its own way. Only a REST service has a `base` URL. */
export function transportOf(service: FeathersService): Transport {
  if (!carrierOf(service)) return 'local'
  return typeof service.base === 'string' ? 'rest' : 'socket'
}

/** Superagent, known by its `agent`, would send `params.connection` as headers, so it gets no abort signal. */
export const usesSuperagent = (restService: FeathersService): boolean => 'agent' in carrierOf(restService)!

/**
 * Runs `check` on each request of a REST service, after all its hooks. A client class that has its own `request`
 * on top of Feathers' one decides for itself what it can send, and is left alone.
 */
export function beforeRestRequest(
  restService: FeathersService,
  check: (request: AnyData, params?: AnyData) => void,
): void {
  let versions = 0
  for (let it = restService; it; it = Object.getPrototypeOf(it)) if (Object.hasOwn(it, 'request')) versions++
  if (versions !== 1) return
  const send = restService.request as (request: AnyData, params?: AnyData) => Promise<unknown>
  restService.request = async (request: AnyData, params?: AnyData) => {
    check(request, params)
    return send.call(restService, request, params)
  }
}

/** Feathers wraps each registered method for its hooks. Node cannot import `getServiceOptions` by name. */
export const isServiceMethod = (member: unknown): boolean =>
  typeof member === 'function' && 'createContext' in member

/** The app and path that a service was registered with, which Feathers keeps only in its hooks' context. */
export function contextOf(service: FeathersService): { app?: FeathersClient; path?: string } {
  const method = (service.find ?? service.get ?? service.create) as { createContext?(): AnyData } | undefined
  return method?.createContext?.() ?? {}
}

/** The latest sign-in, pending or settled. No event tells that one has begun, but Feathers keeps it as a setting. */
export const latestSignIn = (client: FeathersClient) =>
  client.get?.('authentication') as Promise<AnyData> | null | undefined

/** The app's own storage. Feathers wraps it to answer with promises, and a store needs the token before it renders. */
export const tokenStorageOf = ({ storage }: AuthenticationClient): AuthenticationClient['storage'] =>
  (storage as { storage?: typeof storage }).storage ?? storage

/** Whether socket.io's `retries` option is on, which can make a write happen twice. */
export const resendsCalls = (socket: SocketInternals | undefined): boolean => !!socket?._opts?.retries

/**
 * Whether a socket only seems connected, as after the device has slept. Asking makes socket.io close it and reconnect.
 * A call made in that moment would be buffered, and sent ahead of the next sign-in.
 */
export const hasMissedPings = (socket: SocketInternals | undefined): boolean =>
  !!socket?.connected && !!socket.io?.engine?._hasPingExpired?.()
