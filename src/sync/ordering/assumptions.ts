/**
 * What a write sent is confirmed only when the server shows it. This file keeps the fields that an answer left
 * out until a fetch has told whether the server has them.
 */
import type { Params } from '../../connection/params.js'
import type { Entry, PendingWrite } from '../../records/entry.js'
import { confirmedOf, removePendingWrite, withhold } from '../../records/layers.js'
import { hasOwn, isEmpty, mapValues, own, pick } from '../../support/objects.js'
import type { AnyData } from '../../support/types.js'
import { tick } from './clock.js'
import type { Flight } from './journal.js'

/** The fields of one record that wait for the server's word. */
interface Waiting {
  /** The clock when the latest of its writes was answered. */
  at: number
  /** These are in the confirmed record meanwhile. */
  assumed: string[]
  /** These only show, as one of them may be a password, and the confirmed record goes to storage. */
  withheld: AnyData
}

export function createAssumptions() {
  /** Every field that the service has shown on any record. */
  const shown = new Set<string>()
  const waiting = new WeakMap<Entry, Waiting>()
  const pendingWrites = new WeakMap<Entry, PendingWrite>()

  /** Shows the withheld fields beneath the pending writes, in place of those that showed so far. */
  function showWithheld(entry: Entry, shows: AnyData, beneath: AnyData = {}) {
    const former = pendingWrites.get(entry)
    pendingWrites.delete(entry)
    if (!isEmpty(shows)) {
      const pendingWrite = { sent: {}, carried: {}, shows }
      pendingWrites.set(entry, pendingWrite)
      withhold(entry, pendingWrite, beneath)
    }
    if (former) removePendingWrite(entry, former, false)
  }

  /**
   * A record that the app made holds what its write is sending. When the echo comes before the answer, the
   * record starts to count as confirmed, so what the server has never shown moves into that write.
   */
  function leaveToWrites(entry: Entry) {
    for (const pendingWrite of entry.pendingWrites ?? []) {
      const unshown = pick(
        confirmedOf(entry),
        (field) => hasOwn(pendingWrite.sent, field) && !shown.has(field),
      )
      pendingWrite.shows = { ...unshown, ...pendingWrite.shows }
      withhold(
        entry,
        pendingWrite,
        mapValues(unshown, () => undefined),
      )
    }
  }

  return {
    isShown: (field: string): boolean => shown.has(field),
    /** Whether the service has shown more than ids. */
    hasShownAny: (): boolean => shown.size > 1,

    noteShown(row: AnyData): void {
      for (const field in row) if (row[field] !== undefined) shown.add(field)
    },

    /** Call before a row from the server is merged into its record. */
    beforeMerge(entry: Entry): void {
      if (entry.isUnsent) leaveToWrites(entry)
    },

    /** Call after it. The server's value takes the place of a withheld one. */
    afterMerge(entry: Entry, row: AnyData): void {
      const fields = waiting.get(entry)
      if (!fields) return
      fields.withheld = pick(fields.withheld, (field) => !hasOwn(row, field))
      showWithheld(entry, fields.withheld)
    },

    /** `beneath` names the fields to withhold, each with the value that the confirmed record goes back to. */
    wait(entry: Entry, assumed: string[], beneath: AnyData): void {
      const earlier = waiting.get(entry)
      const values = mapValues(beneath, (_, field) => own(confirmedOf(entry), field))
      const withheld = { ...earlier?.withheld, ...values }
      waiting.set(entry, { at: tick(), assumed: [...(earlier?.assumed ?? []), ...assumed], withheld })
      showWithheld(entry, withheld, beneath)
    },

    /** Ends the wait if this read left after the write. Gives the row, with `undefined` for what it disproves. */
    settle(entry: Entry, row: AnyData, flight: Flight, { query = {} }: Params): AnyData {
      const fields = waiting.get(entry)
      if (!fields || flight.since < fields.at || query.$select) return row
      fields.withheld = {}
      // A list may show fewer fields than the record has.
      if (!isEmpty(query)) return row
      const unset = Object.fromEntries(fields.assumed.splice(0).map((field) => [field, undefined]))
      return { ...unset, ...row }
    },
  }
}

export type Assumptions = ReturnType<typeof createAssumptions>
