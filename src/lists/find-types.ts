import type { ComputedRef, MaybeRefOrGetter, Ref, WritableComputedRef } from 'vue'
import type { Params } from '../connection/params.js'
import type { AnyData, Id, Paginated, Query } from '../support/types.js'
import type { Realtime } from '../sync/options.js'
import type { QueryInfo } from '../sync/reads/pagination.js'
import type { Pager } from './pager.js'
import type { RequestState } from './request-state.js'

/** Params that may be, or hold, refs. */
export type ReactiveParams<Q = Query> = MaybeRefOrGetter<
  Params<Q | Ref<Q> | { [K in keyof Q]?: unknown }> | null | undefined
>

/** Refs that hold a list's `$limit` and `$skip`, for an app that keeps them itself. */
export interface PaginationRefs {
  /** The page size. */
  limit: Ref<number>
  /** How many rows come before the page. */
  skip: Ref<number>
}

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
  /** Whether the list leaves its page to the app. */
  keepPage?: boolean
}

/** How a list fetches and follows its rows. */
export interface UseFindOptions {
  /** `server` (or `hybrid`) makes it a live list. By default it is a local list. */
  paginateOn?: 'client' | 'server' | 'hybrid'
  /** Refs to keep `$limit` and `$skip` in. */
  pagination?: Partial<PaginationRefs>
  /**
   * Leave the page to the app, as when a URL holds it. A new filter or page size does not change it, and for a page
   * past the end the list shows the last one.
   */
  keepPage?: MaybeRefOrGetter<boolean | undefined>
  /** Milliseconds to wait after the params change. Default 0. */
  debounce?: MaybeRefOrGetter<number | undefined>
  /** Fetch at once. Default `true` for a live list. With `true`, a local list fetches by itself too. */
  immediate?: boolean
  /** Fetch when the params change. Default `true`. */
  watch?: boolean
  /** What events do to a live list. By default they are merged if the store understands the query. */
  realtime?: MaybeRefOrGetter<Realtime | undefined>
  /** Milliseconds for which a page seen before needs no check, if nothing has changed. Default 0. */
  staleTime?: MaybeRefOrGetter<number | undefined>
  /** Keep the rows so far, and let `loadMore` add the next page. */
  infinite?: MaybeRefOrGetter<boolean | undefined>
  /** In a live list, a row with an eager write out takes its new place at once, as dragging needs. */
  eager?: MaybeRefOrGetter<boolean | undefined>
}

/** A live list or a local list. */
export interface UseFindReturn<T = AnyData> extends RequestState<Paginated<T> | T[]>, Pager {
  /** The rows of this page. */
  data: ComputedRef<T[]>
  /** Every match in the store or, for a live list, the rows of every page seen. */
  allData: ComputedRef<T[]>
  /** The same as `allData`. */
  allLocalData: ComputedRef<T[]>
  /** How many rows match in all. */
  total: ComputedRef<number>
  /** The page size, which the server may have lowered. 0 where there is none. */
  limit: WritableComputedRef<number>
  /** How many rows come before this page. */
  skip: WritableComputedRef<number>
  /** Whether it has asked the server. */
  haveBeenRequested: ComputedRef<boolean>
  /** Whether it has an answer to show. */
  haveLoaded: ComputedRef<boolean>
  /** Asks the server now. A local list can be given other params to fetch. */
  find(params?: ReactiveParams): Promise<Paginated<T> | T[] | undefined>
  /** The answered query that the list shows. Pass it to `usePagination`. */
  latestQuery: ComputedRef<AnsweredQuery<T> | null>
  /** The same as `latestQuery`. */
  cachedQuery: ComputedRef<AnsweredQuery<T> | null>
  /** The answered query that it showed before. */
  previousQuery: Readonly<Ref<AnsweredQuery<T> | null>>
  /** `latestQuery` if that answers the current params, else `null`. */
  currentQuery: ComputedRef<AnsweredQuery<T> | null>
  /** The params that it was given. Setting them changes the list. */
  params: Ref<Params | null>
  /** Whether it began as a live list. */
  onServer: boolean
  /** The params, with the list's own `$limit` and `$skip`. */
  paramsWithPagination: ComputedRef<Params | null>
  /** The name under which `pagination` lists its queries. */
  qid: ComputedRef<string>
  /** Whether rows follow those shown. */
  hasMore: ComputedRef<boolean>
  /** Adds the next page to an infinite list, and moves any other list to it. */
  loadMore(): Promise<void>
}
