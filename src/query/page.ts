/** What one change to a record does to a page of the server's answer, as far as that is certain. */
import { equal } from '../support/equal.js'
import { isEquivalent } from '../support/equivalence.js'
import { hasOwn } from '../support/objects.js'
import type { AnyData } from '../support/types.js'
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
  /** The only fields of `received` that the write has set, where the server says. */
  setFields?: string[]
  /** The row that a removal came with. A soft delete shows in it. */
  removedRow?: AnyData
  /** Whether `before` or `after` may not show a field as the server has it. */
  isUncertain?(field: string): boolean
}

export interface Verdict {
  /** The page with all that is certain applied. The same object if nothing changed. */
  slice: Slice
  /**
   * `proved`: this is what the server would answer. `counted`: so it is, unless the page's total already
   * held this change. `refresh`: only the server can tell.
   */
  outcome: 'proved' | 'counted' | 'refresh'
  reason: string
}

/** Where a row is: not among the matches, ahead of the page, on it, or in the tail that follows it. */
type Region = 'out' | 'head' | 'page' | 'tail' | 'unknown'

type RowOf = (key: string) => AnyData | undefined

export const hasTail = (slice: Slice): boolean =>
  !!slice.isOpenEnded || slice.skip + slice.keys.length < slice.total

/** Whether the page holds every match. */
export const isWhole = (slice: Slice): boolean => !slice.skip && !hasTail(slice)

/** Whether we may not hold some of these fields as the server does, as when `$select` has trimmed an event. */
function lacks(fields: string[], { before, received, isUncertain }: Change): boolean {
  // A record that we had, and that had no such field, is taken to have none now.
  const hadNone = (field: string) => !!before && before !== received && !hasOwn(before, field)
  return fields.some(
    (field) => isUncertain?.(field) || (received && !hasOwn(received, field) && !hadNone(field)),
  )
}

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

/** A row that we never saw stood where it stands now, if its write has set nothing that places it. */
function withInferredPast(query: PageQuery, change: Change): Change {
  const { before, after, received, setFields } = change
  if (before !== undefined || !setFields || !after || !received) return change
  const areUntouched = (fields: string[]) =>
    fields.every((it) => hasOwn(received, it) && !setFields.includes(it))
  const staysOut =
    (areUntouched(query.filterFields) || query.excludesApartFrom(received, setFields)) &&
    query.matches(after) === false
  return staysOut || areUntouched(query.fields) ? { ...change, before: after } : change
}

/** Whether a change can alter any page of the query. */
export function matters(query: PageQuery, given: Change): boolean {
  const change = withInferredPast(query, given)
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

/** Where a record was before a change. `wasMatch` is `undefined` if we cannot tell whether the total counts it. */
interface Origin {
  region: Region
  wasMatch: boolean | undefined
}

const OUTSIDE: Origin = { region: 'out', wasMatch: false }

/** The origin of a record that the page does not show. */
function originOf(query: PageQuery, slice: Slice, change: Change, rowOf: RowOf): Origin {
  const { after, received } = change
  // A page that holds every match is its own proof of who matched.
  if (isWhole(slice) && !change.before) return OUTSIDE
  // Of a row that we never had, a patch still tells the id, which may be all that the query reads.
  const isUnknownPatch = change.before === undefined && !!after && !!received
  const before = isUnknownPatch && query.hasFixedOrder() ? after : change.before
  const wasMatch = isMember(query, isUnknownPatch && query.hasFixedMembers() ? after : before, change)
  if (wasMatch === false) return OUTSIDE

  const canPlace = wasMatch && before && !lacks(query.fields, change)
  const region = canPlace ? regionOf(query, slice, before, rowOf) : 'unknown'
  // It should have been on the page, so either the answer is ahead of this change or the server knows better.
  if (region === 'page') return { region: isWhole(slice) && !after ? 'out' : 'unknown', wasMatch: undefined }
  if (slice.skip) return { region, wasMatch }
  return { region: isWhole(slice) ? 'out' : 'tail', wasMatch }
}

/** Why a move from one region to another brings in a row that we cannot name, if it does. */
function doubtAboutMove(slice: Slice, from: Region, to: Region): string | undefined {
  if (from === 'unknown') return 'former-place-unknown'
  if (to === 'unknown') return 'order-uncertain'
  if (from === 'page' && to !== 'page' && hasTail(slice)) return 'leaves-a-gap'
  return (from === 'head') === (to === 'head') ? undefined : 'shifts-earlier-rows'
}

/** The slice with other keys, and a total that is `gained` rows larger. */
function withKeys(slice: Slice, keys: string[], gained: number): Slice {
  const next = { ...slice, keys: keys.slice(0, slice.limit), total: Math.max(0, slice.total + gained) }
  if (slice.isBare) {
    next.total = slice.skip + next.keys.length
    next.isOpenEnded ||= keys.length > slice.limit
  }
  return equal(next, slice) ? slice : next
}

const refresh = (slice: Slice, reason: string): Verdict => ({ slice, outcome: 'refresh', reason })
const proved = (slice: Slice, reason: string): Verdict => ({ slice, outcome: 'proved', reason })

/** Without the query, all that is certain is that a removed row is off the page for now. */
export function judgeBlindly(slice: Slice, { key, after }: Change, reason: string): Verdict {
  if (after || !slice.keys.includes(key)) return refresh(slice, reason)
  const keys = slice.keys.filter((other) => other !== key)
  return refresh({ ...slice, keys, total: slice.total - 1 }, reason)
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
export function judge(query: PageQuery, slice: Slice, given: Change, rowOf: RowOf): Verdict {
  const change = withInferredPast(query, given)
  const { key, before, after } = change
  const isShown = slice.keys.includes(key)
  const rowBefore: RowOf = (other) => (other === key ? (before ?? undefined) : rowOf(other))
  const origin: Origin = isShown
    ? { region: 'page', wasMatch: true }
    : originOf(query, slice, change, rowBefore)
  if (!matters(query, change)) {
    const isMissing = origin.wasMatch === undefined && !!isMember(query, after, change)
    return isMissing ? refresh(slice, 'match-is-missing') : proved(slice, 'cannot-matter')
  }
  if (mayOutliveRemoval(query, change)) return judgeBlindly(slice, change, 'may-be-soft-delete')

  // The server has shown that the row matches, so it still does if what the filter reads is unchanged.
  const isStillMatch = isShown && !!before && !!after && query.filtersAlike(before, after)
  const isMatch = isStillMatch || isMember(query, after, change)
  if (isMatch === undefined) return refresh(slice, 'match-uncertain')
  if (isMatch && lacks(query.fields, change)) return refresh(slice, 'fields-missing')
  if (isMatch && isShown && before && query.sortsAlike(before, after!))
    return proved(slice, 'keeps-its-place')

  const to = isMatch ? regionOf(query, slice, after!, rowBefore) : 'out'
  const wasMatch = origin.region === 'out' ? false : origin.wasMatch
  let doubt = doubtAboutMove(slice, origin.region, to)
  if (wasMatch === undefined && !slice.isBare) doubt ??= 'former-match-unknown'

  const keys = slice.keys.filter((other) => other !== key)
  // A shown row that moves past an end may still be the row at that end, so it stays until the server says.
  if (to === 'page' || (isMatch && isShown)) {
    const rows = keys.flatMap<AnyData>((other) => rowOf(other) ?? [])
    if (rows.length < keys.length) return refresh(slice, 'rows-not-stored')
    const place = placeOf(query, after!, rows)
    keys.splice(isShown && !place.isSure ? slice.keys.indexOf(key) : place.at, 0, key)
    if (!place.isSure) doubt ??= 'order-uncertain'
  }

  const next = withKeys(slice, keys, wasMatch === undefined ? 0 : Number(isMatch) - Number(wasMatch))
  if (doubt) return refresh(next, doubt)
  const isOnlyCounted = next.total !== slice.total && !isShown && to !== 'page' && !isWhole(slice)
  return isOnlyCounted ? { slice: next, outcome: 'counted', reason: 'off-the-page' } : proved(next, 'applied')
}
