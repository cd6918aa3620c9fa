import {
  computed,
  isReactive,
  isReadonly,
  isRef,
  toValue,
  unref,
  watch,
  type ComputedRef,
  type MaybeRef,
  type MaybeRefOrGetter,
} from 'vue'
import { createPager, type Pager } from '../src/lists/pager.js'
import { warn } from '../src/support/diagnostics.js'

/** Which page a query asks for. */
export interface PageParams {
  /** The page size. */
  $limit?: number | string
  /** How many rows come before the page. */
  $skip?: number | string
}

/** What a pager reads of a find's `latestQuery`. */
export interface PagedQuery {
  /** The query that was answered. */
  query?: PageParams
  /** The answer. */
  response?: { total?: number; limit?: number; skip?: number }
  /** Whether the list leaves its page to the app. The pager then only writes the user's moves. */
  keepPage?: boolean
}

/** A pager. */
export interface UsePaginationReturn extends Pager {
  /** How many rows match in all. */
  itemsCount: ComputedRef<number>
}

/** The one implementation of `usePagination` and `<FeathersPagination>`. */
export function createPagination(
  read: () => PageParams,
  write: (next: PageParams) => void,
  latestQuery: MaybeRefOrGetter<PagedQuery | null | undefined>,
): UsePaginationReturn {
  const answered = () => toValue(latestQuery)
  const itemsCount = computed(() => answered()?.response?.total ?? 0)
  const askedSkip = () => Math.max(0, Number(read().$skip) || 0)

  function skip() {
    // Such a list shows its last page in place of one past the end.
    const isStoodIn = answered()?.keepPage && askedSkip() >= itemsCount.value
    return (isStoodIn ? answered()!.response?.skip : undefined) ?? askedSkip()
  }

  function limit() {
    const { $limit } = read()
    const { query, response } = answered() ?? {}
    // The server may have lowered the page size, or chosen it.
    const isSameSize = $limit === undefined || (!!query && Number(query.$limit) === Number($limit))
    return (isSameSize && response?.limit) || Math.max(0, Number($limit) || 0)
  }

  const { pager } = createPager({
    skip,
    limit,
    total: () => itemsCount.value,
    isTotalKnown: () => !!answered()?.response,
    move($skip, page) {
      if ($skip !== (page ? askedSkip() : skip())) write({ ...read(), $skip })
    },
  })
  // A page that no longer exists moves to the last one.
  watch(answered, (query) => {
    if (query?.response && !query.keepPage && skip() >= itemsCount.value) void pager.toEnd()
  })
  return { ...pager, itemsCount }
}

/**
 * A pager over `{ $limit, $skip }` that the app keeps itself, with the live total of a find.
 *
 * @example
 * const pagination = reactive({ $limit: 20, $skip: 0 })
 * const { latestQuery } = store.useFind(() => ({ query: { ...pagination } }), { paginateOn: 'server' })
 * const { currentPage, pages, next } = usePagination(pagination, latestQuery)
 */
export function usePagination(
  pagination: MaybeRef<PageParams>,
  latestQuery: MaybeRefOrGetter<PagedQuery | null | undefined>,
): UsePaginationReturn {
  function write(next: PageParams) {
    if (process.env.NODE_ENV !== 'production' && isReadonly(pagination))
      return warn(
        'usePagination cannot turn the page, because its `pagination` is read-only. Pass a ref, or a computed with a setter.',
      )
    // In place where that is seen, since the object may be part of the params.
    if (isRef(pagination) && !isReactive(pagination.value)) pagination.value = next
    else unref(pagination).$skip = next.$skip
  }
  return createPagination(() => unref(pagination), write, latestQuery)
}
