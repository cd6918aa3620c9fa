/** Tells one view which records to look at: at first its candidates, and then those that have changed. */
import { slotsOf, type Slot } from '../query/slots.js'
import type { Entry } from '../records/entry.js'
import type { Records } from '../records/records.js'
import type { Query } from '../support/types.js'
import { Inbox, type Inboxes } from './inboxes.js'
import type { Indexes } from './indexes.js'

export class Feed {
  private readonly inbox = new Inbox()
  private version = 0
  /** Absent where a match may be anywhere, so that every change concerns the view. */
  private slots?: Slot[]

  constructor(
    private readonly filter: Query,
    private readonly records: Records,
    private readonly indexes: Indexes,
    private readonly inboxes: Inboxes,
  ) {}

  /** Every record that may match. Changes count from here. */
  candidates(): Entry[] {
    this.slots = slotsOf(this.filter, {
      costOf: (slot) => this.indexes.count(slot) + this.inboxes.count(slot),
      customOperators: this.records.options.customSiftOperators,
    })
    this.startCounting()
    return this.indexes.candidates(this.slots)
  }

  /** The records that have changed since the last call, or `undefined` if some are forgotten. */
  changes(): Entry[] | undefined {
    const changed = this.inbox.slots ? this.inbox.changed : this.records.log.since(this.version)
    if (changed) this.startCounting()
    return changed
  }

  /** Makes the running computed depend on the next change that may concern the view. */
  track(): unknown {
    return this.inbox.slots ? this.inbox.signal.value : this.records.log.track()
  }

  private startCounting() {
    this.version = this.records.log.version
    this.inbox.changed = []
    if (this.slots && !this.inbox.slots) this.inboxes.file(this.inbox, this.slots)
  }
}
