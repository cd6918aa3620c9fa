/** What can be told of the keys of params that the library does not know. Most are for the app's own hooks. */
import { hasOwn } from '../support/objects.js'
import type { AnyData } from '../support/types.js'
import { isStruct } from '../support/value-kinds.js'

/** A store's records, as far as the checks look at them. */
export interface KnownRecords {
  idField: string
  rawItems: Map<string, { data: AnyData }>
}

const OUR_PARAM =
  /^(query|route|qid|temps|clones|copies|paginate|store|timeout|diff|with|data|eager|undoable|outbox|debounce|skip(Store|QueryCheck|(Get|Request)IfExists))$/
const FEATHERS_PARAM = /^(headers|connection|provider|adapter|authentication|accessToken|user)$/

export const strayKeysOf = (params: AnyData): string[] =>
  Object.keys(params).filter((key) => !OUR_PARAM.test(key) && !FEATHERS_PARAM.test(key))

/** Whether a key stands at the top of a Feathers query. Hooks have `$` keys too, such as `$populateParams`. */
export const isQueryKeyword = (key: string): boolean => /^\$(limit|skip|sort|select|or|and)$/.test(key)

/** Whether a value is a condition such as `{ $in: [1] }`. */
export const isCondition = (value: unknown): boolean =>
  isStruct(value) && Object.keys(value).some((key) => /^\$(n?in|ne|[lg]te?|i?like|regex)$/.test(key))

export function isField(records: KnownRecords, key: string): boolean {
  return key === records.idField || [...records.rawItems.values()].some(({ data }) => hasOwn(data, key))
}
