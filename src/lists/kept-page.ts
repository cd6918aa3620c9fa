/**
 * Paging under `keepPage`. The app's page may live in a URL, where a write takes some ticks, may be refused, and adds
 * to the history. So only the user's moves are written, and the list goes where the app then says.
 */
import { nextTick, watch, type Ref } from 'vue'
import type { ListPagerContext } from './list-position.js'
import { toPageNumber } from './pager.js'

interface Paging {
  limit: Ref<number>
  /** Where a page starts, within range. */
  skipOf(page: number): number
  isTotalKnown(): boolean
  /** Whether the server has said that the page is past the end. */
  isPastEnd(): boolean
}

export function useKeptPage(context: ListPagerContext, { limit, skipOf, isTotalKnown, isPastEnd }: Paging) {
  const { input, position, pages, total, askedPage, onMove, afterMove } = context

  // The app's page exists again, as after an undo. The totals of two pages are not compared, as one may be old.
  watch([total, pages.shown], ([now, page], [before, pageBefore]) => {
    if (page === pageBefore && now > before && now > position.askedSkip()) position.standIn(undefined)
  })

  const isPastStore = () => !pages.isPending.value && total() > 0 && position.skip() >= total()

  return {
    async move(to: number, page?: number): Promise<void> {
      const needsAnswer = page && page > 1 && !isTotalKnown() && (!limit.value || page === Infinity)
      if (needsAnswer) {
        await afterMove()
        to = skipOf(page)
      }
      if (to !== (page ? position.askedSkip() : position.skip())) {
        const isOwnPage = askedPage?.() == null
        if (isOwnPage) position.set('skip', to)
        onMove?.(limit.value ? Math.ceil(to / limit.value) + 1 : 1)
        // `v-model:page` comes back with the parent's next render.
        if (!isOwnPage) await nextTick()
      }
      // The user may ask for the app's page while another stands in for it.
      if (to === position.askedSkip()) position.standIn(undefined)
      return afterMove()
    },

    settle(): void {
      const asked = askedPage?.()
      if (asked != null) {
        const page = toPageNumber(asked)
        const skip = (page - 1) * limit.value
        position.set('skip', Number.isSafeInteger(skip) ? skip : skipOf(page))
      }
      if (input.isLive.value ? isPastEnd() : isPastStore()) position.standIn(skipOf(Infinity))
    },
  }
}
