import { computed, watch } from 'vue'
import type { FindInput } from './find-input.js'
import type { FollowedPages } from './follow-page.js'
import { createPager, toPageNumber } from './pager.js'
import type { Paging } from './paging.js'

interface ListPagerContext {
  input: FindInput
  paging: Paging
  pages: FollowedPages
  total(): number
  /** The page that the app asks for, as `v-model:page` does. */
  askedPage?(): unknown
  /** Loads the page that the list has moved to. */
  afterMove(): Promise<void>
}

/** A list's pager, which keeps it within range as its total becomes known and changes. */
export function useListPager({ input, paging, pages, total, askedPage, afterMove }: ListPagerContext) {
  const { isLive, fetchParams } = input
  const shown = () => (isLive.value ? pages.shown.value : undefined)
  const answer = () => shown()?.answer.value
  const isTotalKnown = () => !isLive.value || (!!shown() && shown()!.info.queryId === paging.queryId())
  /** A page that was asked for before the page size and the total were known. */
  let wanted: { page: number; queryId?: string } | undefined
  let lastAsked: unknown
  let settled: { size: number; skip: number } | undefined

  const skip = computed({ get: paging.skip, set: (value) => paging.set('skip', value) })
  const limit = computed({
    get(previous = 0): number {
      // The server may have lowered the page size, or chosen it. Without a `limit`, its last page hides it.
      const isAnswered = answer() && shown()!.info.query.$limit === paging.limit()
      const size = isAnswered ? answer()!.size : Number(paging.limit())
      if (size === Infinity && skip.value) return previous
      return size > 0 && size < Infinity ? size : 0
    },
    set: (value) => paging.set('limit', value),
  })

  const { pager, skipOf } = createPager({
    skip: () => skip.value,
    limit: () => limit.value,
    total,
    isTotalKnown,
    isOpenEnded: () => !!answer()?.slice.isOpenEnded,
    move(to, page) {
      lastAsked = askedPage?.()
      skip.value = to
      wanted = page && !isTotalKnown() ? { page, queryId: paging.queryId() } : undefined
      return afterMove()
    },
  })

  function goToWanted() {
    const asked = askedPage?.()
    if (asked != null && asked !== lastAsked) {
      const page = toPageNumber(asked)
      // A page that the app has only echoed must not undo a `$skip` between two pages.
      const isThere = isTotalKnown() && page === pager.currentPage.value
      if (!isThere) wanted = { page }
    }
    lastAsked = asked
    if (!wanted) return
    wanted.queryId ??= paging.queryId()
    if (wanted.queryId !== paging.queryId()) return void (wanted = undefined)

    // A store that has no rows yet, or is about to get them, does not say which pages exist.
    const isFilling = !isLive.value && (fetchParams.value ? !pages.shown.value : !total())
    skip.value = isFilling ? (wanted.page - 1) * limit.value : skipOf(wanted.page)
    if (isTotalKnown() && !isFilling) wanted = undefined
  }

  /** A new page size moves to the page that holds the first row, unless the app has said where to start. */
  function fitToSize() {
    const size = Number(paging.limit())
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
    if (!isLive.value && now < before && skip.value >= now) skip.value = skipOf(Infinity)
  })

  return {
    members: { ...pager, limit, skip },

    /** Brings the paging in line with the params, the wanted page and the total. */
    settle(): void {
      paging.align()
      fitToSize()
      goToWanted()
      if (isPastEnd()) skip.value = skipOf(Infinity)
      settled = { size: Number(paging.limit()), skip: skip.value }
    },
  }
}
