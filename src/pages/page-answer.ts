import { shallowRef } from 'vue'
import type { Remote } from '../engine/remote.js'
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
import { confirmedOf } from '../records/layers.js'
import type { AnyData, Id } from '../support/types.js'
import type { PageState, QueryInfo } from '../sync/reads/pagination.js'
import type { Fetched } from './fetch-page.js'
import type { PageSpec } from './page.js'
import type { PageRules } from './page-rules.js'

/** An answer, kept right by the changes since. */
export interface PageAnswer {
  slice: Slice
  /** The page size, which for an infinite list is the size of one step. */
  size: number
  queriedAt: number
  /** The rows that the store cannot hold, by their keys in the slice. */
  rowsWithoutId?: Record<string, AnyData>
}

/** Whether rows and total disagree. SQL adapters read them in two queries, and a write may fall between. */
function isAtOdds({ slice, size }: PageAnswer): boolean {
  const { length } = slice.keys
  return hasTail(slice) ? length < size : length > 0 && slice.skip + length > slice.total
}

/** What a page shows, and how changes alter it. It makes no request. */
export function createPageAnswer(
  remote: Remote,
  info: QueryInfo,
  rules: PageRules,
  spec: PageSpec,
  misjudged: Set<string>,
) {
  const { reconciler, pagination } = remote
  const { records } = remote.local
  const answer = shallowRef<PageAnswer>()
  /** The server has answered in a way that no database explains. */
  let hasDisagreed = false
  let isUnremembered = false

  /** The query, while changes may be merged by it. */
  function mergeable() {
    if (answer.value?.rowsWithoutId || misjudged.has(info.queryId)) return undefined
    const isTrusted = spec.realtime ? spec.realtime === 'merge' : !rules.isOpaque && !hasDisagreed
    return isTrusted ? rules.query : undefined
  }

  function rowOf(key: string): AnyData | undefined {
    const entry = records.get(key)
    return entry && confirmedOf(entry)
  }

  function show({ slice, ...rest }: PageAnswer) {
    answer.value = { slice: spec.infinite ? { ...slice, limit: Infinity } : slice, ...rest }
  }

  function verdictOn(change: Change): Verdict {
    const query = mergeable()
    const { slice } = answer.value!
    return query ? judge(query, slice, change, rowOf) : judgeBlindly(slice, change)
  }

  function setSlice(slice: Slice) {
    if (slice !== answer.value!.slice) answer.value = { ...answer.value!, slice }
  }

  /** Writes it to `pagination`. Of an infinite list, that keeps the first step. */
  function remember(): void {
    const { slice, size, queriedAt, rowsWithoutId } = answer.value!
    const ids = slice.keys.slice(0, size).map((key) => (records.get(key)?.id ?? key) as Id)
    const limit = size < Infinity ? size : undefined
    pagination.record(info, slice.total, {
      ids,
      limit,
      isBare: slice.isBare,
      queriedAt,
      ...(rowsWithoutId && { rowsWithoutId }),
    })
  }

  function flush(): void {
    if (isUnremembered && answer.value) remember()
    isUnremembered = false
  }

  return {
    answer,
    isMerging: (): boolean => !!mergeable(),

    isAffectedBy(change: Change): boolean {
      const query = mergeable()
      return !query || matters(query, change)
    },

    /** Applies what is certain of a change. */
    apply(change: Change): Verdict['outcome'] {
      const wasAtOdds = isAtOdds(answer.value!)
      const { slice, outcome } = verdictOn(change)
      setSlice(slice)
      return wasAtOdds ? 'refresh' : outcome
    },

    /** Shows the server's answer. `missed` came while it was out, so it may or may not hold them. */
    accept({ slice, rowsWithoutId }: Fetched, missed: Change[]): void {
      const unsettled = new Set(missed.map(({ key }) => key))
      const rows = slice.keys.flatMap<AnyData>((key) => (unsettled.has(key) ? [] : (rowOf(key) ?? [])))
      hasDisagreed ||= !rules.query || rules.query.contradicts(rows)
      if (!hasDisagreed && !rules.isOpaque) rules.query!.learnFrom(rows)
      const size = (spec.infinite && answer.value?.size) || slice.limit
      show({ slice, size, queriedAt: Date.now(), rowsWithoutId })
      for (const change of missed) {
        const verdict = verdictOn(change)
        if (verdict.outcome !== 'counted') setSlice(verdict.slice)
      }
    },

    remember,
    flush,

    /** Whether the query tells why a stored record is not on the page. */
    explainsAbsenceOf(key: string): boolean {
      const [query, row] = [rules.query, rowOf(key)]
      return !row || (!!query && !rules.isOpaque && explainsAbsence(query, answer.value!.slice, row, rowOf))
    },

    /** Remembers it once for a whole batch of events. */
    rememberSoon(): void {
      if (!isUnremembered) queueMicrotask(flush)
      isUnremembered = true
    },

    /** Shows a page from `pagination`, if the store still has those of its rows that exist. */
    recall({ ids, limit = Infinity, isBare, queriedAt, rowsWithoutId }: PageState): void {
      const keys = ids.map(keyOfId).filter((key) => !reconciler.tombstones.has(key))
      const entries = keys.filter((key) => !rowsWithoutId?.[key]).map((key) => records.get(key))
      if (!entries.every((entry) => entry !== undefined)) return
      for (const entry of entries) records.hydrate(entry)
      const skip = skipOf(info.query)
      const total = isBare ? skip + keys.length : pagination.queryOf(info)!.total
      const slice = { keys, total, limit, skip, isBare, isOpenEnded: isBare && ids.length >= limit }
      show({ slice, size: limit, queriedAt, rowsWithoutId })
    },
  }
}
