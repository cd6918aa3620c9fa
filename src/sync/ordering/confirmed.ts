/** Changes the confirmed records, and tells the pages of each change. Whether to change them is decided elsewhere. */
import type { Change } from '../../query/page.js'
import type { Entry } from '../../records/entry.js'
import { confirmedOf } from '../../records/layers.js'
import type { Records } from '../../records/records.js'
import { keepNewest, pick } from '../../support/objects.js'
import { createSignal } from '../../support/signal.js'
import type { AnyData } from '../../support/types.js'
import type { Assumptions } from './assumptions.js'
import { tick } from './clock.js'
import { isVirtual, noteOmitted } from './omitted-fields.js'
import { isIdOnly } from './rows.js'
import { KEPT_TOMBSTONES, type Tombstone } from './tombstones.js'

export interface ConfirmedChange extends Change {
  /** The change took place after this reading of the clock. 0 if a read revealed it. */
  since: number
  /** The read that revealed it. */
  signal?: AbortSignal
}

/** How a row changes the record. */
interface Update {
  since: number
  replace?: boolean
  isCreation?: boolean
  /** The row as it arrived from a write or an event. Absent for a read. */
  received?: AnyData
  setFields?: string[]
  signal?: AbortSignal
}

/** In a row, `undefined` says that a field has left the record. Most rows have none, and are not copied. */
const withoutUnset = (row: AnyData): AnyData =>
  Object.values(row).includes(undefined) ? pick(row, (_, value) => value !== undefined) : row

export function createConfirmed(records: Records, assumptions: Assumptions) {
  const changes = createSignal<ConfirmedChange>()
  const tombstones = new Map<string, Tombstone>()
  /** The clock when we last may have missed events. */
  let distrustedAt = 0

  /** Whether the server has confirmed the record since then. */
  const isCurrent = (entry: Entry): boolean => entry.confirmedAt > distrustedAt

  /** Tells whether the row held anything new. */
  function apply(
    key: string,
    row: AnyData,
    { since, replace, isCreation, received, setFields, signal }: Update,
  ): boolean {
    const stored = records.get(key)
    const known = stored && records.hydrate(stored)
    const isFirstWrite = !!received && !known?.hasHadWrite
    const isWatched = changes.listeners.size > 0
    const held = isWatched && known && (!received || isCurrent(known)) ? { ...confirmedOf(known) } : undefined
    if (known) assumptions.beforeMerge(known)
    const entry = known ?? records.add(withoutUnset(row), key)
    const isChanged = !known || records.merge(entry, row, replace)
    if (known) assumptions.afterMerge(entry, row)
    entry.noteOnServer()
    if (received) entry.noteWrite(isCreation ? 'creation' : 'later')
    tombstones.delete(key)
    const regained = noteOmitted(entry, received ?? row, !received)

    // A read may have run ahead of the first event, which then looks like no change but is one to a page.
    if (isWatched && (isFirstWrite || (isChanged && known) || (received && regained.length))) {
      const isReadAhead = isFirstWrite && !isChanged
      const knownBefore = isReadAhead ? undefined : held
      const before = isCreation && isFirstWrite ? null : knownBefore
      const isUncertain = received && ((field: string) => regained.includes(field) || isVirtual(entry, field))
      changes.emit({
        key,
        before,
        after: { ...confirmedOf(entry) },
        received,
        setFields,
        since,
        signal,
        isUncertain,
      })
    }
    return isChanged
  }

  /** Notes that the whole record was as the server had it when the clock read `at`. */
  function trust(key: string, at: number): Entry | undefined {
    const entry = records.get(key)
    if (entry) entry.confirmedAt = Math.max(entry.confirmedAt, at)
    return entry
  }

  function remove(key: string, row: AnyData | undefined, since: number) {
    const entry = records.get(key)
    if (!entry && tombstones.has(key)) return row && describeRemoval(key, row, since)
    const before = entry && isCurrent(entry) && row ? { ...confirmedOf(entry) } : row
    // A server may announce a removal with the id alone, which every later row would agree with.
    const isDescribed = !!row && !isIdOnly(row, records.idField)
    bury(key, { wasKnown: !!entry, row: row && { ...before, ...row }, isDescribed })
    if (entry) records.drop(entry, 'removed')
    const isUncertain =
      entry && ((field: string) => !!entry.omittedFields?.includes(field) || isVirtual(entry, field))
    const received = before === row ? row : undefined
    changes.emit({ key, before, after: null, received, since, isUncertain, removedRow: row })
  }

  /** A removal that a 404 or an empty answer revealed is told again once its row comes, which a trash list may match. */
  function describeRemoval(key: string, row: AnyData, since: number) {
    const removal = tombstones.get(key)!
    const isCounted = !!removal.row
    if (removal.isDescribed || (isCounted && isIdOnly(row, records.idField))) return
    removal.row = { ...removal.row, ...row }
    removal.isDescribed = !isIdOnly(row, records.idField)
    changes.emit({ key, before: isCounted ? null : undefined, after: null, since, removedRow: row })
  }

  function bury(key: string, tombstone: Omit<Tombstone, 'at'>): void {
    keepNewest(tombstones.set(key, { at: tick(), ...tombstone }), KEPT_TOMBSTONES)
  }

  /** An outdated row leaves the record alone. Pages are still told, because their last answer may have held it. */
  function reportSkipped(key: string, since: number) {
    const entry = records.get(key)
    changes.emit({ key, before: undefined, after: entry ? { ...confirmedOf(entry) } : null, since })
  }

  function distrustAll(): void {
    distrustedAt = tick()
    tombstones.clear()
  }

  return { changes, tombstones, isCurrent, apply, trust, remove, bury, reportSkipped, distrustAll }
}

export type Confirmed = ReturnType<typeof createConfirmed>
