import { computed, type ComputedRef, type WritableComputedRef } from 'vue'

/** Where a list is among its pages, and the ways to move. A move resolves once the page has loaded. */
export interface Pager {
  /** How many pages there are. An empty list has one. */
  pageCount: ComputedRef<number>
  /** The page shown, from 1. Setting it moves there, within range. */
  currentPage: WritableComputedRef<number>
  /** The page numbers to show: the ends and those around the current one, with `'…'` for each gap. */
  pages: ComputedRef<(number | '…')[]>
  /** Whether rows come before this page. */
  canPrev: ComputedRef<boolean>
  /** Whether rows come after this page. */
  canNext: ComputedRef<boolean>
  /** Moves to the next page, if there is one. */
  next(): Promise<void>
  /** Moves to the previous page, if there is one. */
  prev(): Promise<void>
  /** Moves to a page. A number out of range, or typed as a string, is clamped. */
  toPage(page: number | string): Promise<void>
  /** Moves to the first page. */
  toStart(): Promise<void>
  /** Moves to the last page. */
  toEnd(): Promise<void>
}

export interface PagerSource {
  skip(): number
  /** 0 where all rows are one page. */
  limit(): number
  total(): number
  /** Whether the total is that of the query being paged. Until it is, no page is out of range. */
  isTotalKnown(): boolean
  /** Whether rows may follow those that the total counts. */
  isOpenEnded?(): boolean
  /** `page` is the page that was asked for by number, before any clamping. */
  move(skip: number, page?: number): unknown
}

export const toPageNumber = (page: unknown): number => Math.max(1, Math.trunc(Number(page)) || 1)

const PAGES_SHOWN = 7

/** Always as many entries, so that the buttons stay where they are. A gap stands for two pages at least. */
function pagesAround(current: number, count: number): (number | '…')[] {
  const first = Math.max(1, Math.min(current - (PAGES_SHOWN >> 1), count - PAGES_SHOWN + 1))
  const pages: (number | '…')[] = Array.from({ length: Math.min(count, PAGES_SHOWN) }, (_, at) => first + at)
  if (first > 1) pages.splice(0, 2, 1, '…')
  if (first + PAGES_SHOWN <= count) pages.splice(-2, 2, '…', count)
  return pages
}

export function createPager(source: PagerSource) {
  const { skip, limit, total, isTotalKnown, isOpenEnded } = source
  const pageCount = computed(() => (limit() && Math.ceil(total() / limit())) || 1)
  const canPrev = computed(() => skip() > 0)
  const canNext = computed(() => limit() > 0 && (skip() + limit() < total() || !!isOpenEnded?.()))

  function clamp(page: number) {
    const isEndKnown = isTotalKnown() && !isOpenEnded?.()
    return isEndKnown || !Number.isSafeInteger(page * limit()) ? Math.min(page, pageCount.value) : page
  }

  const skipOf = (page: number): number => (clamp(page) - 1) * limit()
  async function move(to: number, page?: number): Promise<void> {
    await source.move(to, page)
  }
  const toPage = (page: unknown) => move(skipOf(toPageNumber(page)), toPageNumber(page))

  const currentPage = computed({
    get: () => clamp(limit() ? Math.ceil(skip() / limit()) + 1 : 1),
    set: toPage,
  })

  const pager: Pager = {
    pageCount,
    currentPage,
    pages: computed(() => pagesAround(currentPage.value, pageCount.value)),
    canPrev,
    canNext,
    next: () => move(skip() + (canNext.value ? limit() : 0)),
    prev: () => move(limit() ? Math.max(0, skip() - limit()) : 0),
    toPage,
    toStart: () => toPage(1),
    toEnd: () => toPage(Infinity),
  }
  return { pager, skipOf }
}
