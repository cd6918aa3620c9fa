/** What the code that applies events and answers works with. */
import type { LocalStore } from '../../local/local-store.js'
import type { AnyData } from '../../support/types.js'
import type { SyncOptions } from '../options.js'
import type { Decision } from '../seam.js'
import type { Assumptions } from './assumptions.js'
import type { Confirmed } from './confirmed.js'
import type { createOwnWrites } from './echoes.js'
import type { createJournal } from './journal.js'

/** Asks the server about a record whose order of changes cannot be told. */
export interface RecordChecks {
  request(key: string, id: unknown): void
  /** Asks shortly, unless `cancel` comes first. */
  requestUnlessEchoed(key: string, id: unknown): void
  cancel(key: string): void
  /** Asks again if a request is out, since its answer will now count as old. */
  repeatIfOut(key: string): void
}

export interface OrderingContext extends Pick<LocalStore, 'records' | 'pending'> {
  options: SyncOptions
  checks: RecordChecks
  confirmed: Confirmed
  assumptions: Assumptions
  journal: ReturnType<typeof createJournal>
  ownWrites: ReturnType<typeof createOwnWrites>
  /** Positive if the row is newer than the record, negative if older, 0 if versions do not tell. */
  compareToStored(key: string, row: AnyData): number
  /** Tells the seam of a decision, and gives it back. */
  announce<D extends Pick<Decision, 'action' | 'reason'>>(
    subject: Decision['subject'],
    key: string,
    decision: D,
  ): D
}
