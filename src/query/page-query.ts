import type { AnyData, Query } from '../support/types.js'
import { equal, hasOwnText, isContainer, isObject, toArray, valueAt } from '../support/values.js'
import { isLogical, isOperators } from './match.js'
import { compareValues, isOrderUniversal } from './order.js'
import type { ParsedQuery } from './parse.js'

type Condition = [path: string[], operator: string, operand: unknown]

function conditionsOf(filter: Query): Condition[] {
  return Object.entries(filter).flatMap(([key, value]): Condition[] =>
    isLogical(key)
      ? (value as Query[]).flatMap(conditionsOf)
      : Object.entries(isOperators(value) ? value : { $eq: value }).map((it) => [key.split('.'), ...it]),
  )
}

/** A server may coerce an operand to the value's type, and may filter by an id that it then populates. */
function isComparable(value: unknown, operand: unknown, isEquality: boolean): boolean {
  if (!isObject(value)) return typeof operand === typeof value || String(operand) !== String(value)
  return !isEquality || hasOwnText(value) || operand == null || isContainer(operand)
}

/** What we can tell of rows under a query that a server runs, on a database whose rules we do not know. */
export function createPageQuery({ filter, matches, sort, compare }: ParsedQuery, idField: string) {
  const conditions = conditionsOf(filter)
  const filterFields = conditions.map(([path]) => path[0])
  const paths = [...conditions.map(([path]) => path), ...sort.map(({ path }) => path)]

  /** Whether every server agrees with our filter on this row. SQL differs on nulls; schemas coerce. */
  const isClearCut = (row: AnyData): boolean =>
    conditions.every(([path, operator, operand]) => {
      const value = valueAt(row, path)
      if (value == null)
        return operand === null || !(/^\$n/.test(operator) || toArray<unknown>(operand).includes(null))
      if (/^\$[gl]te?$/.test(operator)) return isOrderUniversal(value, operand)
      if (path[0] === idField) return true
      const isEquality = /^\$(eq|ne|in|nin|all)$/.test(operator)
      return toArray(value).every((item) =>
        toArray(operand).every((it) => isComparable(item, it, isEquality)),
      )
    })

  /** The order of two rows by the sort alone, and whether every database agrees. */
  function order(a: AnyData, b: AnyData): [order: number, isSure: boolean] {
    for (const { path, direction } of sort) {
      const [x, y] = [valueAt(a, path), valueAt(b, path)]
      const result = compare(x, y) * direction
      if (result) return [result, compare !== compareValues || isOrderUniversal(x, y)]
    }
    return [0, true]
  }

  return {
    matches,
    isClearCut,
    order,
    /** The top-level fields that the filter reads. */
    filterFields,
    /** The top-level fields that the filter and the sort read. */
    fields: paths.map(([field]) => field),
    /** Whether no patch can move a row into or out of the filter. */
    hasFixedMembers: filterFields.every((field) => field === idField),
    /** Whether no patch can move a row at all. */
    hasFixedOrder: paths.every(([field]) => field === idField),

    /** Whether one row comes before another on every database. */
    precedes(a: AnyData | null | undefined, b: AnyData | null | undefined): boolean {
      const [result, isSure] = a && b ? order(a, b) : [0, false]
      return result < 0 && isSure
    },

    /** Whether the query cannot tell two rows apart. */
    areAlike: (a: AnyData, b: AnyData): boolean =>
      paths.every((path) => equal(valueAt(a, path), valueAt(b, path))) && matches(a) === matches(b),

    /** Whether rows are what our filter and order would give. */
    agreesWith: (rows: AnyData[]): boolean =>
      rows.every((row, at) => matches(row) && (!at || order(rows[at - 1], row)[0] <= 0)),
  }
}

export type PageQuery = ReturnType<typeof createPageQuery>
