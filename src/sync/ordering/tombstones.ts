/** Removed records are remembered for a while, so that a late event does not bring one back. */
import type { AnyData } from '../../support/types.js'
import type { Observation } from './journal.js'
import { agree } from './rows.js'

export const KEPT_TOMBSTONES = 1000

/** What is left of a removed record. */
export interface Tombstone {
  /** When we learned of it. */
  at: number
  /** Whether we had the record, and so cannot be waiting to hear of its creation. */
  wasKnown: boolean
  /** The record as it was removed, if the server said. */
  row?: AnyData
  /** Whether the server has shown more of the removed row than its id. */
  isDescribed?: boolean
}

/** Whether a `created` event shows the record that was removed, and not a new one with the same id. */
export const repeatsRemoved = (row: AnyData, removal: Tombstone, history: Observation[]): boolean =>
  [removal, ...history].some((seen) => seen.row && agree(seen.row, row))
