import type { Transport } from '../query/wire.js'
import type { LocalStore } from '../records/local-store.js'
import type { Calls } from './calls.js'
import type { Events } from './events.js'
import type { Doubts, Ledger } from './ledger.js'
import type { Pagination } from './pagination.js'
import type { SyncOptions } from './params.js'

/** What reads and writes work with. */
export interface SyncContext {
  local: LocalStore
  options: SyncOptions
  calls: Calls
  ledger: Ledger
  events: Events
  doubts: Doubts
  pagination: Pagination
  transport(): Transport
  /** The key of a row from the server. Warns if it has no id. */
  keyOfRow(row: unknown): string | undefined
  /** Has the open pages ask the server again. */
  refreshPages(): void
}
