import type { Query } from '../support/types.js'
import { isContainer, isEmpty } from '../support/values.js'
import { cleanQuery, refuse } from './clean.js'
import { isOperators } from './match.js'

/** The defaults of the query string parser in Feathers' servers. */
export const REST_MAX_ITEMS = 20
const REST_MAX_DEPTH = 5

export type Transport = 'rest' | 'socket' | 'local'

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

/** Refuses what the transport would change so that it matches rows that were not meant. */
function checkSurvives(value: unknown, path: string[], isRest: boolean, isMultiWrite: boolean): void {
  const isNegated = path.some((key) => /^\$n(e|in|ot|or)$/.test(key))
  const isRisky = isRest && (isMultiWrite || isNegated)
  const problem =
    (value instanceof RegExp && 'is a RegExp, which the wire drops. Send its source as a string') ||
    (isRisky && value === null && 'is null, which REST turns into "". Use a socket') ||
    (isRest && path.length > REST_MAX_DEPTH + 1 && 'is nested too deep for REST. Flatten the query') ||
    (isRest && isContainer(value) && isEmpty(value) && 'is empty, which REST drops. Leave it out') ||
    (isRisky &&
      Array.isArray(value) &&
      value.length > REST_MAX_ITEMS &&
      `has more than ${REST_MAX_ITEMS} items, which REST garbles. Split it`)
  if (problem) refuse(`${path.join('.')} ${problem}, or pass skipQueryCheck: true if your server copes.`)
  if (!isContainer(value)) return
  for (const key in value) checkSurvives(value[key], [...path, key], isRest, isMultiWrite)
}

/** The query in the form that is safe to send, or `null` if no row can match and nothing need be sent. */
export function toWireQuery(query: unknown, transport: Transport, isMultiWrite: boolean): Query | null {
  const cleaned = cleanQuery(query, (key) => {
    if (isMultiWrite && !isSetting(key)) {
      refuse(`"${key}" is undefined, so this write would reach more rows than meant. Give it a value.`)
    }
  })
  const isRest = transport === 'rest'
  const safe = isRest ? withoutEmptyLists(cleaned) : cleaned
  if (safe && transport !== 'local') {
    for (const key in safe) if (!isSetting(key)) checkSurvives(safe[key], [key], isRest, isMultiWrite)
  }
  return safe
}
