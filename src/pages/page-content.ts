/** What a page shows, and how changes alter it. It makes no request. */
import { shallowRef } from 'vue'
import type { Evidence } from '../query/databases/evidence.js'
import { keyOfId } from '../query/key.js'
import {
  explainsAbsence,
  hasTail,
  judge,
  judgeBlindly,
  matters,
  type Change,
  type Slice,
  type Verdict,
} from '../query/page.js'
import { skipOf } from '../query/parse.js'
import type { Entry } from '../records/entry.js'
import { confirmedOf } from '../records/layers.js'
import type { AnyData, Id } from '../support/types.js'
import type { PageState, QueryInfo } from '../sync/reads/pagination.js'
import type { Fetched } from './fetch-page.js'
import type { PageContext, PageSpec } from './page-context.js'
import type { UnderstoodQuery } from './understand-query.js'

/** An answer, kept right by the changes since. */
export interface PageAnswer {
  slice: Slice
  /** The page size, which for an infinite list is the size of one step. */
  size: number
  queriedAt: number
  /** The rows that the store cannot hold, by their keys in the slice. */
  rowsWithoutId?: Record<string, AnyData>
}

/** What a store's pages have learned of its server. */
export interface Lessons {
  evidence: Evidence
  /** The queries whose recheck has shown that we judged an event wrongly. They ask after each event. */
  misjudged: Set<string>
}

/** SQL adapters read the rows and the total in two queries, and a write may fall between. */
function totalContradictsRows({ slice, size }: PageAnswer): boolean {
  const { length } = slice.keys
  return hasTail(slice) ? length < size : length > 0 && slice.skip + length > slice.total
}

export function createPageContent(
  { records, pagination, isRemoved }: PageContext,
  spec: PageSpec,
  info: QueryInfo,
  understood: UnderstoodQuery,
  { misjudged }: Lessons,
) {
  const answer = shallowRef<PageAnswer>()
  /** The server has answered in a way that no database explains. */
  let isContradicted = false
  /** The server has answered with a row that the filter excludes, so a hook rewrites that filter. */
  let isFilterRewritten = false
  let hasUnrememberedChanges = false

  /** The query, while changes may be merged by it. */
  function queryToMergeBy() {
    if (answer.value?.rowsWithoutId || misjudged.has(info.queryId)) return undefined
    const isTrusted = spec.realtime ? spec.realtime === 'merge' : understood.isComplete && !isContradicted
    return isTrusted ? understood.query : undefined
  }

  function rowOf(key: string): AnyData | undefined {
    const entry = records.get(key)
    return entry && confirmedOf(entry)
  }

  function show({ slice, ...rest }: PageAnswer) {
    answer.value = { slice: spec.infinite ? { ...slice, limit: Infinity } : slice, ...rest }
  }

  function setSlice(slice: Slice) {
    if (slice !== answer.value!.slice) answer.value = { ...answer.value!, slice }
  }

  /** A row that came by an event, from storage or from a server render was not fetched with the page's route. */
  function noteRoute(entry: Entry | undefined) {
    if (entry && spec.params.route) entry.route ??= spec.params.route
  }

  function verdictOn(change: Change): Verdict {
    const query = queryToMergeBy()
    const { slice } = answer.value!
    return query ? judge(query, slice, change, rowOf) : judgeBlindly(slice, change, 'not-merging')
  }

  /** Applies what is certain of a change. */
  function apply(change: Change): Verdict {
    const wasInconsistent = totalContradictsRows(answer.value!)
    const verdict = verdictOn(change)
    setSlice(verdict.slice)
    if (spec.params.route && verdict.slice.keys.includes(change.key)) noteRoute(records.get(change.key))
    return wasInconsistent ? { ...verdict, outcome: 'refresh', reason: 'total-contradicts-rows' } : verdict
  }

  /** Shows the server's answer. `missed` came while it was out, so it may or may not hold them. */
  function accept({ slice, rowsWithoutId }: Fetched, missed: Change[]): void {
    const changedKeys = new Set(missed.map(({ key }) => key))
    const rows = slice.keys.filter((key) => !changedKeys.has(key)).flatMap<AnyData>((key) => rowOf(key) ?? [])
    const { query, isComplete } = understood
    isContradicted ||= !query || query.contradicts(rows)
    isFilterRewritten ||= !!query && rows.some(query.excludesForGood)
    if (isComplete && !isContradicted) query?.learnFrom(rows)

    const size = (spec.infinite && answer.value?.size) || slice.limit
    show({ slice, size, queriedAt: Date.now(), rowsWithoutId })
    for (const change of missed) {
      const verdict = verdictOn(change)
      // The new total may hold it already.
      if (verdict.outcome !== 'counted') setSlice(verdict.slice)
    }
  }

  /** Writes the page to the `pagination` state. Of an infinite list, that keeps the first step. */
  function remember(): void {
    const { slice, size, queriedAt, rowsWithoutId } = answer.value!
    const ids = slice.keys.slice(0, size).map((key) => (records.get(key)?.id ?? key) as Id)
    const page = { ids, limit: size < Infinity ? size : undefined, isBare: slice.isBare, queriedAt }
    pagination.record(info, slice.total, rowsWithoutId ? { ...page, rowsWithoutId } : page)
  }

  function flush(): void {
    if (hasUnrememberedChanges && answer.value) remember()
    hasUnrememberedChanges = false
  }

  /** Shows a page from `pagination`, if the store still has those of its rows that exist. */
  function recall({ ids, limit = Infinity, isBare, queriedAt, rowsWithoutId }: PageState): void {
    const keys = ids.map(keyOfId).filter((key) => !isRemoved(key))
    const entries = keys.filter((key) => !rowsWithoutId?.[key]).map((key) => records.get(key))
    if (!entries.every((entry) => entry !== undefined)) return
    for (const entry of entries) noteRoute(records.hydrate(entry))
    const skip = skipOf(info.query)
    const total = isBare ? skip + keys.length : pagination.queryOf(info)!.total
    const slice = { keys, total, limit, skip, isBare, isOpenEnded: isBare && ids.length >= limit }
    show({ slice, size: limit, queriedAt, rowsWithoutId })
  }

  return {
    answer,
    apply,
    accept,
    recall,
    remember,
    flush,
    isMerging: (): boolean => !!queryToMergeBy(),

    /** Remembers the page once for a whole batch of events. */
    rememberSoon(): void {
      if (!hasUnrememberedChanges) queueMicrotask(flush)
      hasUnrememberedChanges = true
    },

    /** Whether a row, as the server sent it, shows by `immutableFields` that it never was or will be a match. */
    isUnrelated: (row: AnyData | undefined): boolean =>
      !!row && !isFilterRewritten && !!understood.query?.excludesForGood(row),

    isAffectedBy(change: Change): boolean {
      const query = queryToMergeBy()
      return !query || matters(query, change)
    },

    /** Whether the query tells why a stored record is not on the page. */
    explainsAbsenceOf(key: string): boolean {
      const { query, isComplete } = understood
      return !!query && isComplete && explainsAbsence(query, answer.value!.slice, rowOf(key)!, rowOf)
    },
  }
}
