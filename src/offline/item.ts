/** One write in the outbox, and the parts that its files share. */
import type { Connection } from '../connection/connection.js'
import type { ServiceEngine } from '../engine/engine.js'
import type { TrackedWrite } from '../sync/writes/write.js'
import type { StoredWrite } from './format.js'
import type { Line } from './line.js'
import type { Presence } from './presence.js'
import type { IsSecret } from './secrets.js'
import type { Shelf } from './shelf.js'
import type { Tabs } from './tabs.js'

export interface Item {
  readonly key: string
  readonly engine: ServiceEngine
  readonly tracked: TrackedWrite
  /** Aborted when its user leaves or its store ends. */
  readonly session: AbortSignal
  /** - `new`: made on this page. - `retried`: by `retry()`. - `restored`: read from storage. */
  readonly origin: 'new' | 'retried' | 'restored'
  stored: StoredWrite
  /** Its latest change in storage. */
  storing?: Promise<void>
  /** How often its outcome has been unknown. */
  cutOffs: number
  /** How many sign-ins there had been when it last left. */
  signIns: number
}

export interface Parts {
  prefix: string
  connection: Connection
  presence: Presence
  shelf: Shelf
  tabs: Tabs
  line: Line
  isSecret: IsSecret
}
