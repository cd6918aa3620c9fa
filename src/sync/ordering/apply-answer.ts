/** Gathers the facts about an answer for decide-answer.ts, and carries out its decision. */
import { SIGNAL, type CallParams } from '../../connection/params.js'
import type { Entry } from '../../records/entry.js'
import { confirmedOf } from '../../records/layers.js'
import { hasOwn, pick } from '../../support/objects.js'
import type { AnyData } from '../../support/types.js'
import { tick } from './clock.js'
import { decideRow, decideWriteAnswer, type WriteAnswerFacts } from './decide-answer.js'
import { sameRow } from './echoes.js'
import { notIn, withChanges, type Flight, type Observation } from './journal.js'
import type { OrderingContext } from './ordering-context.js'
import { agree } from './rows.js'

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

/**
 * The observations that came after the one that showed a write's outcome. Events arrive in order, so none can be newer
 * than the write until its own event has come. Where only a read has shown the outcome, only later reads count.
 */
function afterEcho(later: Observation[], outcome: AnyData | null): Observation[] {
  const echoes = later.filter(({ row }) => sameRow(row, outcome))
  const echo = echoes.find(({ isEvent }) => isEvent) ?? echoes[0]
  if (!echo) return []
  return later.filter((seen) => seen.at > echo.at && (echo.isEvent || !seen.isEvent))
}

export function createAnswerApplier(context: OrderingContext) {
  const { records, checks, confirmed, assumptions, journal, ownWrites, compareToStored, announce } = context
  const { apply, trust, remove, reportSkipped, tombstones } = confirmed
  const { replaceItems } = records.options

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
      const ours = pick(fields, (field, value) => hasOwn(sent, field) || value === undefined)
      fields = { ...notIn(later, fields), ...notIn(afterEcho(later, outcome), ours) }
    }
    const replace = !needsCheck && !isPartial && (replaceItems || method === 'update')
    apply(key, fields, { since, replace, isCreation: method === 'create' || isMove, received: row })
    if (!isPartial) trust(key, tick())
    journal.note(key, { at: tick(), row: fields, isWhole: replace }, flight)
    if (needsCheck) checks.request(key, row[records.idField])
    else checks.repeatIfOut(key)
    if (isEchoed && !isPartial && sameRow(latest!.row, row)) checks.cancel(key)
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

  return { applyRead, applyWriteAnswer, applyEmbedded }
}
