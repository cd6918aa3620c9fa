import { hasOwnText, isObject, valueAt } from '../support/values.js'

/** Orders two values of one field: negative if `a` comes first, 0 for a tie. */
export type Compare = (a: unknown, b: unknown) => number

/** One key of a `$sort`. */
export interface SortField {
  path: string[]
  direction: number
}

const ISO_DATE = /^\d{4}-\d\d-\d\d(T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:?\d\d)?)?$/

export const isIsoDate = (value: unknown): value is string =>
  typeof value === 'string' && ISO_DATE.test(value)

function rankOf(value: unknown): number {
  if (value == null) return 0
  if (!isObject(value)) return typeof value === 'string' ? 2 : typeof value === 'boolean' ? 3 : 1
  return value instanceof Date ? 4 : Array.isArray(value) ? 5 : 6
}

function partsOf(value: object): unknown[] {
  if (Array.isArray(value)) return value
  const fields = value as Record<string, unknown>
  if (typeof fields.toJSON === 'function') return [fields.toJSON()]
  if (hasOwnText(value)) return [`${value}`]
  return Object.keys(fields)
    .sort()
    .map((key) => fields[key])
}

/** The order of Feathers' adapters: null, numbers, strings, booleans, Dates, arrays, objects. */
export const compareValues: Compare = (a, b) => {
  if (typeof a === 'number' && typeof b === 'number') return a < b ? -1 : a > b ? 1 : 0
  // Hydration turns strings into Dates one record at a time, and that must not move them.
  if (a instanceof Date && isIsoDate(b)) b = new Date(b)
  if (b instanceof Date && isIsoDate(a)) a = new Date(a)

  const rank = rankOf(a)
  const byRank = rank - rankOf(b)
  if (byRank || !rank) return byRank
  if (rank < 5) return a! < b! ? -1 : a! > b! ? 1 : 0

  const left = partsOf(a as object)
  const right = partsOf(b as object)
  for (let at = 0; at < left.length && at < right.length; at++) {
    const order = compareValues(left[at], right[at])
    if (order) return order
  }
  return left.length - right.length
}

/** Whether every database orders these two values as we do. They differ on nulls and on collation. */
export function isOrderUniversal(a: unknown, b: unknown): boolean {
  if (!compareValues(a, b)) return true
  if (a instanceof Date || b instanceof Date) return [a, b].every((it) => it instanceof Date || isIsoDate(it))
  if (typeof a !== typeof b || typeof a === 'object') return false
  if (typeof a !== 'string' || typeof b !== 'string') return true

  const isLess = a < b
  // Decimals and big integers arrive as strings.
  if (!isNaN(+a + +b) && isLess !== +a < +b) return false
  let at = 0
  while (a[at] === b[at]) at++
  const [x, y] = [a, b].map((text) => text.charAt(at).toLowerCase())
  return x !== y && /^[a-z\d]*$/.test(x + y) && isLess === x < y
}

/** The first position in a sorted list whose item does not come before the one sought. */
export function lowerBound<T>(sorted: readonly T[], comesBefore: (item: T) => boolean): number {
  let low = 0
  for (let high = sorted.length; low < high;) {
    const middle = (low + high) >>> 1
    if (comesBefore(sorted[middle])) low = middle + 1
    else high = middle
  }
  return low
}

/** Orders two rows by a sort. */
export function compareRows(a: unknown, b: unknown, by: { sort: SortField[]; compare: Compare }): number {
  for (const { path, direction } of by.sort) {
    const order = by.compare(valueAt(a, path), valueAt(b, path))
    if (order) return order * direction
  }
  return 0
}
