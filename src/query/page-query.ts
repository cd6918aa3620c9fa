import { equal } from '../support/equal.js'
import { toArray, valueAt } from '../support/objects.js'
import type { AnyData, Query } from '../support/types.js'
import type { Evidence } from './databases/evidence.js'
import { compileServerFilter } from './databases/server-filter.js'
import { compileServerOrder } from './databases/server-order.js'
import { compileExclusion, isImmutable } from './exclusion.js'
import { compileFilter, isLogical } from './match.js'
import { compareRows } from './order.js'
import type { ParsedQuery, QueryOptions } from './parse.js'

/** An answer teaches all that it can within its first rows. */
const ROWS_TO_LEARN_FROM = 50

function pathsOf(filter: Query): string[][] {
  return Object.entries(filter).flatMap(([key, condition]) =>
    isLogical(key) ? (condition as Query[]).flatMap(pathsOf) : [key.split('.')],
  )
}

/** The value at a path, or the first array on the way to it. */
function valueOrArrayAt(row: AnyData, path: string[]): unknown {
  let value: unknown = row
  for (const key of path) if (!Array.isArray(value)) value = valueAt(value, [key])
  return value
}

const areEqualAt = (paths: string[][], a: AnyData, b: AnyData) =>
  paths.every((path) => equal(valueOrArrayAt(a, path), valueOrArrayAt(b, path)))

/** What we can tell of rows under a query that a server runs, on a database whose rules we do not know. */
export function createPageQuery(parsed: ParsedQuery, options: QueryOptions, evidence: Evidence) {
  const idField = () => options.idField ?? 'id'
  const compileLocally = (filter: Query) => compileFilter(filter, idField(), options.customSiftOperators)
  const filter = compileServerFilter(parsed.filter, evidence, compileLocally)
  const order = compileServerOrder(parsed.sort, parsed.compare, evidence)
  const filterPaths = pathsOf(parsed.filter)
  const sortPaths = parsed.sort.map(({ path }) => path)
  const filterFields = filterPaths.map(([field]) => field)
  const fields = [...filterFields, ...sortPaths.map(([field]) => field)]

  const immutableFields = toArray(options.immutableFields ?? [])
  const isFixed = (path: string[]) => path[0] === idField() || isImmutable(path.join('.'), immutableFields)

  const excludes = compileExclusion(parsed.filter, (part) =>
    compileServerFilter(part, evidence, compileLocally),
  )

  // An operator in a field's place, such as `$not`, reads the whole row.
  const readsWholeRow = filterFields.some((field) => field[0] === '$')
  const filtersAlike = (a: AnyData, b: AnyData): boolean =>
    areEqualAt(filterPaths, a, b) && (!readsWholeRow || parsed.matches(a) === parsed.matches(b))

  return {
    /** The top-level fields that the filter reads. */
    filterFields,
    /** The top-level fields that the filter and the sort read. */
    fields,
    /** Whether the row matches on the server, or `undefined` if databases differ. */
    matches: filter.matches,
    /** The server's order of two rows: 0 for a tie, or `undefined` if databases differ. */
    order: order.compare,
    /** The store's own view, for records that the server has not judged. */
    matchesLocally: parsed.matches,
    orderLocally: (a: AnyData, b: AnyData): number => compareRows(a, b, parsed),

    /** Whether no patch can move a row into or out of the filter. */
    hasFixedMembers: (): boolean => filterPaths.every(isFixed),
    /** Whether no patch can move a row at all. */
    hasFixedOrder: (): boolean => filterPaths.every(isFixed) && sortPaths.every(isFixed),
    /** Whether a row differs from the filter in a field that never changes. */
    excludesForGood: (row: AnyData): boolean => excludes(row, (path) => isImmutable(path, immutableFields)),
    /** Whether a row differs from the filter in a field other than these. */
    excludesApartFrom: (row: AnyData, fields: string[]): boolean =>
      excludes(row, (path) => !fields.includes(path.split('.')[0])),

    /** Whether one row comes before another on every database. */
    precedes: (a: AnyData | null | undefined, b: AnyData | null | undefined): boolean =>
      !!a && !!b && (order.compare(a, b) ?? 0) < 0,

    /** Whether the filter cannot tell two rows apart. */
    filtersAlike,
    /** Whether the sort cannot tell two rows apart. */
    sortsAlike: (a: AnyData, b: AnyData): boolean => areEqualAt(sortPaths, a, b),

    /** Whether no database would answer with these rows, in this order. */
    contradicts: (rows: AnyData[]): boolean =>
      rows.some(
        (row, at) => filter.matches(row) === false || (at > 0 && order.compare(rows[at - 1], row)! > 0),
      ),

    /** Takes the rows of an answer as evidence of how this database reads the query. */
    learnFrom(rows: AnyData[]): void {
      rows.slice(0, ROWS_TO_LEARN_FROM).forEach((row, at) => {
        filter.learnFrom(row)
        if (at > 0) order.learnFrom(rows[at - 1], row)
      })
    },
  }
}

export type PageQuery = ReturnType<typeof createPageQuery>
