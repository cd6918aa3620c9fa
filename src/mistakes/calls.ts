/** Mistakes in the params and arguments of a call, to the service or to the store. */
import { hasOwn, isObject } from '../support/objects.js'
import type { AnyData } from '../support/types.js'
import { isStruct } from '../support/value-kinds.js'
import { untracked } from '../support/vue-internals.js'
import { advise } from './advise.js'
import { checkFoundIds } from './ids.js'
import type { WriteCall } from './refusals.js'
import { nameMeantBy } from './spelling.js'
import { isCondition, isField, isQueryKeyword, strayKeysOf, type KnownRecords } from './stray-params.js'

/** Only names that no key of the app's own is likely to resemble. */
const DISTINCT_PARAMS = [
  'query',
  'skipStore',
  'skipGetIfExists',
  'skipRequestIfExists',
  'skipQueryCheck',
  'undoable',
  'staleTime',
]

const called = new WeakSet<KnownRecords>()

/** Whether the store has ever called its service. */
export const hasCalled = (records: KnownRecords): boolean => called.has(records)

const outsideQuery = (key: string) =>
  `"${key}" is among the params, where it does nothing. Put it in the query: { query: { ${key} } }, or :query on a component.`

function checkKeys(records: KnownRecords, params: AnyData) {
  for (const key of strayKeysOf(params)) {
    const meant = nameMeantBy(key, DISTINCT_PARAMS)
    if (meant) advise(records, `"${key}" is no param, and does nothing. Write "${meant}".`)
    else if (isQueryKeyword(key) || isCondition(params[key])) advise(records, outsideQuery(key))
    else if (key === 'paginateOn')
      advise(
        records,
        "paginateOn is an option, and does nothing among the params. Call useFind(params, { paginateOn: 'server' }).",
      )
  }
}

function checkNesting(records: KnownRecords, inner: unknown) {
  const isOperator = (key: string) => key.startsWith('$') && !isQueryKeyword(key)
  if (!isStruct(inner) || Object.keys(inner).some(isOperator) || isField(records, 'query')) return
  advise(
    records,
    'The query holds another "query", which is read as a field. Pass :query="query" or { query }, with one level less.',
  )
}

/** Checks params whose refs have been read. */
export function checkParams(records: KnownRecords, params: unknown): void {
  if (params == null) return
  if (!isObject(params) || Array.isArray(params)) {
    return advise(
      records,
      'The params are no object, and do nothing. Pass { query: { … } }, or use get(id) for one record.',
    )
  }
  untracked(() => {
    checkKeys(records, params)
    checkNesting(records, (params.query as AnyData | undefined)?.query)
  })
}

/** The store refuses these, but a server may sort by them in any way. */
export function checkSort(records: KnownRecords, params: AnyData | null): void {
  const sort = (params?.query as AnyData | undefined)?.$sort
  if (!isStruct(sort)) return
  for (const [field, direction] of Object.entries(sort)) {
    if (typeof direction !== 'string' || !/^(asc|desc)/i.test(direction)) continue
    const meant = /^asc/i.test(direction) ? 1 : -1
    advise(
      records,
      `$sort.${field} is "${direction}", which Feathers does not read. Write $sort: { ${field}: ${meant} }.`,
    )
  }
}

export function checkCall(records: KnownRecords, params: AnyData): void {
  called.add(records)
  checkParams(records, params)
  checkSort(records, params)
}

export function checkWrite(records: KnownRecords, { method, data, params }: WriteCall): void {
  if (method === 'patch' && (params.data ?? data) == null)
    advise(
      records,
      'patch() was given no data, so it changes nothing. Call patch(id, data), or record.save().',
    )
}

/** A key of the params was meant as a filter if it is a field, and the rows that came back differ from it. */
export function checkFiltered(records: KnownRecords, params: unknown, rows: readonly unknown[]): void {
  if (!isStruct(params)) return
  for (const key of strayKeysOf(params)) {
    const value = params[key]
    if (value === undefined || isObject(value) || hasOwn(Object(params.query), key)) continue
    const differs = (row: unknown) =>
      isObject(row) && hasOwn(row, key) && typeof row[key] === typeof value && row[key] !== value
    if (untracked(() => rows.some(differs))) advise(records, outsideQuery(key))
  }
}

export function checkFound(
  records: KnownRecords,
  path: string | undefined,
  params: AnyData,
  rows?: unknown[],
): void {
  if (!rows) return
  checkFiltered(records, params, rows)
  if (!params.skipStore) checkFoundIds(records, path, rows)
}

/** For `patchInStore` and `removeFromStore`, which do nothing where they are not told which records are meant. */
export function checkSelection(records: KnownRecords, target: unknown, params: AnyData | null): void {
  const isParams = isStruct(target) && isStruct(target.query) && target[records.idField] == null
  if (!isParams && !(target === null && params && !params.query)) return
  advise(
    records,
    'No record was selected, as the query is in the wrong place. ' +
      'Call removeFromStore(null, { query }) or patchInStore(null, data, { query }).',
  )
}
