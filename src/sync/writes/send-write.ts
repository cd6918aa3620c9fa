/** Sends one write whose turn has come, and deals with its answer or its failure. */
import type { CallParams } from '../../connection/params.js'
import { keyOfId } from '../../query/key.js'
import { toArray } from '../../support/objects.js'
import { isStruct } from '../../support/value-kinds.js'
import type { SyncContext } from '../context.js'
import { takeInAsOf, tick } from '../ordering/clock.js'
import type { Flight } from '../ordering/journal.js'
import type { Write } from './write.js'
import { checkMatches, fieldsOf, takeAnswer } from './write-answers.js'
import { decideFailure } from './write-rules.js'

function argumentsOf({ method, id, data }: Write): unknown[] {
  if (method === 'create') return [data]
  return method === 'remove' ? [id] : [id, data]
}

/** Puts the write on the wire once. If `onSend` throws, it stays unsent. */
type CallOnce = (params: CallParams, onSend: () => void) => Promise<unknown>

/** Has `transmit` make the call, as often as it takes, and brings the answer into the store. Resolves to the records. */
export async function sendWrite(
  context: SyncContext,
  write: Write,
  session: AbortSignal,
  transmit: (callOnce: CallOnce) => Promise<unknown>,
): Promise<unknown> {
  const { calls, reconciler, events } = context
  const { method, id, data, params, instances } = write
  const dataOfRow = (at: number) => (Array.isArray(data) ? data[at] : data)
  const flight = reconciler.journal.start({ id, select: params.query?.$select })
  const creations = instances.flatMap((instance, at) =>
    method === 'create' && instance && (instance.isTemp || !instance.isStored)
      ? events.expectCreation(dataOfRow(at))
      : [],
  )
  const sentId = fieldsOf(data)[context.local.records.idField]
  // The echo of a new id would otherwise show as a second record until the answer comes.
  const isRenaming = id != null && sentId != null && keyOfId(sentId) !== keyOfId(id)
  if (isRenaming) creations.push(events.expectCreation(data))
  let hasLeft = false

  try {
    const answer = await transmit((callParams, onSend) =>
      calls.call(method, argumentsOf(write), callParams, () => {
        onSend()
        hasLeft = true
        flight.since = tick()
      }),
    )
    if (session.aborted) return answer
    if (params.skipStore) {
      // An instance outside the store still learns its id, or its next save would create it again.
      toArray(answer).forEach((row, at) => {
        if (instances[at]?.key === '' && isStruct(row)) context.local.records.merge(instances[at], row)
      })
      return answer
    }
    events.flush()
    return takeInAsOf(flight.since, () => takeAnswers(context, write, answer, flight))
  } catch (error) {
    const decision = decideFailure({
      error,
      hasLeft,
      hasSessionEnded: session.aborted,
      hasId: id != null,
      isConfirmed: !!write.entry?.confirmedAt,
    })
    context.seam.decisions.emit({ subject: 'write', key: write.entry?.key, ...decision })
    if (decision.action === 'check-record') context.checks.request(keyOfId(id), id)
    if (decision.action === 'refresh-pages') context.refreshPages()
    throw error
  } finally {
    for (const end of creations) end()
    reconciler.journal.finish(flight)
  }
}

/** Pairs each row of the answer with what was sent for it. Gives what the call resolves to. */
function takeAnswers(context: SyncContext, write: Write, answer: unknown, flight: Flight): unknown {
  const { method, id, data, params, instances, entry: target, isSave } = write
  const facts = { method, id, params, flight, target, isSave, isFromClone: !!write.draft }
  const take = (row: unknown, at = 0) =>
    takeAnswer(context, row, {
      ...facts,
      data: Array.isArray(data) ? data[at] : data,
      instance: instances[at],
    })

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
