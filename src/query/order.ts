import { isObject, valueAt } from '../support/objects.js'
import { hasOwnText } from '../support/value-kinds.js'
import { compareForms, isDateText, plainFormOf, signOf } from './value-forms.js'

/** Orders two values of one field: negative if `a` comes first, 0 for a tie. */
export type Compare = (a: unknown, b: unknown) => number

/** One key of a `$sort`. */
export interface SortField {
  path: string[]
  direction: number
}

function rankOf(value: unknown): number {
  if (value == null) return 0
  if (typeof value === 'string') return 2
  if (typeof value === 'boolean') return 3
  if (!isObject(value)) return 1
  if (value instanceof Date) return 4
  return Array.isArray(value) ? 5 : 6
}

/** The order of two dates or two numbers that are written in different forms. `NaN` for any other pair. */
function compareAcrossForms(a: unknown, b: unknown): number {
  if (typeof a === 'string' && typeof b === 'string') {
    const isSameForm = a.length === b.length && a.endsWith('Z') && b.endsWith('Z')
    if (isSameForm || !isDateText(a) || !isDateText(b)) return NaN
  } else if (!isObject(a) && !isObject(b)) return NaN
  const [x, y] = [plainFormOf(a), plainFormOf(b)]
  return x.kind === y.kind && x.kind !== 'text' ? compareForms(x, y) : NaN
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
  if (typeof a === 'number' && typeof b === 'number') return signOf(a, b)
  if (a instanceof Date && b instanceof Date) return signOf(+a, +b)
  // Hydration turns texts into Dates one record at a time, and that must not move them.
  const byValue = compareAcrossForms(a, b)
  if (!isNaN(byValue)) return byValue

  const rank = rankOf(a)
  const byRank = rank - rankOf(b)
  if (byRank || !rank) return byRank
  if (rank < 5) return signOf(a, b)

  const left = partsOf(a as object)
  const right = partsOf(b as object)
  for (let at = 0; at < left.length && at < right.length; at++) {
    const order = compareValues(left[at], right[at])
    if (order) return order
  }
  return left.length - right.length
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
