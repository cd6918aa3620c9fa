import { SIGNAL, type CallParams } from '../../connection/params.js'
import type { LocalStore } from '../../local/local-store.js'
import type { Change } from '../../query/page.js'
import { type Entry } from '../../records/entry.js'
import { confirmedOf } from '../../records/layers.js'
import { createSignal } from '../../support/signal.js'
import type { AnyData } from '../../support/types.js'
import { hasOwn, keepNewest, pick } from '../../support/values.js'
import type { EventName, SyncOptions } from '../options.js'
import type { Seam } from '../seam.js'
import { createAssumptions } from './assumptions.js'
import { createOwnWrites, sameRow } from './echoes.js'
import { createJournal, notIn, tick, withNews, type Flight } from './journal.js'
import { isVirtual, noteOmitted } from './omitted-fields.js'
import { agree, isIdOnly } from './rows.js'
import { compareVersions } from './versions.js'

const KEPT_TOMBSTONES = 1000

export interface ConfirmedChange extends Change {
  /** The change took place after this reading of the clock. 0 if a read revealed it. */
  since: number
  /** The read that revealed it. */
  signal?: AbortSignal
  /** The row as a `removed` event or a remove's answer carried it. A soft delete shows its mark here. */
  removedRow?: AnyData
}

/** Asks the server about a record whose order of news cannot be told. */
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

/** What is left of a removed record. */
interface Tombstone {
  /** When we learned of it. */
  at: number
  /** Whether we had the record, and so cannot be waiting to hear of its creation. */
  wasKnown: boolean
  /** The record as it was removed, if the server said. */
  row?: AnyData
  /** Whether the server has shown more of the removed row than its id. */
  isDescribed?: boolean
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
 * Decides what the server's answers and events do to the confirmed records.
 *
 * Events are in order among themselves, and an answer is at least as new as all that we had when its
 * request left. That leaves an answer against the news that came while it was out, and an event against our
 * own writes. The first is settled by the clock, the second by content, and what neither settles is asked.
 */
export function createReconciler(
  { records, pending }: LocalStore,
  options: SyncOptions,
  checks: RecordChecks,
  _seam: Seam,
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
    const isFirstWord = !!received && !known?.hasHadWrite
    const isWatched = changes.listeners.size > 0
    const held = isWatched && known && (!received || isCurrent(known)) ? { ...confirmedOf(known) } : undefined
    if (known) assumptions.beforeMerge(known)
    const entry = known ?? records.add(withoutUnset(row), key)
    const isNews = !known || records.merge(entry, row, replace)
    if (known) assumptions.afterMerge(entry, row)
    entry.noteOnServer()
    if (received) entry.noteWrite(isCreation ? 'creation' : 'later')
    tombstones.delete(key)
    const regained = noteOmitted(entry, received ?? row, !received)

    // A read may have run ahead of the first event, which then looks like no change but is one to a page.
    if (isWatched && (isFirstWord || (isNews && known) || (received && regained.length))) {
      const before = isCreation && isFirstWord ? null : isNews || !isFirstWord ? held : undefined
      const isInDoubt = received && ((field: string) => regained.includes(field) || isVirtual(entry, field))
      changes.emit({ key, before, after: { ...confirmedOf(entry) }, received, since, signal, isInDoubt })
    }
    return isNews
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
  function passOver(key: string, since: number) {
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
      .filter((news) => news.row || !news.isRepeat || !wasRemovedEarlier)
    const version = compareToStored(key, given)
    const known = records.get(key)
    if (version < 0 || later.some((news) => !news.row)) return known

    const row = known ? assumptions.settle(known, given, flight, params) : given
    const isPartial = !!params.query?.$select
    const fields = !later.length || version ? row : known ? notIn(later, row) : withNews(later, row)
    const replace = replaceItems && !isPartial && fields === row
    const isNews = apply(key, fields, { since: 0, replace, signal: params[SIGNAL] })
    journal.note(key, { at: flight.since, row, isWhole: replace, isRepeat: !isNews }, flight)
    return isPartial ? records.get(key) : trust(key, flight.since)
  }

  /** The answer to our write. */
  function applyWriteAnswer(key: string, row: AnyData, flight: Flight, write: WriteFacts): void {
    const { method, sent, assumed, isPartial, isMove } = write
    assumptions.noteShown(row)
    const { since } = flight
    const latest = journal.since(key, flight).at(-1)
    const later = journal.since(key, flight).filter((news) => !news.isRepeat)
    const outcome = method === 'remove' ? null : row
    const echo = later.find((news) => sameRow(news.row, outcome))
    const isEchoed = !!echo
    const isContested = later.some((news) => !sameRow(news.row, outcome))
    const version = compareToStored(key, row)
    ownWrites.remember(key, { row: outcome, sent, isEchoed, echo: echo?.isEvent ? echo.row : undefined })

    if (!outcome) {
      // Only a row after the echo can be a new record with the same id.
      const revived = isEchoed ? later.at(-1)! : undefined
      // A trash list has already read the row as the soft delete left it.
      if (revived?.row && !revived.isEvent && agree(revived.row, row)) return
      if (revived?.row) return checks.request(key, row[records.idField])
      journal.note(key, { at: tick(), row: null, isRepeat: isEchoed }, flight)
      return remove(key, row, since)
    }
    if (later.some((news) => !news.row)) {
      if (!isEchoed) passOver(key, since)
      if (method !== 'create') return
      // Only an id that the app chose can have belonged to another record, removed before ours was made.
      return hasOwn(sent, records.idField)
        ? checks.request(key, row[records.idField])
        : remove(key, undefined, since)
    }
    if (version < 0) {
      // The answer is old, but it still tells that the server has the record.
      records.get(key)!.noteOnServer()
      return isEchoed ? undefined : passOver(key, since)
    }

    const isInDoubt = isContested && !version && !!records.get(key)
    let fields = { ...assumed, ...row }
    // Until the server has told us, others' news stands, and our own fields do unless we saw them overwritten.
    if (isInDoubt) {
      const standing = pick(fields, (field) => !isEchoed && hasOwn(sent, field))
      const unset = pick(fields, (_, value) => value === undefined)
      const afterEcho = echo ? later.slice(later.indexOf(echo) + 1) : []
      fields = { ...notIn(later, fields), ...notIn(afterEcho, unset), ...standing }
    }
    const replace = !isInDoubt && !isPartial && (replaceItems || method === 'update')
    apply(key, fields, { since, replace, isCreation: method === 'create' || isMove, received: row })
    if (!isPartial) trust(key, tick())
    journal.note(key, { at: tick(), row: fields, isWhole: replace }, flight)
    if (isInDoubt) checks.request(key, row[records.idField])
    else checks.repeatIfOut(key)
    if (isEchoed && !isPartial && sameRow(latest!.row, row)) checks.cancel(key)
  }

  /** An event that arrived when the clock read `at`. */
  function applyEvent(key: string, name: EventName, row: AnyData, at: number): void {
    const id = row[records.idField]
    const outcome = name === 'removed' ? null : row
    const kind = ownWrites.classify(key, outcome)
    if (outcome && isIdOnly(row, records.idField)) return applyBareId(key, row, at)
    assumptions.noteShown(row)
    const version = outcome ? compareToStored(key, row) : 0
    const known = records.get(key)
    if (kind === 'echo') checks.cancel(key)
    if (version < 0) return kind === 'echo' || kind === 'overtaken' ? undefined : passOver(key, at)
    if (kind === 'overtaken' && !version) {
      if (outcome) journal.note(key, { at, row, isRepeat: true })
      if (!known) passOver(key, at)
      return checks.requestUnlessEchoed(key, id)
    }
    // Either it is older than our write, or our echo was lost. Showing it on a guess would undo typing.
    if (kind === 'unsure' && !version && outcome && known && ownWrites.wouldUndo(key, row)) {
      journal.note(key, { at, row })
      passOver(key, at)
      return checks.request(key, id)
    }
    if (outcome && !known && mayBeStraggler(key, row, name === 'created' && kind === 'foreign')) {
      passOver(key, at)
      return checks.request(key, id)
    }

    let isNews = !!known
    let replace = false
    if (!outcome) remove(key, row, at)
    else if (name === 'created' && known?.hasHadLaterWrite && !version) isNews = fillIn(known, row, at)
    else {
      // An echo of a `$select` write is trimmed, and so no replacement.
      replace =
        kind === 'foreign' &&
        (!!replaceItems || name === 'updated') &&
        !journal.maySelect(
          key,
          Object.keys(row).filter((field) => field !== records.idField),
        )
      isNews = apply(key, row, { since: at, replace, isCreation: name === 'created', received: row })
      trust(key, at)
    }
    journal.note(key, {
      at,
      row: outcome,
      isEvent: true,
      isWhole: replace,
      isRepeat: kind === 'echo' && !isNews,
    })
    if (kind === 'echo') checks.repeatIfOut(key)
    if (!isNews || kind === 'foreign' || version) return
    // It may look like an earlier write of ours and yet be the echo of the one that is out.
    if (pending.has(key, ['update', 'patch'])) checks.requestUnlessEchoed(key, id)
    else checks.request(key, id)
  }

  /** An event for a removed record is late, or a soft delete has been undone, or the id is in use again. */
  function mayBeStraggler(key: string, row: AnyData, isCreation: boolean): boolean {
    const removal = tombstones.get(key)
    if (!removal) return false
    if (!isCreation || !removal.wasKnown) return true
    const isRepeat = [removal, ...journal.since(key, { since: 0 })].some(
      (news) => news.row && agree(news.row, row),
    )
    return isRepeat || compareVersions(versionOf(row), versionOf(removal.row)) < 0
  }

  /** A creation is older than any other write, so it adds only what the record lacks. An upsert is not. */
  function fillIn(known: Entry, row: AnyData, at: number): boolean {
    const confirmed = confirmedOf(known)
    if (!agree(records.intake.convert(known, row, confirmed), confirmed)) checks.request(known.key, known.id)
    return apply(known.key, notIn([{ at, row: confirmed }], row), { since: at, received: row })
  }

  /** A row inside another record's answer or event. It may be partial, so it is never vouched for. */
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
