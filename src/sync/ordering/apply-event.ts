/** Gathers the facts about an event for decide-event.ts, and carries out its decision. */
import type { Entry } from '../../records/entry.js'
import { confirmedOf } from '../../records/layers.js'
import type { AnyData } from '../../support/types.js'
import type { EventName } from '../options.js'
import { tick } from './clock.js'
import { decideEvent } from './decide-event.js'
import { notIn } from './journal.js'
import { noteOmitted } from './omitted-fields.js'
import type { OrderingContext } from './ordering-context.js'
import { agree, isIdOnly } from './rows.js'
import { repeatsRemoved } from './tombstones.js'
import { compareVersions } from './versions.js'

export function createEventApplier(context: OrderingContext) {
  const { records, pending, checks, confirmed, assumptions, journal, ownWrites, compareToStored, announce } =
    context
  const { apply, trust, remove, reportSkipped, tombstones } = confirmed
  const { replaceItems } = records.options
  const { versionField } = context.options
  const versionOf = (row?: AnyData) => versionField && row?.[versionField]

  /** An event that arrived when the clock read `at`. */
  function applyEvent(key: string, name: EventName, row: AnyData, at: number, setFields?: string[]): void {
    const id = row[records.idField]
    const outcome = name === 'removed' ? null : row
    const kind = ownWrites.classify(key, outcome)
    const isBare = !!outcome && isIdOnly(row, records.idField)
    const hasFields = !!outcome && !isBare
    if (hasFields) assumptions.noteShown(row)
    const version = hasFields ? compareToStored(key, row) : 0
    const known = records.get(key)
    const decision = decideEvent({
      name,
      kind,
      version,
      isIdOnly: isBare,
      isStored: !!known,
      hasHadLaterWrite: !!known?.hasHadLaterWrite,
      wouldUndoOwnWrite: hasFields && kind === 'unsure' && !!known && ownWrites.wouldUndo(key, row),
      mayPredateRemoval:
        hasFields && !known && mayPredateRemoval(key, row, name === 'created' && kind === 'foreign'),
    })
    const { action } = announce('event', key, decision)
    if (action === 'fetch') return applyBareId(key, row, at)
    if (kind === 'echo') checks.cancel(key)
    switch (action) {
      case 'ignore':
        return
      case 'skip':
        return reportSkipped(key, at)
      case 'await-echo':
        if (outcome) journal.note(key, { at, row, isRepeat: true })
        if (!known) reportSkipped(key, at)
        return checks.requestUnlessEchoed(key, id)
      case 'note-and-check':
        journal.note(key, { at, row, isEvent: true })
        reportSkipped(key, at)
        return checks.request(key, id)
    }

    let isChanged = !!known
    let replace = false
    if (action === 'remove') remove(key, row, at)
    else if (action === 'fill-in') isChanged = fillIn(known!, row, at)
    else {
      // An echo of a `$select` write is trimmed, and so no replacement.
      replace =
        kind === 'foreign' &&
        (!!replaceItems || name === 'updated') &&
        !journal.maySelect(
          key,
          Object.keys(row).filter((field) => field !== records.idField),
        )
      isChanged = apply(key, row, {
        since: at,
        replace,
        isCreation: name === 'created',
        received: row,
        setFields,
      })
      trust(key, at)
    }
    journal.note(key, {
      at,
      row: outcome,
      isEvent: true,
      isWhole: replace,
      isRepeat: kind === 'echo' && !isChanged,
    })
    if (kind === 'echo') checks.repeatIfOut(key)
    if (!isChanged || kind === 'foreign' || version) return
    // It may look like an earlier write of ours and yet be the echo of the one that is out.
    if (pending.has(key, ['update', 'patch'])) checks.requestUnlessEchoed(key, id)
    else checks.request(key, id)
  }

  /** An event for a removed record is late, or a soft delete has been undone, or the id is in use again. */
  function mayPredateRemoval(key: string, row: AnyData, isCreation: boolean): boolean {
    const removal = tombstones.get(key)
    if (!removal) return false
    if (!isCreation || !removal.wasKnown) return true
    const isRepeat = repeatsRemoved(row, removal, journal.since(key, { since: 0 }))
    return isRepeat || compareVersions(versionOf(row), versionOf(removal.row)) < 0
  }

  /** A creation is older than any other write, so it adds only what the record lacks. An upsert is not. */
  function fillIn(known: Entry, row: AnyData, at: number): boolean {
    const confirmed = confirmedOf(known)
    if (!agree(records.intake.convert(known, row, confirmed), confirmed)) checks.request(known.key, known.id)
    return apply(known.key, notIn([{ at, row: confirmed }], row), { since: at, received: row })
  }

  /** An event or an answer has said which record changed, but not how. */
  function applyBareId(key: string, row: AnyData, since: number): void {
    journal.note(key, { at: tick(), row, isRepeat: true })
    const entry = records.get(key)
    if (entry) noteOmitted(entry, row, false)
    // A fetch does not reveal a field that was unset, so pages that depend on any have to ask too.
    confirmed.changes.emit({
      key,
      before: undefined,
      after: entry ? { ...confirmedOf(entry) } : row,
      received: row,
      since,
    })
    checks.request(key, row[records.idField])
  }

  return { applyEvent, applyBareId }
}
