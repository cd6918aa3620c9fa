/** For a list with `eager`: puts the rows that have an eager write out where that write will take them. */
import { computed, type ComputedRef } from 'vue'
import type { Page } from '../pages/page.js'
import type { PageQuery } from '../query/page-query.js'
import { hasTail } from '../query/page.js'
import type { Entry } from '../records/entry.js'
import { beneathEdits, confirmedOf } from '../records/layers.js'
import { sameOr } from '../support/reactivity.js'
import type { AnyData } from '../support/types.js'
import type { ListParams } from './list-params.js'

function isMoving(query: PageQuery, entry: Entry): boolean {
  const [from, to] = [confirmedOf(entry), beneathEdits(entry)]
  return !query.sortsAlike(from, to) || !query.filtersAlike(from, to)
}

export function useEagerRows(
  { engine, option }: ListParams,
  shown: ComputedRef<Page | undefined>,
  rows: ComputedRef<AnyData[]>,
) {
  let moving: Entry[] = []

  function place(page: Page, query: PageQuery): AnyData[] {
    const { records, pending } = engine.value.local
    const { slice } = page.answer.value!
    const writing = Object.keys(pending.byId).flatMap((key) => records.get(key) ?? [])
    // Once its write is answered, a row keeps its new place until the page has asked the server about it.
    const landing = moving.filter((entry) => page.mayGain(entry))
    if (writing.length || landing.length) records.log.track()
    moving = [...new Set([...landing, ...writing.filter((entry) => isMoving(query, entry))])].filter(
      (entry) => entry.life === 'stored' && !entry.isTemp,
    )
    if (!moving.length) return rows.value

    const placed = rows.value.flatMap((row) => records.own(row) ?? []).filter((it) => !moving.includes(it))
    for (const entry of moving) {
      const row = beneathEdits(entry)
      const isOnPage = slice.keys.includes(entry.key)
      const isMatch = query.matches(row) ?? isOnPage
      const follows = (other: AnyData) => (query.order(other, row) ?? query.orderLocally(other, row)) > 0
      const next = placed.findIndex((other) => follows(beneathEdits(other)))
      const isBeyond = next < 0 ? hasTail(slice) : next === 0 && slice.skip > 0
      const mayJoin = page.understood.isComplete && !isBeyond
      if (isMatch && (isOnPage || mayJoin)) placed.splice(next < 0 ? placed.length : next, 0, entry)
    }
    return placed.map(({ record }) => record)
  }

  return computed<AnyData[]>((previous) => {
    const page = shown.value
    const query = page?.understood.query
    const isEager = option('eager') && query && !page.answer.value?.rowsWithoutId
    return isEager ? sameOr(previous, place(page, query)) : rows.value
  })
}
