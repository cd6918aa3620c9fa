/** The mistakes that would lose data. These checks run in production too. */
import { refuse } from '../query/clean.js'
import type { AnyData } from '../support/types.js'
import { isStruct } from '../support/value-kinds.js'
import { isCondition, isField, isQueryKeyword, strayKeysOf, type KnownRecords } from './stray-params.js'

export interface WriteCall {
  method: string
  id: unknown
  data: unknown
  params: AnyData
}

/** With no query to narrow the write, a key passes only where the stored records show that it is no filter. */
function mayBeFilter(records: KnownRecords, params: AnyData, key: string): boolean {
  if (isQueryKeyword(key) || isCondition(params[key])) return true
  return !params.query && (isStruct(params[key]) || !records.rawItems.size || isField(records, key))
}

export function refuseHarmfulWrite(records: KnownRecords, { method, id, data, params }: WriteCall): void {
  if (method === 'update' && (params.data ?? data) == null)
    refuse('update() was given no data, and would empty the record. Call update(id, data).')
  if (id !== null) return
  if (!params.query && isStruct(data) && isStruct(data.query) && !isField(records, 'query'))
    refuse(`${method}() would write its query to every row. Call ${method}(null, data, { query }).`)
  const stray = strayKeysOf(params).find((key) => mayBeFilter(records, params, key))
  if (stray) {
    refuse(
      `"${stray}" is outside query, so ${method}(null) would ignore it. ` +
        `Pass { query: { ${stray} } }, or query: {} to reach every row.`,
    )
  }
}
