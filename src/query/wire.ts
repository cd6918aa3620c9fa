import { isEmpty, isObject, mapValues } from '../support/objects.js'
import type { Query } from '../support/types.js'
import { isContainer, isStruct } from '../support/value-kinds.js'
import { cleanQuery, refuse } from './clean.js'
import { isOperators } from './match.js'

/** The defaults of the query string parser in Feathers' servers. */
export const REST_MAX_ITEMS = 20
const REST_MAX_DEPTH = 5
const REST_MAX_VALUES = 1000

export type Transport = 'rest' | 'socket' | 'local'

/** What is known of the call that carries a query. */
export interface Carrier {
  transport: Transport
  isMultiWrite: boolean
  /** The caller has passed `skipQueryCheck`. */
  isUnchecked?: boolean
}

const isSetting = (key: string) => /^\$(sort|select|limit|skip)$/.test(key)

const isEmptyList = (value: unknown) => Array.isArray(value) && !value.length

/** Takes out the empty lists, which a query string drops. `null` means that no row can match. */
function withoutEmptyLists(branch: Query): Query | null {
  const result: Query = {}
  for (const [key, value] of Object.entries(branch)) {
    if ((key === '$or' || key === '$and') && Array.isArray(value)) {
      const possible = value.map(withoutEmptyLists).filter((it) => it !== null)
      if (key === '$or' ? !possible.length : possible.length < value.length) return null
      const needed = possible.filter((it) => !isEmpty(it))
      if (key === '$or' ? needed.length === possible.length : needed.length) result[key] = needed
    } else if (isOperators(value)) {
      if (isEmptyList(value.$in)) return null
      const { $nin, ...others } = value
      if (!isEmptyList($nin)) result[key] = value
      else if (!isEmpty(others)) result[key] = others
    } else result[key] = value
  }
  return result
}

/** Whether JSON would drop a value, or send `null` or `{}` for it. */
function isLostInJson(value: unknown): boolean {
  if (typeof value === 'number' || value instanceof Date) return !Number.isFinite(+value)
  if (isObject(value)) return !value.toJSON && !isContainer(value) && !ArrayBuffer.isView(value)
  return typeof value === 'function' || typeof value === 'symbol'
}

/** Why a value would make the query match rows that were not meant, with the cure. */
function problemOf(value: unknown, path: string[], { transport, isMultiWrite }: Carrier): string | undefined {
  const key = path.at(-1)!
  if (value instanceof RegExp) return 'is a RegExp, which the wire drops. Send its source as a string'
  if (isLostInJson(value)) return `is ${String(value)}, which the wire cannot carry. Send plain data`
  if (transport !== 'rest') return

  if (path.length > REST_MAX_DEPTH + 1) return 'is nested too deep for REST. Flatten the query'
  if (isContainer(value) && isEmpty(value)) return 'is empty, which REST drops. Leave it out'
  if (key in Object.prototype) return 'is a name that REST drops. Use a socket'
  // In a plain read, what follows only matches too little.
  if (isMultiWrite || path.some((step) => /^\$n(e|in|ot|or)$/.test(step))) return garblingOf(value)
}

/** What a query string makes of a value that it cannot carry, with the cure. */
function garblingOf(value: unknown): string | undefined {
  if (value === null) return 'is null, which REST turns into "". Use a socket'
  if (Array.isArray(value) && value.length > REST_MAX_ITEMS)
    return `has more than ${REST_MAX_ITEMS} items, which REST garbles. Split it`
}

/** Every value in a query, at any depth, with the keys that lead to it. */
function valuesIn(parent: object, path: string[] = []): { value: unknown; path: string[] }[] {
  return Object.entries(parent).flatMap(([key, value]) => {
    const here = { value, path: [...path, key] }
    return isContainer(value) ? [here, ...valuesIn(value, here.path)] : [here]
  })
}

/** What a query string may garble in a query that is sent all the same, each with its cure. */
export function garblingsIn(query: Query): string[] {
  return valuesIn(query).flatMap(({ value, path }) => {
    const garbling = garblingOf(value)
    return garbling ? `${path.join('.')} ${garbling}` : []
  })
}

/** SQL adapters skip a condition that says nothing, so `{ rank: {} }` and `{ $or: [{}] }` match every row. */
function refuseEmptyConditions(query: Query, transport: Transport) {
  for (const { value, path } of valuesIn(query)) {
    const key = path.at(-1)
    // Over REST, an empty `$or` is answered with no rows.
    const needsBranches = key === '$and' || key === '$nor' || (key === '$or' && transport !== 'rest')
    const saysNothing = isStruct(value) ? isEmpty(value) : needsBranches && isEmptyList(value)
    if (saysNothing && !isSetting(path[0]))
      refuseToSend(`${path.join('.')} is empty, so this write could reach every row. Give it a condition`)
  }
}

const refuseToSend = (problem: string) =>
  refuse(`${problem}, or pass skipQueryCheck: true if your server copes.`)

/** A filter as it can travel. */
function toWireFilter(filter: Query, carrier: Carrier): Query {
  const isRest = carrier.transport === 'rest'
  let valueCount = 0

  function convert(value: unknown, path: string[]): unknown {
    const problem = problemOf(value, path, carrier)
    if (problem) refuseToSend(`${path.join('.')} ${problem}`)
    if (Array.isArray(value)) return value.map((item, at) => convert(item, [...path, `${at}`]))
    if (isContainer(value)) return mapValues(value, (item, key) => convert(item, [...path, key]))
    if (isRest && ++valueCount > REST_MAX_VALUES)
      refuseToSend(`REST drops all values after the first ${REST_MAX_VALUES}. Split the query`)
    // A query string would spell out an ObjectId's members, and it may have none to show.
    const needsJson = isRest && isObject(value) && !(value instanceof Date)
    return needsJson && typeof value.toJSON === 'function' ? value.toJSON() : value
  }

  return mapValues(filter, (value, key) => (isSetting(key) ? value : convert(value, [key])))
}

/** Refuses an id that would arrive as none, which Feathers reads as every row. */
export function checkId(id: unknown, transport: Transport): void {
  if (id === null || transport === 'local') return
  // A URL resolves these away.
  const isLost = transport === 'rest' ? /^\.{0,2}$/.test(String(id)) : isLostInJson(id)
  if (isLost) refuse(`"${String(id)}" cannot travel as an id. Pass the record's id, or null for many rows.`)
}

/** The query in the form that is safe to send, or `null` if no row can match and nothing need be sent. */
export function toWireQuery(query: unknown, carrier: Carrier): Query | null {
  const { transport, isMultiWrite, isUnchecked } = carrier
  const cleaned = cleanQuery(query, (key) => {
    if (isMultiWrite && !isSetting(key)) {
      refuse(`"${key}" is undefined, so this write would reach more rows than meant. Give it a value.`)
    }
  })
  if (isUnchecked) return cleaned
  if (isMultiWrite) refuseEmptyConditions(cleaned, transport)
  if (transport === 'local') return cleaned
  const safe = transport === 'rest' ? withoutEmptyLists(cleaned) : cleaned
  return safe && toWireFilter(safe, carrier)
}
