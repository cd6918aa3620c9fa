import type { AnyData, Query } from '../support/types.js'
import { equal, hasOwn, isObject, toArray, valueAt } from '../support/values.js'
import { isLogical, isOperators } from './match.js'
import { compareValues, isOrderUniversal } from './order.js'
import type { ParsedQuery } from './parse.js'

/** A slice of the server's answer. `limit` is `Infinity` where there is none. */
export interface Slice {
  keys: string[]
  total: number
  limit: number
  skip: number
}

/** A confirmed change to one record. `null` is a record that does not exist. */
export interface Change {
  key: string
  /** `undefined` if we do not know what the server held. */
  before: AnyData | null | undefined
  after: AnyData | null
  /** The row as it arrived, which `$select` may have trimmed. */
  heard?: AnyData
}

export interface Verdict {
  /** The page with all that is certain applied. The same object if nothing changed. */
  slice: Slice
  /**
   * `proved`: this is what the server would answer. `counted`: so it is, unless the page's total already
   * held this change. `refresh`: only the server can tell.
   */
  outcome: 'proved' | 'counted' | 'refresh'
}

type Condition = [path: string[], operator: string, operand: unknown]

function conditionsOf(filter: Query): Condition[] {
  return Object.entries(filter).flatMap(([key, value]): Condition[] =>
    isLogical(key)
      ? (value as Query[]).flatMap(conditionsOf)
      : Object.entries(isOperators(value) ? value : { $eq: value }).map((it) => [key.split('.'), ...it]),
  )
}

const isCounter = (key: string) => /^\d+$/.test(key)

/** Decides what confirmed changes do to the pages of one query. */
export function createJudge(query: ParsedQuery, idField: string) {
  const { matches, sort, compare } = query
  const conditions = conditionsOf(query.filter)
  const fields = [...conditions.map(([path]) => path[0]), ...sort.map(({ path }) => path[0])]
  const isUniversal = (a: unknown, b: unknown) => compare !== compareValues || isOrderUniversal(a, b)

  /** Whether every server agrees with our filter on this row. SQL differs on nulls; schemas coerce. */
  const isClearCut = (row: AnyData) =>
    conditions.every(([path, operator, operand]) => {
      const value = valueAt(row, path)
      if (value == null) return operand === null || !/^\$n/.test(operator)
      if (/^\$[gl]te?$/.test(operator)) return isOrderUniversal(value, operand)
      if (path[0] === idField || isObject(value)) return true
      return toArray(operand).every((it) => typeof it === typeof value || `${it}` !== `${value}`)
    })

  /** The order of two rows by the sort alone, and whether every database agrees. */
  function order(a: AnyData, b: AnyData): [order: number, isSure: boolean] {
    for (const { path, direction } of sort) {
      const [x, y] = [valueAt(a, path), valueAt(b, path)]
      const result = compare(x, y) * direction
      if (result) return [result, isUniversal(x, y)]
    }
    return [0, true]
  }

  const sortsAlike = (a: AnyData, b: AnyData) =>
    sort.every(({ path }) => equal(valueAt(a, path), valueAt(b, path)))

  /** Whether we know too little of the change to run the filter on it. */
  const isVague = ({ before, after, heard }: Change) =>
    [before, after].some((row) => row && !isClearCut(row)) ||
    (!!heard &&
      fields.some((field) => !hasOwn(heard, field) && (!before || before === heard || hasOwn(before, field))))

  /** Whether a change can alter any page of the query. */
  function matters(change: Change): boolean {
    const { before, after } = change
    if (before === undefined || isVague(change)) return true
    const was = !!before && matches(before)
    return was !== (!!after && matches(after)) || (was && !sortsAlike(before!, after!))
  }

  /** Whether the server's rows are what our filter and order would give. */
  const agreesWith = (rows: AnyData[]): boolean =>
    rows.every((row, at) => matches(row) && (!at || order(rows[at - 1], row)[0] <= 0))

  /** Where a row belongs among others. Ties go by id, as tables keep them. */
  function place(key: string, row: AnyData, keys: string[], rows: AnyData[], isNew: boolean) {
    let isSure = true
    let at = 0
    const ties: number[] = []
    rows.forEach((other, index) => {
      const [result, isUndisputed] = order(other, row)
      isSure &&= isUndisputed
      if (!result) ties.push(index)
      if (result < 0 || (!result && !(+keys[index] > +key))) at = index + 1
    })
    const tiesGoById = isCounter(key) && ties.every((index, n) => !n || +keys[index - 1] < +keys[index])
    return { at, ties, isSure: isSure && (!ties.length || tiesGoById || (isNew && !isCounter(key))) }
  }

  /**
   * A page is a window on the sorted matches. A row that stays outside it on the far side can only change
   * the total. One that enters between two of its rows pushes the last one out. Anything that shifts the
   * rows before the window, or leaves a gap in it, brings in a row that we cannot name.
   */
  function judge(slice: Slice, change: Change, rowOf: (key: string) => AnyData | undefined): Verdict {
    const { key, before, after } = change
    const { limit, skip } = slice
    const isShown = slice.keys.includes(key)
    const hasTail = skip + slice.keys.length < slice.total
    const isWhole = !skip && !hasTail
    const is = !!after && matches(after)
    const vague = isVague(change)
    // A page that holds every match is its own proof of who matched.
    const was = isShown || (isWhole ? false : before === undefined ? undefined : !!before && matches(before))

    if (!is && was === false) return { slice, outcome: vague ? 'refresh' : 'proved' }
    if (is && was && before && sortsAlike(before, after))
      return { slice, outcome: vague ? 'refresh' : 'proved' }

    const keys = slice.keys.filter((other) => other !== key)
    const rows = keys.map(rowOf) as AnyData[]
    if (rows.includes(undefined!)) return { slice, outcome: 'refresh' }
    const total = Math.max(0, slice.total + (was === undefined ? 0 : +is - +was))
    let isSure = !vague && was !== undefined

    /** Whether a row outside the window lies past its end. A count has no rows to disturb. */
    const isBeyond = (row: AnyData) => {
      const [result, isUndisputed] = rows.length ? order(rows.at(-1)!, row) : [0, false]
      return !limit || (result < 0 && isUndisputed)
    }
    // Without a skip, a match outside the window can only have been past its end.
    if (was && !isShown && skip) isSure &&= isBeyond(before!)

    let isPlaced = false
    if (is && limit) {
      const { at, ties, isSure: isPlaceSure } = place(key, after, keys, rows, before === null)
      const keepsPlace = isShown && at === slice.keys.indexOf(key)
      const mayBeEarlier = !!skip && (!at || ties.includes(0))
      const mayBeLater = hasTail && (at === keys.length || ties.includes(keys.length - 1))
      isPlaced = keepsPlace || (!(skip && !at) && !(hasTail && at === keys.length))
      isSure &&= isPlaceSure && !mayBeEarlier && !(mayBeLater && (isShown || !isBeyond(after)))
      if (isPlaced) keys.splice(at, 0, key)
    } else if (isShown && hasTail) isSure = false

    const next = { ...slice, keys: keys.slice(0, limit), total }
    const isCounted = !isWhole && !isShown && !isPlaced
    return {
      slice: equal(next, slice) ? slice : next,
      outcome: !isSure ? 'refresh' : isCounted && total !== slice.total ? 'counted' : 'proved',
    }
  }

  return { fields, matches, matters, agreesWith, judge, order }
}

export type Judge = ReturnType<typeof createJudge>
