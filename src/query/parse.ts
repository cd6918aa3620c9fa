import { hasOwn, isEmpty, mapValues } from '../support/objects.js'
import type { AnyData, Query } from '../support/types.js'
import type { Untyped } from '../support/untyped-types.js'
import { isStruct } from '../support/value-kinds.js'
import { cleanQuery, refuse } from './clean.js'
import { compileFilter, isLogical, OPERATORS, type Matcher } from './match.js'
import { compareValues, type Compare, type SortField } from './order.js'

/** A query key that works on the whole list, as a fuzzy search does. */
export interface CustomFilter {
  /** The key in the query, such as `$fuzzy`. */
  key: string
  /** Returns the records to keep. Their order stands unless the query has a `$sort`. */
  operator(items: Untyped[], value: Untyped, query: Query): Untyped[]
}

/** How a store reads queries. */
export interface QueryOptions {
  /** The field that identifies a record. Default `id`. */
  idField?: string
  /** `$` keys that only the server understands. The store ignores them instead of throwing. */
  whitelist?: string[]
  /** Keys, with or without `$`, that go to the server and that the store ignores. */
  paramsForServer?: string[]
  /** Fields that never change, such as `projectId`. A row that differs from a page's filter in one costs it no request. */
  immutableFields?: string[]
  /** More sift operations, by their `$` name. */
  customSiftOperators?: AnyData
  /** Query keys that work on the whole list. */
  customFilters?: CustomFilter[]
  /** Orders two values of a sorted field, for a database with another collation. */
  compare?(a: unknown, b: unknown): number
}

export interface ParsedQuery {
  /** The conditions that the store runs. */
  filter: Query
  matches: Matcher
  sort: SortField[]
  compare: Compare
  /** The keys left to the server. */
  ignored: string[]
  customFilters: CustomFilter[]
}

/** A `$limit` or `$skip` as people type it. `undefined` stands for none. */
export function toCount(value: unknown, name: string): number | undefined {
  if (value == null || value === '') return
  const count = Math.trunc(Number(value))
  if (isNaN(count)) refuse(`${name} is "${value}". Give it a number.`)
  return count < 0 || count === Infinity ? undefined : count
}

/** Where a query's page starts. It never throws, and so also serves a query that has not been checked. */
export const skipOf = (query: Query | undefined): number => Math.max(0, Math.trunc(Number(query?.$skip)) || 0)

function parseSort(sort: unknown): SortField[] {
  const advice = 'Write $sort as { field: 1 } or { field: -1 }.'
  if (sort != null && !isStruct(sort)) refuse(`$sort is no object. ${advice}`)
  return Object.entries(sort ?? {}).map(([key, value]) => ({
    path: key.split('.'),
    direction: Math.sign(Number(value)) || refuse(`$sort.${key} is "${value}". ${advice}`),
  }))
}

/** Checks and compiles a query, apart from its paging. */
export function parseQuery(query: unknown, options: QueryOptions): ParsedQuery {
  const { whitelist, paramsForServer, customSiftOperators = {} } = options
  const { $sort, $limit, $skip, $select, ...conditions } = cleanQuery(query)
  const ignored: string[] = []
  const customFilters = (options.customFilters ?? []).filter(({ key }) => hasOwn(conditions, key))
  for (const { key } of customFilters) delete conditions[key]

  function isForServer(key: string, isField: boolean) {
    if ((isField || key[0] === '$') && paramsForServer?.includes(key)) return true
    if (key[0] !== '$' || hasOwn(OPERATORS, key) || hasOwn(customSiftOperators, key)) return false
    if (key === '$where')
      refuse('$where would run code. Use other operators, or add one to customSiftOperators.')
    if (whitelist?.includes(key)) return true
    refuse(
      `Unknown query operator ${key}. If the server handles it, add it to whitelist or paramsForServer; ` +
        'to run it in the store, add it to customSiftOperators.',
    )
  }

  function keepKnown(node: Query, isBranch: boolean): Query {
    const kept = mapValues(node, (value, key) => {
      if (isForServer(key, isBranch)) {
        ignored.push(key)
        return undefined
      }
      if (isLogical(key)) {
        if (!Array.isArray(value) || !value.every(isStruct)) refuse(`${key} takes an array of queries.`)
        if (key !== '$nor') return value.map((branch) => keepKnown(branch, isBranch))
        // Ignoring a key must widen a query, and a branch of $nor that lost one would exclude more.
        const whole = value.flatMap((branch) => {
          const before = ignored.length
          const known = keepKnown(branch, isBranch)
          return ignored.length === before ? [known] : []
        })
        return whole.length ? whole : undefined
      }
      if (!isStruct(value) || isEmpty(value) || hasOwn(customSiftOperators, key)) return value
      const condition = keepKnown(value, false)
      return isEmpty(condition) ? undefined : condition
    })
    for (const key in kept) if (kept[key] === undefined) delete kept[key]
    return kept
  }

  const filter = keepKnown(conditions, true)
  const sort = parseSort($sort)
  try {
    const matches = compileFilter(filter, options.idField ?? 'id', customSiftOperators)
    return { filter, matches, sort, compare: options.compare ?? compareValues, ignored, customFilters }
  } catch (error) {
    refuse(`The query cannot be run: ${(error as Error).message}`)
  }
}
