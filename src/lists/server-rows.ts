/** The records of a list that shows a page of the server's answer. */
import { computed, type ComputedRef } from 'vue'
import type { Page } from '../pages/page.js'
import { keyOfId } from '../query/key.js'
import { skipOf } from '../query/parse.js'
import { sameOr } from '../support/reactivity.js'
import type { AnyData, Id } from '../support/types.js'
import { pagesOf } from '../sync/reads/pagination.js'
import { useEagerRows } from './eager-rows.js'
import type { AnsweredQuery } from './find-types.js'
import type { ListParams } from './list-params.js'

export function useServerRows(input: ListParams, shown: ComputedRef<Page | undefined>) {
  const { engine, params } = input
  const rowsWithoutId = computed(() => shown.value?.answer.value?.rowsWithoutId)
  const recordsOf = (keys: string[]) =>
    keys.flatMap<AnyData>((key) => engine.value.local.getFromStore(key) ?? rowsWithoutId.value?.[key] ?? [])
  const keys = computed<string[]>((previous) => sameOr(previous, shown.value?.answer.value?.slice.keys ?? []))
  const rows = computed<AnyData[]>((previous) => sameOr(previous, recordsOf(keys.value)))
  const placedRows = useEagerRows(input, shown, rows)

  /** How many rows of this page an eager remove hides. They are off the total too. */
  const hiddenCount = computed(() => {
    if (keys.value.length <= rows.value.length) return 0
    const { records } = engine.value.local
    return keys.value.filter((key) => records.get(key)?.life === 'hidden').length
  })
  const total = computed(() => (shown.value?.answer.value?.slice.total ?? 0) - hiddenCount.value)

  /** New records join the first page, where the sort puts them. */
  const withNewRecords = computed<AnyData[]>((previous) => {
    const page = shown.value
    const query = page?.understood.query
    if (!query || page.answer.value!.slice.skip) return placedRows.value
    const merged = [...placedRows.value]
    const { records } = engine.value.local
    // One that has just been saved stays until the server has said where it belongs.
    const saved = (previous ?? [])
      .flatMap((row) => records.own(row) ?? [])
      .filter(
        (entry) =>
          entry.tempId &&
          records.items.has(entry.key) &&
          page.mayGain(entry) &&
          !merged.includes(entry.record),
      )
    for (const { record } of [...saved, ...records.temps.values()]) {
      // Reading through the record makes the list follow its edits.
      if (!query.matchesLocally(record)) continue
      const at = merged.findIndex((row) => (query.order(row, record) ?? query.orderLocally(row, record)) > 0)
      merged.splice(at < 0 ? merged.length : at, 0, record)
    }
    return sameOr(previous, merged)
  })

  const answered = computed((): AnsweredQuery | null => {
    const page = shown.value
    const answer = page?.answer.value
    if (!answer) return null
    const [items, count] = [rows.value, total.value]
    const ids = items.map((item) => item[engine.value.local.records.idField] as Id)
    const limit = answer.size < Infinity ? answer.size : 0
    const response = { data: items, total: count, limit, skip: answer.slice.skip }
    const query = { ...page.info, ids, items, total: count, queriedAt: answer.queriedAt, response }
    return input.option('keepPage') ? { ...query, keepPage: true } : query
  })

  /** The rows of every remembered page of the query, in page order. */
  const allData = computed<AnyData[]>((previous) => {
    const page = shown.value
    if (!page) return []
    const pages = pagesOf(engine.value.remote!.pagination.queryOf(page.info))
      .map(({ pageParams, ids }) => ({ skip: skipOf(pageParams), keys: ids.map(keyOfId) }))
      .concat({ skip: skipOf(page.info.pageParams), keys: keys.value })
      .sort((a, b) => a.skip - b.skip)
    const seen = recordsOf([...new Set(pages.flatMap((it) => it.keys))])
    // Closed pages follow no events, so their rows may have left the filter.
    const { query, isComplete } = page.understood
    const current = new Set(rows.value)
    return sameOr(
      previous,
      isComplete ? seen.filter((row) => current.has(row) || query!.matches(row) !== false) : seen,
    )
  })

  const data = computed<AnyData[]>((previous) => {
    const shownRows = (params.value?.temps ? withNewRecords : placedRows).value
    const wantsClones = params.value?.clones || params.value?.copies
    return wantsClones && !rowsWithoutId.value
      ? sameOr(
          previous,
          shownRows.map((row) => engine.value.local.shownFor(row, params.value)),
        )
      : shownRows
  })

  return { data, allData, total, hiddenCount, answered, rowsWithoutId }
}
