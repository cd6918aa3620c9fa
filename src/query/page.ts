import { isEquivalent } from '../support/equivalence.js'
import type { AnyData } from '../support/types.js'
import { equal, hasOwn } from '../support/values.js'
import type { PageQuery } from './page-query.js'

/** A slice of the server's answer. `limit` is `Infinity` where there is none. */
export interface Slice {
  keys: string[]
  total: number
  limit: number
  skip: number
  /** The server gave no total, so ours counts only the rows up to the end of the slice. */
  isBare?: boolean
  /** It is bare and filled its limit, so rows may follow that the total does not count. */
  isOpenEnded?: boolean
}

/** A confirmed change to one record. `null` is a record that does not exist. */
export interface Change {
  key: string
  /** `undefined` if we do not know what the server held. */
  before: AnyData | null | undefined
  after: AnyData | null
  /** The row as it arrived, which `$select` may have trimmed. */
  received?: AnyData
  /** The row that a removal came with. A soft delete shows in it. */
  removedRow?: AnyData
  /** Whether `before` or `after` may not show a field as the server has it. */
  isInDoubt?(field: string): boolean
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

/** Where a row is: not among the matches, ahead of the page, on it, or in the tail that follows it. */
type Region = 'out' | 'head' | 'page' | 'tail' | 'unknown'

type RowOf = (key: string) => AnyData | undefined

export const hasTail = (slice: Slice): boolean =>
  !!slice.isOpenEnded || slice.skip + slice.keys.length < slice.total

/** Whether the page holds every match. */
export const isWhole = (slice: Slice): boolean => !slice.skip && !hasTail(slice)

/** Whether some of these fields are in doubt, or did not arrive though we cannot tell that the record has none. */
const lacks = (fields: string[], { before, received, isInDoubt }: Change) =>
  fields.some(
    (field) =>
      isInDoubt?.(field) ||
      (received && !hasOwn(received, field) && (!before || before === received || hasOwn(before, field))),
  )

/** Whether a record matches, or `undefined` if the server may see that otherwise. */
function isMember(query: PageQuery, row: AnyData | null | undefined, change: Change): boolean | undefined {
  if (row === null) return false
  return row && !lacks(query.filterFields, change) ? query.matches(row) : undefined
}

/**
 * A service with soft deletes announces a removal and keeps the row, so a trash list gains it. Only a row that we
 * had, and that is removed unchanged, is surely gone.
 */
function mayOutliveRemoval(query: PageQuery, { before, received, removedRow }: Change): boolean {
  if (!removedRow) return false
  const wasKnown = !!before && before !== received
  if (wasKnown && isEquivalent({ ...before, ...removedRow }, before)) return false
  return query.matches({ ...before, ...removedRow }) !== false
}

/** Whether a change can alter any page of the query. */
export function matters(query: PageQuery, change: Change): boolean {
  const { before, after } = change
  if (mayOutliveRemoval(query, change)) return true
  const isAlike = before && after && query.filtersAlike(before, after) && query.sortsAlike(before, after)
  if (isAlike && !lacks(query.fields, change)) return false
  return isMember(query, before, change) !== false || isMember(query, after, change) !== false
}

/** Where a match lies, judged by the rows that stood at the ends of the page before the change. */
function regionOf(query: PageQuery, slice: Slice, row: AnyData, rowOf: RowOf): Region {
  if (!slice.limit) return 'tail'
  const [first, last] = [slice.keys[0], slice.keys.at(-1)].map((key) =>
    key === undefined ? key : rowOf(key),
  )
  const isPastHead = !slice.skip || query.precedes(first, row)
  const isShortOfTail = !hasTail(slice) || query.precedes(row, last)
  if (isPastHead && isShortOfTail) return 'page'
  if (slice.skip && query.precedes(row, first)) return 'head'
  return hasTail(slice) && query.precedes(last, row) ? 'tail' : 'unknown'
}

/** The place of a row among the others. The server has ordered those, so its two neighbours settle it. */
function placeOf(query: PageQuery, row: AnyData, others: AnyData[]) {
  const at =
    others.findLastIndex((other) => (query.order(other, row) ?? query.orderLocally(other, row)) <= 0) + 1
  const followsPrevious = at === 0 || query.precedes(others[at - 1], row)
  const precedesNext = at === others.length || query.precedes(row, others[at])
  return { at, isSure: followsPrevious && precedesNext && !query.contradicts(others) }
}

/** Whether the record of a change was a match that the page does not show, and where. */
function originOf(query: PageQuery, slice: Slice, change: Change, rowOf: RowOf) {
  const { after, received } = change
  const isUnknownPatch = change.before === undefined && !!after && !!received
  // A page that holds every match is its own proof of who matched.
  if (isWhole(slice) && !change.before) return { was: false, from: 'out' as Region }
  const before = isUnknownPatch && query.hasFixedOrder() ? after : change.before
  const was = isMember(query, isUnknownPatch && query.hasFixedMembers() ? after : before, change)
  if (was === false) return { was, from: 'out' as Region }

  const region =
    was && before && !lacks(query.fields, change) ? regionOf(query, slice, before, rowOf) : 'unknown'
  // It should have been on the page, so either the answer is ahead of this change or the server knows better.
  if (region === 'page')
    return { was: undefined, from: (isWhole(slice) && !after ? 'out' : 'unknown') as Region }
  return { was, from: slice.skip ? region : isWhole(slice) ? 'out' : 'tail' }
}

/** Without the query, all that is certain is that a removed row is off the page for now. */
export function judgeBlindly(slice: Slice, { key, after }: Change): Verdict {
  if (after || !slice.keys.includes(key)) return { slice, outcome: 'refresh' }
  const keys = slice.keys.filter((other) => other !== key)
  return { slice: { ...slice, keys, total: slice.total - 1 }, outcome: 'refresh' }
}

/** Whether the query explains why a row is not on a page: it does not match, or lies before or after it. */
export function explainsAbsence(query: PageQuery, slice: Slice, row: AnyData, rowOf: RowOf): boolean {
  return query.matches(row) === false || ['head', 'tail'].includes(regionOf(query, slice, row, rowOf))
}

/**
 * What a confirmed change does to a page.
 *
 * A page is a window on the sorted matches. A row that stays outside it, on the same side, can only change
 * the total. One that enters between two of its rows pushes the last one out. Anything that shifts the rows
 * ahead of the window, or leaves a gap in it, brings in a row that we cannot name.
 */
export function judge(query: PageQuery, slice: Slice, change: Change, rowOf: RowOf): Verdict {
  const { key, before, after } = change
  const isShown = slice.keys.includes(key)
  const rowBefore: RowOf = (other) => (other === key ? (before ?? undefined) : rowOf(other))
  const origin = isShown ? { was: true, from: 'page' } : originOf(query, slice, change, rowBefore)
  const { from } = origin
  if (!matters(query, change)) {
    const isMissing = !isShown && origin.was === undefined && !!isMember(query, after, change)
    return { slice, outcome: isMissing ? 'refresh' : 'proved' }
  }

  if (mayOutliveRemoval(query, change)) return judgeBlindly(slice, change)

  const was = from === 'out' ? false : origin.was
  // The server has shown that the row matches, so it still does if what the filter reads is unchanged.
  const isStillShown = isShown && !!before && !!after && query.filtersAlike(before, after)
  const is = isStillShown || isMember(query, after, change)
  if (is === undefined || (is && lacks(query.fields, change))) return { slice, outcome: 'refresh' }
  if (is && isShown && before && query.sortsAlike(before, after!)) return { slice, outcome: 'proved' }
  const to = is ? regionOf(query, slice, after!, rowBefore) : 'out'

  const keys = slice.keys.filter((other) => other !== key)
  const leavesGap = isShown && to !== 'page' && hasTail(slice)
  const shiftsHead = (from === 'head') !== (to === 'head')
  const isTotalKnown = was !== undefined || !!slice.isBare
  let isSure = isTotalKnown && from !== 'unknown' && to !== 'unknown' && !leavesGap && !shiftsHead

  // A shown row that moves past an end may still be the row at that end, so it stays until the server says.
  if (to === 'page' || (is && isShown)) {
    const rows = keys.flatMap<AnyData>((other) => rowOf(other) ?? [])
    if (rows.length < keys.length) return { slice, outcome: 'refresh' }
    const place = placeOf(query, after!, rows)
    keys.splice(isShown && !place.isSure ? slice.keys.indexOf(key) : place.at, 0, key)
    isSure &&= place.isSure
  }

  const next = { ...slice, keys: keys.slice(0, slice.limit) }
  if (slice.isBare) {
    next.total = slice.skip + next.keys.length
    next.isOpenEnded ||= keys.length > slice.limit
  } else if (was !== undefined) next.total = Math.max(0, slice.total + +is - +was)

  const isCounted = next.total !== slice.total && !isShown && to !== 'page' && !isWhole(slice)
  return {
    slice: equal(next, slice) ? slice : next,
    outcome: !isSure ? 'refresh' : isCounted ? 'counted' : 'proved',
  }
}
