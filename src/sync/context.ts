import type { Calls } from '../connection/calls.js'
import type { Greeter } from '../connection/greeting.js'
import type { LocalStore } from '../local/local-store.js'
import type { Transport } from '../query/wire.js'
import type { Events } from './events.js'
import type { SyncOptions } from './options.js'
import type { RecordChecks } from './ordering/ordering-context.js'
import type { Reconciler } from './ordering/reconciler.js'
import type { Pagination } from './reads/pagination.js'
import type { Seam } from './seam.js'
import type { Siblings } from './siblings.js'

/** What reads and writes work with. */
export interface SyncContext {
  local: LocalStore
  options: SyncOptions
  seam: Seam
  calls: Calls
  reconciler: Reconciler
  events: Events
  checks: RecordChecks
  pagination: Pagination
  transport(): Transport
  /** The path of the service, which may have placeholders. */
  path(): string | undefined
  /** Present where writes carry keys, which is with `safeWrites` and a server. */
  greeter(): Greeter | undefined
  /** The clock when the socket last dropped, or 0. */
  droppedAt(): number
  /** What this store has in common with the others of its Feathers client. */
  siblings(): Siblings
  /** The key of a row from the server. Warns if it has no id. */
  keyOfRow(row: unknown): string | undefined
  /** Has the open pages ask the server again. */
  refreshPages(): void
  /** Has the open gets and forms on a record check it a while after the user's own write. */
  afterWrite(key: string): void
}
