import { SIGNAL, type CallParams } from '../../connection/params.js'
import type { LocalStore } from '../../local/local-store.js'
import type { Change } from '../../query/page.js'
import { type Entry } from '../../records/entry.js'
import { confirmedOf } from '../../records/layers.js'
import { createSignal } from '../../support/signal.js'
import type { AnyData } from '../../support/types.js'
import { hasOwn, keepNewest, pick } from '../../support/values.js'
import type { EventName, SyncOptions } from '../options.js'
import type { Decision, Seam } from '../seam.js'
import { createAssumptions } from './assumptions.js'
import { tick } from './clock.js'
import { decideRow, decideWriteAnswer, type WriteAnswerFacts } from './decide-answer.js'
import { decideEvent } from './decide-event.js'
import { createOwnWrites, sameRow } from './echoes.js'
import { createJournal, notIn, withChanges, type Flight } from './journal.js'
import { isVirtual, noteOmitted } from './omitted-fields.js'
import { agree, isIdOnly } from './rows.js'
import { KEPT_TOMBSTONES, repeatsRemoved, type Tombstone } from './tombstones.js'
import { compareVersions } from './versions.js'

export interface ConfirmedChange extends Change {
  /** The change took place after this reading of the clock. 0 if a read revealed it. */
  since: number
  /** The read that revealed it. */
  signal?: AbortSignal
  /** The row as a `removed` event or a remove's answer carried it. A soft delete shows its mark here. */
  removedRow?: AnyData
}

/** Asks the server about a record whose order of changes cannot be told. */
export interface RecordChecks {
  request(key: string, id: unknown): void
  /** Asks shortly, unless `cancel` comes first. */
  requestUnlessEchoed(key: string, id: unknown): void
  cancel(key: string): void
  /** Asks again if a request is out, since its answer will now count as old. */
  repeatIfOut(key: string): void
}

/** A write that the server has answered. */
export interface WriteFacts {
  method: string
  sent: AnyData
  /** What it changed without the answer saying so. */
  assumed: AnyData
  /** The answer was trimmed by `$select`, or was not the record. */
  isPartial: boolean
  /** It gave the record another id, under which pages have never seen it. */
  isMove?: boolean
}

/** How a row changes the record. */
interface Update {
  since: number
  replace?: boolean
  isCreation?: boolean
  /** The row as it arrived from a write or an event. Absent for a read. */
  received?: AnyData
  signal?: AbortSignal
}

/** In a row, `undefined` says that a field has left the record. Most rows have none, and are not copied. */
const withoutUnset = (row: AnyData): AnyData =>
  Object.values(row).includes(undefined) ? pick(row, (_, value) => value !== undefined) : row

/**
 * Gathers the facts for decide-event.ts and decide-answer.ts, and carries out their decisions on the confirmed records.
 *
 * Events are in order among themselves, and an answer is at least as new as all that we had when its
 * request left. That leaves an answer against the changes that came while it was out, and an event against our
 * own writes. The first is settled by the clock, the second by content, and what neither settles is asked.
 */
export function createReconciler(
  { records, pending }: LocalStore,
  options: SyncOptions,
  checks: RecordChecks,
  { decisions }: Seam,
) {
  const { versionField } = options
  const { replaceItems } = records.options
  const journal = createJournal()
  const ownWrites = createOwnWrites()
  const assumptions = createAssumptions()
  const changes = createSignal<ConfirmedChange>()
  const tombstones = new Map<string, Tombstone>()
  /** Records that the server lacks, and that we never had. */
  const unfound = new Set<string>()
  let lostTrackAt = 0

  function announce<D extends Pick<Decision, 'action' | 'reason'>>(
    subject: Decision['subject'],
    key: string,
    decision: D,
  ): D {
    if (decisions.listeners.size) decisions.emit({ subject, key, ...decision })
    return decision
  }

  const versionOf = (row?: AnyData) => versionField && row?.[versionField]

  /** Positive if the row is newer than the record, negative if older, 0 if versions do not tell. */
  function compareToStored(key: string, row: AnyData): number {
    const known = versionField && records.get(key)
    return known ? compareVersions(versionOf(row), versionOf(confirmedOf(known))) : 0
  }

  const isCurrent = (entry: Entry): boolean => entry.confirmedAt > lostTrackAt

  /** Tells whether the row held anything new. */
  function apply(
    key: string,
    row: AnyData,
    { since, replace, isCreation, received, signal }: Update,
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
      const before = isCreation && isFirstWrite ? null : isChanged || !isFirstWrite ? held : undefined
      const isInDoubt = received && ((field: string) => regained.includes(field) || isVirtual(entry, field))
      changes.emit({ key, before, after: { ...confirmedOf(entry) }, received, since, signal, isInDoubt })
    }
    return isChanged
  }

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
    tombstones.set(key, { at: tick(), wasKnown: !!entry, row: row && { ...before, ...row }, isDescribed })
    keepNewest(tombstones, KEPT_TOMBSTONES)
    if (entry) records.drop(entry, 'removed')
    const isInDoubt =
      entry && ((field: string) => !!entry.omittedFields?.includes(field) || isVirtual(entry, field))
    const received = before === row ? row : undefined
    changes.emit({ key, before, after: null, received, since, isInDoubt, removedRow: row })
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

  /** A write has given a record another id, so that nothing is left under this one. */
  function applyIdChange(key: string, before: AnyData, flight: Flight): void {
    keepNewest(tombstones.set(key, { at: tick(), wasKnown: true, row: before }), KEPT_TOMBSTONES)
    journal.note(key, { at: tick(), row: null }, flight)
    changes.emit({ key, before, after: null, since: flight.since })
  }

  /** An event or an answer has said which record changed, but not how. */
  function applyBareId(key: string, row: AnyData, since: number): void {
    journal.note(key, { at: tick(), row, isRepeat: true })
    const entry = records.get(key)
    if (entry) noteOmitted(entry, row, false)
    // A fetch does not reveal a field that was unset, so pages that depend on any have to ask too.
    changes.emit({
      key,
      before: undefined,
      after: entry ? { ...confirmedOf(entry) } : row,
      received: row,
      since,
    })
    checks.request(key, row[records.idField])
  }

  /** A version that is over when we learn of it leaves the record alone, but a page's answer may have held it. */
  function reportSkipped(key: string, since: number) {
    const entry = records.get(key)
    changes.emit({ key, before: undefined, after: entry ? { ...confirmedOf(entry) } : null, since })
  }

  /** A row from a find or a get. Gives nothing if the record has been removed since. */
  function applyRead(key: string, given: AnyData, flight: Flight, params: CallParams): Entry | undefined {
    assumptions.noteShown(given)
    // A trash list reads a record that is known to be removed. The echo of that removal is no newer than the read.
    const wasRemovedEarlier = tombstones.has(key) && tombstones.get(key)!.at < flight.since
    const later = journal
      .since(key, flight)
      .filter((seen) => seen.row || !seen.isRepeat || !wasRemovedEarlier)
    const version = compareToStored(key, given)
    const known = records.get(key)
    const { action } = announce(
      'row',
      key,
      decideRow({
        version,
        isStored: !!known,
        wasChangedMeanwhile: later.length > 0,
        wasRemovedMeanwhile: later.some((seen) => !seen.row),
      }),
    )
    if (action === 'ignore') return known

    const row = known ? assumptions.settle(known, given, flight, params) : given
    const isPartial = !!params.query?.$select
    let fields = row
    if (action === 'apply-untouched-fields') fields = notIn(later, row)
    else if (action === 'replay-changes') fields = withChanges(later, row)
    const replace = replaceItems && !isPartial && fields === row
    const isChanged = apply(key, fields, { since: 0, replace, signal: params[SIGNAL] })
    journal.note(key, { at: flight.since, row, isWhole: replace, isRepeat: !isChanged }, flight)
    return isPartial ? records.get(key) : trust(key, flight.since)
  }

  /** The answer to our write. */
  function applyWriteAnswer(key: string, row: AnyData, flight: Flight, write: WriteFacts): void {
    const { method, sent, assumed, isPartial, isMove } = write
    assumptions.noteShown(row)
    const { since } = flight
    const latest = journal.since(key, flight).at(-1)
    const later = journal.since(key, flight).filter((seen) => !seen.isRepeat)
    const outcome = method === 'remove' ? null : row
    const echo = later.find((seen) => sameRow(seen.row, outcome))
    const isEchoed = !!echo
    const isContested = later.some((seen) => !sameRow(seen.row, outcome))
    const version = compareToStored(key, row)
    ownWrites.remember(key, { row: outcome, sent, isEchoed, echo: echo?.isEvent ? echo.row : undefined })

    // Only a row after the echo can be a new record with the same id.
    const revived = !outcome && isEchoed ? later.at(-1) : undefined
    let afterRemoval: WriteAnswerFacts['afterRemoval']
    if (revived?.row) afterRemoval = !revived.isEvent && agree(revived.row, row) ? 'same-row' : 'other-row'
    const decision = decideWriteAnswer({
      method,
      version,
      isContested,
      afterRemoval,
      isStored: !!records.get(key),
      wasRemovedMeanwhile: later.some((seen) => !seen.row),
      hasChosenId: method === 'create' && hasOwn(sent, records.idField),
    })
    const { action } = announce('write answer', key, decision)
    switch (action) {
      case 'ignore':
        return
      case 'check':
        return checks.request(key, row[records.idField])
      case 'remove':
        journal.note(key, { at: tick(), row: null, isRepeat: isEchoed }, flight)
        return remove(key, row, since)
      case 'note-on-server':
      case 'skip':
      case 'skip-and-check':
      case 'skip-and-remove':
        if (action === 'note-on-server') records.get(key)?.noteOnServer()
        if (!isEchoed) reportSkipped(key, since)
        if (action === 'skip-and-check') checks.request(key, row[records.idField])
        if (action === 'skip-and-remove') remove(key, undefined, since)
        return
    }

    const needsCheck = action === 'merge-and-check'
    let fields = { ...assumed, ...row }
    // Until the server has told us, others' changes stand, and our own fields do unless we saw them overwritten.
    if (needsCheck) {
      const standing = pick(fields, (field) => !isEchoed && hasOwn(sent, field))
      const unset = pick(fields, (_, value) => value === undefined)
      const afterEcho = echo ? later.slice(later.indexOf(echo) + 1) : []
      fields = { ...notIn(later, fields), ...notIn(afterEcho, unset), ...standing }
    }
    const replace = !needsCheck && !isPartial && (replaceItems || method === 'update')
    apply(key, fields, { since, replace, isCreation: method === 'create' || isMove, received: row })
    if (!isPartial) trust(key, tick())
    journal.note(key, { at: tick(), row: fields, isWhole: replace }, flight)
    if (needsCheck) checks.request(key, row[records.idField])
    else checks.repeatIfOut(key)
    if (isEchoed && !isPartial && sameRow(latest!.row, row)) checks.cancel(key)
  }

  /** An event that arrived when the clock read `at`. */
  function applyEvent(key: string, name: EventName, row: AnyData, at: number): void {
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
      case 'skip-and-check':
        if (action === 'note-and-check') journal.note(key, { at, row })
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
      isChanged = apply(key, row, { since: at, replace, isCreation: name === 'created', received: row })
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

  /** A row inside another record's answer or event. It may be partial, so it never makes the record current. */
  function applyEmbedded(key: string, row: AnyData, since: number): Entry {
    const known = records.get(key)
    if (!known && (tombstones.get(key)?.at ?? 0) > since) return records.buildRemoved(row)
    const version = compareToStored(key, row)
    const isOld = known && (version ? version < 0 : known.confirmedAt > since)
    const fields = isOld ? notIn([{ at: since, row: confirmedOf(known) }], row) : row
    if (apply(key, fields, { since: 0 })) journal.note(key, { at: since, row: fields })
    return records.get(key)!
  }

  /** A get has found no such record. */
  function applyNotFound(key: string, flight: Flight): void {
    const entry = records.get(key)
    if (!entry) return keepNewest(unfound.add(key), KEPT_TOMBSTONES)
    if (entry.isUnsent) return
    if (journal.since(key, flight).length) return checks.request(key, entry.id)
    journal.note(key, { at: flight.since, row: null }, flight)
    remove(key, undefined, 0)
  }

  /** From here on, events may have been missed. */
  function distrustAll(): void {
    lostTrackAt = tick()
    ownWrites.clear()
    tombstones.clear()
    unfound.clear()
  }

  const isGone = (key: string): boolean => tombstones.has(key) || unfound.has(key)

  return {
    journal,
    changes,
    assumptions,
    applyRead,
    applyWriteAnswer,
    applyEvent,
    applyBareId,
    applyIdChange,
    applyEmbedded,
    applyNotFound,
    isCurrent,
    isGone,
    distrustAll,
    tombstones,
  }
}

export type Reconciler = ReturnType<typeof createReconciler>
