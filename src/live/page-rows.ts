import { computed } from 'vue'
import { HIDDEN } from '../records/entry.js'
import { sameOr } from '../support/reactivity.js'
import type { AnyData, Id, Paginated } from '../support/types.js'
import { pagesOf, type QueryInfo } from '../sync/pagination.js'
import type { Engine } from './engine.js'
import type { Page } from './page.js'

/** A query that the server has answered, as it stands now. */
export interface AnsweredQuery<T = AnyData> extends QueryInfo {
  /** The ids of the page's rows. */
  ids: Id[]
  /** The page's rows. */
  items: T[]
  /** How many rows match in all. */
  total: number
  /** When the server answered. */
  queriedAt: number
  /** The answer, kept live by events. */
  response: Paginated<T>
}

/** The records of a live page. */
export function usePageRows(engine: () => Engine, shown: () => Page | undefined, withTemps: () => boolean) {
  const recordsOf = (keys: string[]) => keys.flatMap<AnyData>((key) => engine().local.getFromStore(key) ?? [])
  const keys = computed<string[]>((previous) => sameOr(previous, shown()?.answer.value?.slice.keys ?? []))
  const rows = computed<AnyData[]>((previous) => sameOr(previous, recordsOf(keys.value)))

  /** Rows that an eager remove hides are off the total too. */
  const total = computed(() => {
    const { records } = engine().local
    const hidden =
      keys.value.length > rows.value.length ? keys.value.filter((key) => records.get(key)?.is(HIDDEN)) : []
    return (shown()?.answer.value?.slice.total ?? 0) - hidden.length
  })

  /** New records join the first page, where the sort puts them. */
  const withNewRecords = computed<AnyData[]>((previous) => {
    const page = shown()
    const judge = page?.judge
    const merged = [...rows.value]
    if (!judge || page.answer.value!.slice.skip) return rows.value
    for (const { record } of engine().local.records.temps.values()) {
      // Reading through the record makes the list follow its edits.
      if (!judge.matches(record)) continue
      const at = merged.findIndex((row) => judge.order(row, record)[0] > 0)
      merged.splice(at < 0 ? merged.length : at, 0, engine().local.getFromStore(record)!)
    }
    return sameOr(previous, merged)
  })

  const answered = computed((): AnsweredQuery | null => {
    const page = shown()
    const answer = page?.answer.value
    if (!answer) return null
    const [items, count] = [rows.value, total.value]
    const ids = items.map((item) => engine().local.records.own(item)!.id as Id)
    const limit = answer.size < Infinity ? answer.size : 0
    const response = { data: items, total: count, limit, skip: answer.slice.skip }
    return { ...page.info, ids, items, total: count, queriedAt: answer.queriedAt, response }
  })

  /** The rows of every remembered page of the query, in page order. */
  const allRows = computed(() => {
    const page = shown()
    if (!page) return []
    const skipOf = (pageParams: AnyData) => Number(pageParams.$skip) || 0
    const pages = pagesOf(engine().remote!.pagination.queryOf(page.info))
      .map(({ pageParams, ids }) => ({ skip: skipOf(pageParams), keys: ids.map(String) }))
      .concat({ skip: skipOf(page.info.pageParams), keys: keys.value })
      .sort((a, b) => a.skip - b.skip)
    return recordsOf([...new Set(pages.flatMap((it) => it.keys))])
  })

  return { rows: () => (withTemps() ? withNewRecords : rows).value, total, answered, allRows }
}
