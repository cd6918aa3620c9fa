/** Gets a write whose turn has come to the server. A save from a clone is merged first if the record may have changed. */
import { clashed } from '../../connection/call-errors.js'
import { isOutcomeUnknown } from '../../connection/call-rules.js'
import { SIGNAL } from '../../connection/params.js'
import { confirmedOf } from '../../records/layers.js'
import { statusOf } from '../../support/diagnostics.js'
import { isEmpty } from '../../support/objects.js'
import { toTimeLimit } from '../../support/timer.js'
import type { AnyData } from '../../support/types.js'
import { isStruct } from '../../support/value-kinds.js'
import type { SyncContext } from '../context.js'
import { tick } from '../ordering/clock.js'
import { fetchRecord } from './fetch-record.js'
import { mergeSave, type OwnSave } from './merge-save.js'
import { sendWrite } from './send-write.js'
import type { TrackedWrite, Write, WriteState } from './write.js'
import { fieldsOf } from './write-answers.js'

const KEPT_OWN_SAVES = 16
/** Stops a save that was about to leave with data from before a drop. */
const OUTDATED = Symbol()

/** One write on its way, as the queue and the courier share it. */
export interface Journey {
  tracked: TrackedWrite
  /** Aborted when the user leaves or the store ends. */
  session: AbortSignal
  /** Aborted by `cancel()`. */
  cancellation: AbortSignal
  /** The clock when what the write knows of its record was last the server's word. */
  knownAsOf: number
  /** It was made without a connection, or on an earlier page. */
  mustFetch: boolean
  wasUndoable: boolean
  moveTo(state: WriteState): void
  waitFor(hold: Promise<unknown>): Promise<void>
}

export function createCourier(context: SyncContext) {
  const { seam, calls, local } = context
  /** The records whose latest write could not get through, or may or may not have happened. */
  const inDoubt = new WeakSet<object>()
  /** By clone, or by record for the writes of an earlier page. */
  const ownSaves = new WeakMap<object, OwnSave[]>()

  /** The write with what others have changed in the objects that it sends. Throws if a path clashes. */
  function merge(write: Write, baseline: AnyData, row: AnyData = {}): Write {
    const { entry, draft } = write
    const known = entry ? confirmedOf(entry) : {}
    const theirs = { ...known, ...(entry ? local.records.intake.convert(entry, row, known) : row) }
    const data = write.data as AnyData
    const { merged, conflicts } = mergeSave({
      data,
      baseline,
      theirs,
      ownSaves: ownSaves.get(draft ?? entry!) ?? [],
    })
    if (!isEmpty(conflicts)) throw clashed(conflicts)
    // An update would drop the fields that others have added.
    return { ...write, data: write.method === 'update' ? { ...row, ...merged } : merged, baseline: theirs }
  }

  function noteOwnSave({ draft, entry, data, baseline = {} }: Write, answer?: unknown) {
    const source = draft ?? entry
    if (!source || (!draft && isEmpty(baseline))) return
    const save = { baseline, sent: fieldsOf(data), answer: isStruct(answer) ? answer : undefined }
    ownSaves.set(source, [...(ownSaves.get(source) ?? []), save].slice(-KEPT_OWN_SAVES))
  }

  return async function deliver(given: Write, journey: Journey): Promise<unknown> {
    const { tracked, session } = journey
    const { entry } = given
    const baseline = given.baseline && (given.currentBaseline?.() ?? given.baseline)
    const limit = toTimeLimit(given.params.timeout ?? context.options.timeout)
    const startedAt = Date.now()
    const params = () => ({
      ...given.params,
      ...(limit && { timeout: Math.max(1, limit - (Date.now() - startedAt)) }),
      [SIGNAL]: journey.cancellation,
    })
    const isOutdated = () => !!baseline && context.droppedAt() > journey.knownAsOf
    let mustFetch = journey.mustFetch || calls.isOffline() || inDoubt.has(entry!)
    let write: Write = { ...given, baseline }

    async function fetchAndMerge(from: AnyData) {
      const row = await fetchRecord(context, given.id, params())
      journey.knownAsOf = tick()
      mustFetch = false
      write = row ? merge(given, from, row) : write
      inDoubt.delete(entry!)
    }

    function onSend() {
      if (isOutdated()) throw OUTDATED
      tracked.hasLeft = true
      journey.moveTo('sending')
    }

    for (;;) {
      try {
        if (baseline && (mustFetch || isOutdated())) await fetchAndMerge(baseline)
        else if (baseline && journey.wasUndoable) write = merge(given, baseline)
        tracked.attempt = { method: write.method, id: write.id, data: write.data }
        const hold = seam.departures.ask(tracked)
        if (hold) await journey.waitFor(hold)
        const onAnswer = (answer: unknown) => noteOwnSave(write, answer)
        return await sendWrite(context, { ...write, params: params() }, session, { onSend, onAnswer })
      } catch (error) {
        if (error === OUTDATED) continue
        const isUnknown = tracked.hasLeft && isOutcomeUnknown(error)
        if (isUnknown) noteOwnSave(write)
        if (entry && (isUnknown || mustFetch || statusOf(error) === 401)) inDoubt.add(entry)
        throw error
      }
    }
  }
}
