import { computed, watch } from 'vue'
import { useKeptPage } from './kept-page.js'
import type { ListPagerContext } from './list-position.js'
import { createPager, toPageNumber } from './pager.js'

/** A list's pager, which keeps it within range as its total becomes known and changes. */
export function useListPager(context: ListPagerContext) {
  const { input, position, pages, total, askedPage, afterMove } = context
  const { isLive, fetchParams, option } = input
  const shown = () => (isLive.value ? pages.shown.value : undefined)
  const answer = () => shown()?.answer.value
  const isTotalKnown = () => !isLive.value || (!!shown() && shown()!.info.queryId === position.queryId())
  /** A page that was asked for before the page size and the total were known. */
  let wanted: { page: number; queryId?: string } | undefined
  let lastAsked: unknown
  let settled: { size: number; skip: number } | undefined

  const skip = computed({ get: position.skip, set: (value) => position.set('skip', value) })
  const limit = computed({
    get(previous = 0): number {
      // The server may have lowered the page size, or chosen it. If it gives no `limit`, a last page does not show the size.
      const isAnswered = answer() && shown()!.info.query.$limit === position.limit()
      const size = isAnswered ? answer()!.size : Number(position.limit())
      if (size === Infinity && skip.value) return previous
      return size > 0 && size < Infinity ? size : 0
    },
    set: (value) => position.set('limit', value),
  })

  const { pager, skipOf } = createPager({
    skip: () => skip.value,
    limit: () => limit.value,
    total,
    isTotalKnown,
    isOpenEnded: () => !!answer()?.slice.isOpenEnded,
    move(to, page): Promise<void> {
      if (option('keepPage')) return keptPage.move(to, page)
      lastAsked = askedPage?.()
      skip.value = to
      wanted = page && !isTotalKnown() ? { page, queryId: position.queryId() } : undefined
      return afterMove()
    },
  })

  const keptPage = useKeptPage(context, { limit, skipOf, isTotalKnown, isPastEnd })

  function goToWanted() {
    const asked = askedPage?.()
    if (asked != null && asked !== lastAsked) {
      const page = toPageNumber(asked)
      // `v-model:page` gives back the page that we reported, which must not round a `$skip` between two pages.
      const isThere = isTotalKnown() && page === pager.currentPage.value
      if (!isThere) wanted = { page }
    }
    lastAsked = asked
    if (!wanted) return
    wanted.queryId ??= position.queryId()
    if (wanted.queryId !== position.queryId()) {
      wanted = undefined
      return
    }

    // A store that has no rows yet, or is about to get them, does not say which pages exist.
    const isFilling = !isLive.value && (fetchParams.value ? !pages.shown.value : !total())
    skip.value = isFilling ? (wanted.page - 1) * limit.value : skipOf(wanted.page)
    if (isTotalKnown() && !isFilling) wanted = undefined
  }

  /** A new page size moves to the page that holds the first row, unless the app has said where to start. */
  function fitToSize() {
    const size = Number(position.limit())
    const isResized = size > 0 && settled?.size !== size && settled?.skip === skip.value
    if (isResized && input.params.value?.query?.$skip === undefined) skip.value -= skip.value % size
  }

  function isPastEnd() {
    const slice = answer()?.slice
    const isAnswered = slice?.skip === skip.value && isTotalKnown() && !pages.isPending.value
    return isAnswered && skip.value > 0 && skip.value >= slice.total
  }

  // A store fills up over time, so only a total that shrinks can leave a local page out of range.
  watch(total, (now, before) => {
    if (isLive.value || option('keepPage')) return
    if (now < before && skip.value >= now) skip.value = skipOf(Infinity)
  })

  return {
    members: { ...pager, limit, skip },

    /** Brings the paging in line with the params, the wanted page and the total. */
    settle(): void {
      position.align()
      if (option('keepPage')) return keptPage.settle()
      fitToSize()
      goToWanted()
      if (isPastEnd()) skip.value = skipOf(Infinity)
      settled = { size: Number(position.limit()), skip: skip.value }
    },
  }
}
