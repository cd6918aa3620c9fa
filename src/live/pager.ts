import { computed, type ComputedRef, type WritableComputedRef } from 'vue'

/** Where a list is among its pages, and the ways to move. A move resolves once the page has loaded. */
export interface Pager {
  /** How many pages there are. An empty list has one. */
  pageCount: ComputedRef<number>
  /** The page shown, from 1. Setting it moves there, within range. */
  currentPage: WritableComputedRef<number>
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
  /** 0 or `undefined` where all rows are one page. */
  limit(): number | undefined
  total(): number
  /** Whether the total is that of the query being paged. Until it is, no page is out of range. */
  isTotalKnown(): boolean
  /** Whether rows may follow those that the total counts. */
  mayHaveMore?(): boolean
  /** `findSkip` is asked once the source is ready to move. */
  move(findSkip: () => number, page?: number): unknown
}

export const toPageNumber = (page: unknown): number => Math.max(1, Math.trunc(Number(page)) || 1)

export function createPager(source: PagerSource): Pager {
  const { skip, total, isTotalKnown } = source
  const size = () => source.limit() || 0
  const pageCount = computed(() => (size() && Math.ceil(total() / size())) || 1)
  const clamp = (page: number) => Math.min(page, isTotalKnown() ? pageCount.value : Number.MAX_SAFE_INTEGER)
  const canPrev = computed(() => skip() > 0)
  const canNext = computed(() => size() > 0 && (skip() + size() < total() || !!source.mayHaveMore?.()))
  const move = async (findSkip: () => number, page?: number) => void (await source.move(findSkip, page))
  const toPage = (page: unknown) => move(() => (clamp(toPageNumber(page)) - 1) * size(), toPageNumber(page))

  return {
    pageCount,
    currentPage: computed({ get: () => clamp(size() ? Math.ceil(skip() / size()) + 1 : 1), set: toPage }),
    canPrev,
    canNext,
    next: () => move(() => skip() + (canNext.value ? size() : 0)),
    prev: () => move(() => (size() ? Math.max(0, skip() - size()) : 0)),
    toPage,
    toStart: () => toPage(1),
    toEnd: () => toPage(pageCount.value),
  }
}
