/** How the server orders two rows, whichever database it runs on. */
import { equal } from '../../support/equal.js'
import { valueAt } from '../../support/objects.js'
import type { AnyData } from '../../support/types.js'
import { compareValues, type Compare, type SortField } from '../order.js'
import type { Evidence } from './evidence.js'
import { readOrder, toScalar, type Readings } from './readings.js'

export interface ServerOrder {
  /** Negative if `a` comes first, 0 if the sort cannot tell them apart, and `undefined` if databases differ. */
  compare(a: AnyData, b: AnyData): number | undefined
  /** Takes two rows that follow each other in an answer, and rules out the readings that would swap them. */
  learnFrom(earlier: AnyData, later: AnyData): void
}

const scalarOf = (value: unknown) => (value == null ? null : toScalar(value))

function readingsOf(a: unknown, b: unknown): Readings<number> {
  const [x, y] = [scalarOf(a), scalarOf(b)]
  return x === undefined || y === undefined ? [] : readOrder(x, y)
}

function areSame(a: unknown, b: unknown): boolean {
  const scalar = scalarOf(a)
  return scalar === undefined ? equal(a, b) : scalar === scalarOf(b)
}

export function compileServerOrder(sort: SortField[], compare: Compare, evidence: Evidence): ServerOrder {
  // An app that gives its own `compare` has told us how its database sorts.
  const isGiven = compare !== compareValues

  /** The first sorted field in which two rows differ. */
  function differenceOf(a: AnyData, b: AnyData) {
    for (const { path, direction } of sort) {
      const [x, y] = [valueAt(a, path), valueAt(b, path)]
      if (isGiven ? compare(x, y) : !areSame(x, y)) return { field: path.join('.'), direction, x, y }
    }
  }

  return {
    compare(a, b) {
      const difference = differenceOf(a, b)
      if (!difference) return 0
      const { field, direction, x, y } = difference
      const order = isGiven ? compare(x, y) : evidence.agreedOn(field, readingsOf(x, y))
      // Two forms of one value tie on this field, and we do not know whether the database stored them alike.
      return order ? order * direction : undefined
    },

    learnFrom(earlier, later) {
      const difference = isGiven ? undefined : differenceOf(earlier, later)
      if (!difference) return
      const { field, direction, x, y } = difference
      evidence.ruleOut(field, readingsOf(x, y), (order) => order * direction > 0)
      for (const value of [x, y]) if (typeof value === 'string') evidence.noteSorted(field, value)
    },
  }
}
