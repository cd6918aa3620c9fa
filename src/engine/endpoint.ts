/** Which Feathers service a store talks to. An options store can be pointed at another, and its listeners move along. */
import { connectionOf, type Connection } from '../connection/connection.js'
import { contextOf } from '../connection/feathers-internals.js'
import type { FeathersClient, FeathersService } from '../connection/feathers-types.js'

export interface Endpoint {
  service: FeathersService
  client?: FeathersClient
  path?: string
}

type Stop = () => void

interface BindingContext {
  /** Finds the service. It is asked for each request, and may throw while the client is not there yet. */
  locate(): Endpoint
  /** A server render must leave no listener behind. */
  isSsr: boolean
  listenToService(service: FeathersService): Stop[]
  listenToConnection(connection: Connection): Stop
  onMove(): void
}

export function createEndpointBinding(context: BindingContext) {
  let bound: Endpoint | undefined
  let connection: Connection | undefined
  let mayListen = !context.isSsr
  const stops: Stop[] = []

  function stopListening() {
    for (const stop of stops.splice(0)) stop()
  }

  function addEventSource(service: FeathersService): void {
    if (mayListen) stops.push(...context.listenToService(service))
  }

  function current(): Endpoint {
    const next = context.locate()
    if (next.service === bound?.service) return bound
    const hasMoved = !!bound
    const { app, path } = contextOf(next.service)
    bound = { service: next.service, client: next.client ?? app, path: next.path ?? path }
    stopListening()
    addEventSource(bound.service)
    if (mayListen) connection = bound.client && connectionOf(bound.client)
    if (connection) stops.push(context.listenToConnection(connection))
    if (hasMoved) context.onMove()
    return bound
  }

  return {
    /** Also listens to another service, whose records share this store. */
    addEventSource,
    connection: (): Connection | undefined => connection,
    path: (): string | undefined => bound?.path,

    /** The endpoint, if its client is there yet. A request reports why not. */
    peek(): Endpoint | undefined {
      try {
        return current()
      } catch {
        return undefined
      }
    },

    /** The store's own service, or another of the same client. */
    serviceAt(path?: string): FeathersService {
      const { service, client } = current()
      return path === undefined || !client ? service : client.service(path)
    },

    dispose(): void {
      mayListen = false
      stopListening()
      connection = undefined
    },
  }
}
