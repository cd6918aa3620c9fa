import { keyOfId } from '../query/key.js'
import type { Draft } from '../records/draft.js'
import { STORED, type Entry } from '../records/entry.js'
import { statusOf } from '../support/diagnostics.js'
import type { AnyData } from '../support/types.js'
import { isStruct, toArray } from '../support/values.js'
import type { SyncContext } from './context.js'
import type { CallParams } from './params.js'
import { arriving, tick } from './trail.js'
import { takeAnswer } from './write-answers.js'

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
  /** Gives the data anew, for a save that has waited for its turn. */
  catchUp?(): AnyData
}

/** Makes the call, and brings its answer into the store. Resolves to the records. */
export async function sendWrite(context: SyncContext, write: Write, session: AbortSignal): Promise<unknown> {
  const { calls, ledger, events } = context
  const { method, id, data, params, holders } = write
  const args = method === 'create' ? [data] : method === 'remove' ? [id] : [id, data]
  const dataOfRow = (at: number) => (Array.isArray(data) ? data[at] : data)
  const flight = ledger.trail.depart({ id, select: params.query?.$select })
  const creations = holders.flatMap((holder, at) =>
    method === 'create' && holder && (holder.isTemp || !holder.is(STORED))
      ? events.expectCreation(dataOfRow(at))
      : [],
  )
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
    const results = toArray(answer).map((row, at) => {
      const answered = { method, data: dataOfRow(at), params, flight, holder: holders[at] }
      return arriving(flight.since, () => takeAnswer(context, row, answered))
    })
    return Array.isArray(answer) ? results : results[0]
  } catch (error) {
    if (hasLeft && !session.aborted) checkAfterFailure(context, write, error)
    throw error
  } finally {
    for (const end of creations) end()
    ledger.trail.land(flight)
  }
}

/** With no status, or one from a gateway that gave up, a write may have happened all the same. */
export function isOutcomeUnknown(error: unknown): boolean {
  const status = statusOf(error)
  return !status || [408, 502, 503, 504].includes(status)
}

function checkAfterFailure(context: SyncContext, { id, entry }: Write, error: unknown) {
  const isUnknown = isOutcomeUnknown(error)
  const mayBeGone = statusOf(error) === 404 && !!entry?.confirmedAt
  if (id != null && (isUnknown || mayBeGone)) context.doubts.ask(keyOfId(id), id)
  else if (isUnknown) context.refreshPages()
}
