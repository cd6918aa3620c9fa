/** Gets a write whose turn has come to the server. A save from a clone is merged first if the record may have changed. */
import { isOutcomeUnknown } from '../../connection/call-rules.js'
import { SEND, type Attempt, type CallParams } from '../../connection/params.js'
import { fingerprint } from '../../protocol/fingerprint.js'
import { MAX_FINGERPRINTS } from '../../protocol/messages.js'
import { confirmedOf } from '../../records/layers.js'
import { copy } from '../../support/copy.js'
import { statusOf } from '../../support/diagnostics.js'
import { equal } from '../../support/equal.js'
import { isEquivalent } from '../../support/equivalence.js'
import { hasOwn, isEmpty, own, pick } from '../../support/objects.js'
import type { AnyData } from '../../support/types.js'
import { isStruct } from '../../support/value-kinds.js'
import type { SyncContext } from '../context.js'
import { tick } from '../ordering/clock.js'
import { fetchRecord } from './fetch-record.js'
import { conflictError, mergeSave, savesBehind, type OwnSave } from './merge-save.js'
import { refusalIn } from './safe-rules.js'
import { awaitGreeting, sendKeyed } from './send-keyed.js'
import { sendWrite } from './send-write.js'
import { withTimeLimit } from './time-limit.js'
import type { Journey, QueuedJourney, Write } from './write.js'
import { fieldsOf } from './write-answers.js'

const KEPT_OWN_SAVES = 16
/** Of many who save one field at the same moment, one gets through in each round. */
const MAX_ATTEMPTS = 100
/** Stops a save that was about to leave with data from before a drop. */
const OUTDATED = Symbol()

export function createCourier(context: SyncContext) {
  const { seam, calls, local } = context
  /** The records whose latest write could not get through, or may or may not have happened. */
  const inDoubt = new WeakSet<object>()
  /** By record. */
  const ownSaves = new WeakMap<object, OwnSave[]>()

  /** The write with what others have changed in the objects that it sends. Throws if a path clashes. */
  function merge(write: Write, baseline: AnyData, row: AnyData = {}): Write {
    const { entry, draft } = write
    const known = entry ? confirmedOf(entry) : {}
    const theirs = { ...known, ...(entry ? local.records.intake.convert(entry, row, known) : row) }
    const data = write.data as AnyData
    const { merged, conflicts, shown } = mergeSave({
      data,
      baseline,
      theirs,
      ownSaves: savesBehind(ownSaves.get(entry!) ?? [], draft, baseline),
    })
    if (!isEmpty(conflicts)) throw conflictError(conflicts, shown)
    // An update would drop the fields that others have added.
    const started = write.method === 'update' ? draft?.versions[0] : undefined
    const added = started ? pick(row, (field) => !hasOwn(started, field)) : {}
    return { ...write, data: { ...added, ...merged }, baseline: theirs }
  }

  function noteOwnSave({ draft, entry, data, baseline = {} }: Write, answer?: AnyData) {
    if (!entry || (!draft && isEmpty(baseline))) return
    const save = { clone: draft && new WeakRef(draft), baseline, sent: fieldsOf(data), answer }
    ownSaves.set(entry, [...(ownSaves.get(entry) ?? []), save].slice(-KEPT_OWN_SAVES))
  }

  /** The fields that a save has sent, and in which the record no longer holds what that save made of them. */
  function overtakenFields({ entry, data }: Write, made: AnyData): string[] {
    const stored = confirmedOf(entry!)
    const differs = (field: string, from: AnyData) =>
      hasOwn(from, field) && hasOwn(stored, field) && !isEquivalent(from[field], stored[field])
    const fields = Object.keys(fieldsOf(data)).filter((field) => differs(field, made))
    if (!fields.length) return fields
    const converted = local.records.intake.convert(entry!, copy(made), stored)
    return fields.filter((field) => differs(field, converted))
  }

  return async function deliver(given: Write, queued: QueuedJourney): Promise<unknown> {
    const journey = withTimeLimit(queued, given, given.params.timeout ?? context.options.timeout)
    const { tracked, session } = journey
    const { entry } = given
    const greeter = context.greeter()
    const baseline = given.baseline && (given.currentBaseline?.() ?? given.baseline)
    let mustFetch = journey.mustFetch || calls.isOffline() || inDoubt.has(entry!)
    let canCompare = true
    let write: Write = { ...given, baseline }
    /** The user's own changes, without those of others that catching up and merging add. */
    const unmerged: Write = { ...write, data: tracked.write.data }
    /** The record as the server last sent it for this write. */
    let row: AnyData | undefined
    let resumed = greeter && attemptToResume(given, journey)
    tracked.hasLeft = !!resumed
    /** A repeat is answered with the record as it is by then, which may hold others' later edits. */
    let isRepeat = false

    // Under a key the server compares, and what has left must not change.
    const isOutdated = () => !!baseline && !greeter && context.droppedAt() > journey.knownAsOf

    async function fetchAndMerge(from: AnyData) {
      row = await fetchRecord(context, given.id, journey.params())
      journey.knownAsOf = tick()
      mustFetch = false
      if (row) write = merge(given, from, row)
      inDoubt.delete(entry!)
    }

    function newAttempt(): Attempt {
      const { method, id, data } = write
      if (!greeter) return { method, id, data }
      // A value in another form than the server's, as a Model may give it, would count as changed.
      const expected = row ?? write.baseline ?? {}
      const fields = canCompare ? Object.keys(baseline ?? {}).slice(0, MAX_FINGERPRINTS) : []
      const fingerprints = fields.map((field) => fingerprint(field, own(expected, field)))
      return { method, id, data, key: greeter.newKey(), fingerprints }
    }

    function onSend() {
      if (isOutdated()) throw OUTDATED
      isRepeat = tracked.hasLeft
      tracked.hasLeft = true
      journey.moveTo('sending')
    }

    async function send(attempt: Attempt) {
      write = { ...write, method: attempt.method, id: attempt.id, data: attempt.data }
      let made = fieldsOf(write.data)
      const result = await sendWrite(context, write, session, async (callOnce) => {
        const call = (params: CallParams) => callOnce(params, onSend)
        const answer = await (greeter
          ? sendKeyed(context, greeter, journey, attempt, call)
          : call(journey.params()))
        if (!isRepeat && isStruct(answer)) made = answer
        noteOwnSave(unmerged, made)
        return answer
      })
      write.draft?.noteOvertaken(overtakenFields(write, made))
      return result
    }

    for (let attempts = 1; ; attempts++) {
      try {
        if (greeter?.greet()) await awaitGreeting(greeter, journey)
        if (baseline && !resumed) {
          if (mustFetch || isOutdated()) await fetchAndMerge(baseline)
          else if (journey.wasUndoable && !row) write = merge(given, baseline)
        }
        const attempt = (tracked.attempt = resumed ?? newAttempt())
        resumed = undefined
        const hold = seam.departures.ask(tracked)
        if (hold) await journey.waitFor(hold)
        return await send(attempt)
      } catch (error) {
        if (error === OUTDATED) continue
        const refusal = refusalIn(error)?.safeWrites
        const isTurnedBack = !tracked.hasLeft && tracked.state === 'sending' && !isOutcomeUnknown(error)
        if (isTurnedBack && attempts < MAX_ATTEMPTS) {
          mustFetch = refusal === 'changed'
          canCompare &&= refusal !== 'cannot-compare'
          // A hook can continue its call only once.
          given.params = { ...given.params, [SEND]: undefined }
          journey.moveTo('waiting')
          continue
        }
        const isUnknown = tracked.hasLeft && isOutcomeUnknown(error)
        if (isUnknown) noteOwnSave(unmerged)
        if (entry && (isUnknown || mustFetch || statusOf(error) === 401)) inDoubt.add(entry)
        throw error
      }
    }
  }
}

/** The earlier try that has to go again as it was, since the server may have applied it. */
function attemptToResume({ isSave, data }: Write, { resumed }: Journey): Attempt | undefined {
  const { attempt, isRetry } = resumed ?? {}
  const hasNewerEdits = isRetry && isSave && !equal(attempt?.data, data)
  return attempt?.key && !hasNewerEdits ? attempt : undefined
}
