/** All that pages need from the rest of the engine. */
import type { CallParams } from '../connection/params.js'
import type { Entry } from '../records/entry.js'
import type { Records } from '../records/records.js'
import type { Signal } from '../support/signal.js'
import type { AnyData } from '../support/types.js'
import type { EventName, Realtime, SyncOptions } from '../sync/options.js'
import type { ConfirmedChange } from '../sync/ordering/confirmed.js'
import type { OpenRecords } from '../sync/reads/open-records.js'
import type { Pagination } from '../sync/reads/pagination.js'
import type { Seam } from '../sync/seam.js'

/**
 * What a store tells its open pages and gets.
 * - `stale`: something has changed, and we do not know what.
 * - `connect`: the socket is up for the first time.
 * - `reconnect`: the socket is back, and events may have been missed.
 * - `login`: someone has signed in, and may see more than nobody did.
 * - `reset`: the store was emptied, or its service is another.
 * - `restored`: storage has brought back rows and pages.
 * - `end`: the store is disposed.
 */
export type StoreNotice = 'stale' | 'connect' | 'reconnect' | 'login' | 'reset' | 'restored' | 'end'

/** Which page a list wants. Lists with equal specs share one page. */
export interface PageSpec {
  params: CallParams
  realtime?: Realtime
  infinite?: boolean
  /** It only feeds a list on the store, so events keep its total but never cost a request. */
  isPassive?: boolean
}

export interface PageContext {
  records: Records
  options: SyncOptions
  pagination: Pagination
  openRecords: OpenRecords
  decisions: Seam['decisions']
  notices: Signal<StoreNotice>
  /** Each change to a confirmed record. */
  changes: Signal<ConfirmedChange>
  /** Each event, once the store has handled it. */
  events: Signal<{ name: EventName; row: AnyData }>
  eviction: { trim(): void; trimSoon(): void; hold(keys: () => Iterable<string>): unknown }
  /** The store's own actions, which an app may have overridden. */
  find(params: CallParams): Promise<unknown>
  count(params: CallParams): Promise<unknown>
  keyOf(row: unknown): string | undefined
  isAnonymous(): boolean
  /** Whether other users' writes reach this store, all of them. */
  hearsAllEvents(): boolean
  /** Whether the server has confirmed the record since the last outage. */
  isCurrent(entry: Entry): boolean
  isRemoved(key: string): boolean
  /** Fetches one record, which leaves the store if it is gone. */
  checkRecord(entry: Entry): void
  /** A page has lost a row whose get was answered 404 when the clock read `at`. */
  confirmNotFound(key: string, at: number): void
}
