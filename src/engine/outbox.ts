/** How a client and an outbox meet. The outbox itself is in src/offline, which the root never imports. */
import type { Connection } from '../connection/connection.js'
import type { ServiceEngine } from './engine.js'

export const OPEN_OUTBOX: unique symbol = Symbol()

export interface OutboxHost {
  alias: string
  connection: Connection
  /** Opens a service's store if need be. */
  engineAt(path: string): ServiceEngine
}

export interface OpenOutbox {
  /** Is told of each store that the client opens. */
  watch(engine: ServiceEngine, path: string): void
  /** Its writes stay stored. */
  close(): void
}

/** What `createOutbox` gives, for the client's `outbox` option. */
export interface Outbox {
  /** Only the client calls this. */
  readonly [OPEN_OUTBOX]: (host: OutboxHost) => OpenOutbox
}
