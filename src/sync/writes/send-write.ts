import type { CallParams } from '../../connection/params.js'
import type { Draft } from '../../drafts/draft.js'
import { keyOfId } from '../../query/key.js'
import { type Entry } from '../../records/entry.js'
import { statusOf } from '../../support/diagnostics.js'
import type { AnyData } from '../../support/types.js'
import { isStruct, toArray } from '../../support/values.js'
import type { SyncContext } from '../context.js'
import { takeInAsOf, tick, type Flight } from '../ordering/journal.js'
import { checkMatches, fieldsOf, takeAnswer } from './write-answers.js'

export type WriteMethod = 'create' | 'update' | 'patch' | 'remove'

export interface Write {
  method: WriteMethod
  id: unknown
  data: unknown
  params: CallParams
  /** The record that it changes, if we have it. */
  entry?: Entry
  /** The instances that get the rows of the answer, in their order. */
  holders: (Entry | undefined)[]
  /** What a temp is created with. */
  whole?: AnyData
  /** The clone that is being saved. */
  draft?: Draft
  /** It saves an instance or a clone. */
  isSave?: boolean
  /** Gives the data anew, for a save that has waited for its turn. */
  catchUp?(): AnyData
}

/** Makes the call, and brings its answer into the store. Resolves to the records. */
export async function sendWrite(context: SyncContext, write: Write, session: AbortSignal): Promise<unknown> {
  const { calls, reconciler, events } = context
  const { method, id, data, params, holders } = write
  const args = method === 'create' ? [data] : method === 'remove' ? [id] : [id, data]
  const dataOfRow = (at: number) => (Array.isArray(data) ? data[at] : data)
  const flight = reconciler.journal.start({ id, select: params.query?.$select })
  const creations = holders.flatMap((holder, at) =>
    method === 'create' && holder && (holder.isTemp || !holder.isStored)
      ? events.expectCreation(dataOfRow(at))
      : [],
  )
  const sentId = fieldsOf(data)[context.local.records.idField]
  // The echo of a new id would otherwise show as a second record until the answer comes.
  const isRenaming = id != null && sentId != null && keyOfId(sentId) !== keyOfId(id)
  if (isRenaming) creations.push(events.expectCreation(data))
  let hasLeft = false

  try {
    const answer = await calls.call(method, args, params, () => {
      hasLeft = true
      flight.since = tick()
    })
    if (session.aborted) return answer
    if (params.skipStore) {
      // An instance outside the store still learns its id, or its next save would create it again.
      toArray(answer).forEach((row, at) => {
        if (holders[at]?.key === '' && isStruct(row)) context.local.records.merge(holders[at], row)
      })
      return answer
    }
    events.flush()
    return takeInAsOf(flight.since, () => takeAnswers(context, write, answer, flight))
  } catch (error) {
    if (hasLeft && !session.aborted) checkAfterFailure(context, write, error)
    throw error
  } finally {
    for (const end of creations) end()
    reconciler.journal.finish(flight)
  }
}

/** Pairs each row of the answer with what was sent for it. Gives what the call resolves to. */
function takeAnswers(context: SyncContext, write: Write, answer: unknown, flight: Flight): unknown {
  const { method, id, data, params, holders, entry: target, isSave } = write
  const facts = { method, id, params, flight, target, isSave, isFromClone: !!write.draft }
  const take = (row: unknown, at = 0) =>
    takeAnswer(context, row, { ...facts, data: Array.isArray(data) ? data[at] : data, holder: holders[at] })

  const isMulti = id === null && method !== 'create'
  if (Array.isArray(answer) && (answer.length || isMulti)) return answer.map(take)
  if (Array.isArray(data)) {
    const { idField } = context.local.records
    if (isStruct(answer) && answer[idField] != null) return take(answer)
    data.forEach((_, at) => take(undefined, at))
    return answer
  }
  if (!isMulti) return take(answer)
  // A bare number is a count of rows here, and no id.
  if (isStruct(answer) && context.local.keyOf(answer) !== undefined) return take(answer)
  checkMatches(context, params)
  return answer
}

/** With no status, or one from a gateway that gave up, a write may have happened all the same. */
export function isOutcomeUnknown(error: unknown): boolean {
  if ((error as { data?: { wasSent?: boolean } } | null)?.data?.wasSent === false) return false
  const status = statusOf(error)
  return !status || [408, 502, 503, 504].includes(status)
}

function checkAfterFailure(context: SyncContext, { id, entry }: Write, error: unknown) {
  const isUnknown = isOutcomeUnknown(error)
  const mayBeGone = statusOf(error) === 404 && !!entry?.confirmedAt
  if (id != null && (isUnknown || mayBeGone)) context.checks.request(keyOfId(id), id)
  else if (isUnknown) context.refreshPages()
}
