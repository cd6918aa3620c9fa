/** What is kept of a write's result, and how a repeat is answered from it. Only ids are kept, never fields. */
import type { HookContext } from '@feathersjs/feathers'
import { ownGet } from './own-get.js'
import { codeOf, isRejection, refuse } from './refusals.js'
import { hasId } from './request.js'
import { answerOf, asJson, idFieldOf, isRow, type Row } from './values.js'

type Outcome =
  | { state: 'unknown' }
  | { state: 'made' }
  | { state: 'made-rows'; idField: string; ids: unknown[]; isList: boolean }

const STANDARD_WRITES = ['create', 'update', 'patch', 'remove']
/** Fits MySQL's `text`. */
const MAX_BYTES = 60_000
const GETS_AT_ONCE = 10

const encode = (outcome: Outcome) => JSON.stringify(outcome)
export const UNKNOWN_OUTCOME = encode({ state: 'unknown' })
const WITHOUT_RESULT = encode({ state: 'made' })

export function outcomeOf(context: HookContext): string {
  const answer = answerOf(context)
  const rows = [answer].flat()
  if (!STANDARD_WRITES.includes(context.method) || !rows.every(isRow)) return WITHOUT_RESULT

  const idField = idFieldOf(context, rows[0] ?? {})
  const ids = rows.map((row) => sentId(row, idField) ?? (hasId(context) ? context.id : undefined))
  if (ids.includes(undefined)) return WITHOUT_RESULT
  const outcome = encode({ state: 'made-rows', idField, ids, isList: Array.isArray(answer) })
  return Buffer.byteLength(outcome) > MAX_BYTES ? WITHOUT_RESULT : outcome
}

const sentId = (row: Row, idField: string) => (row.toJSON ? (asJson(row) as Row | null) : row)?.[idField]

/** The caller's own `get` of each row. Of a row that is gone, or is hidden by now, only the id. */
export async function replay(context: HookContext, stored: string, isSignedIn: boolean): Promise<unknown> {
  const outcome = JSON.parse(stored) as Outcome
  if (outcome.state === 'unknown') throw refuse('outcome-unknown')
  if (outcome.state === 'made') throw refuse('result-unavailable')
  const { idField, ids, isList } = outcome

  async function show(id: unknown) {
    if (context.method === 'remove') return { [idField]: id }
    try {
      return await ownGet(context, id, context.params.query?.$select)
    } catch (error) {
      if (isSignedIn && codeOf(error) === 401) throw error
      // The `get`'s own error would read as the failure of a write that was made.
      if (!isRejection(error)) throw refuse('result-unavailable')
      return { [idField]: id }
    }
  }

  const rows: unknown[] = []
  for (let start = 0; start < ids.length; start += GETS_AT_ONCE) {
    rows.push(...(await Promise.all(ids.slice(start, start + GETS_AT_ONCE).map(show))))
  }
  return isList ? rows : rows[0]
}
