import { toCount } from '../query/parse.js'
import type { AnyData, Query } from '../support/types.js'
import { isObject } from '../support/values.js'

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

export function readAnswer(response: unknown, query: Query = {}): Answer {
  const rows = rowsOf(response) ?? []
  const given = (response ?? {}) as AnyData
  const skip = toCount(query.$skip, '$skip') ?? 0
  const total = toCount(given.total, 'total') ?? skip + rows.length
  const isCutShort = skip + rows.length < total
  const limit = toCount(given.limit ?? query.$limit, '$limit') ?? (isCutShort ? rows.length : undefined)
  return { rows, total, limit, skip, isBare: given.total == null }
}
