import { Unprocessable } from '@feathersjs/errors'
import { toCount } from '../../query/parse.js'
import { isObject } from '../../support/objects.js'
import type { AnyData, Query } from '../../support/types.js'

/** A find's response, whether it is paginated or a bare array. */
export interface Answer {
  rows: AnyData[]
  total: number
  /** `undefined` if there is none. */
  limit?: number
  skip: number
  isBare: boolean
}

export function rowsOf(response: unknown): AnyData[] | undefined {
  const rows = isObject(response) && !Array.isArray(response) ? response.data : response
  return Array.isArray(rows) ? rows : undefined
}

function describe(response: unknown): string {
  if (isObject(response)) return `an object with the keys { ${Object.keys(response).slice(0, 8).join(', ')} }`
  return typeof response === 'string' ? `the text ${JSON.stringify(response.slice(0, 60))}` : String(response)
}

/** The rows of a find's answer. Throws if it has none to give, which must not pass for an empty list. */
export function requireRows(response: unknown): AnyData[] {
  const rows = rowsOf(response)
  if (rows) return rows
  throw new Unprocessable(
    `find was answered with ${describe(response)}, which is neither an array nor { data, total }. ` +
      'Reshape it in an after hook on the Feathers client, or pass skipStore: true to get it as it is.',
  )
}

export function readAnswer(response: unknown, query: Query = {}): Answer {
  // An answer to `$limit: 0` needs no rows.
  const isTotalOnly = isObject(response) && response.total != null && toCount(query.$limit, '$limit') === 0
  const rows = isTotalOnly ? (rowsOf(response) ?? []) : requireRows(response)
  const given = (response ?? {}) as AnyData
  const skip = toCount(query.$skip, '$skip') ?? 0
  const total = toCount(given.total, 'total') ?? skip + rows.length
  const isCutShort = skip + rows.length < total
  const limit = toCount(given.limit ?? query.$limit, '$limit') ?? (isCutShort ? rows.length : undefined)
  return { rows, total, limit, skip, isBare: given.total == null }
}
