import type { ComputedRef, MaybeRefOrGetter, Ref } from 'vue'
import type { RequestError } from '../connection/call-errors.js'
import type { Params } from '../connection/params.js'
import type { ReactiveParams, UseFindReturn } from '../lists/find-types.js'
import type { UseGetReturn } from '../lists/use-get.js'
import type { Id } from '../support/types.js'
import type { Untyped } from '../support/untyped-types.js'
import type { PageState, PaginationState, QueryInfo, QueryState } from '../sync/reads/pagination.js'

/** What a list gives the function that its `queryWhen` ref holds. */
export interface QueryWhenContext {
  /** The rows shown. */
  items: ComputedRef<Record<string, Untyped>[]>
  /** The query that is about to be sent. */
  queryInfo: QueryInfo
  /** What the store's `pagination` holds for the list's qid. */
  qidData: PaginationState[string] | undefined
  /** What it holds for this query. */
  queryData: QueryState | undefined
  /** What it holds for this page. */
  pageData: PageState | undefined
  /** Whether a request is out. */
  isPending: ComputedRef<boolean>
  /** Whether the list has asked the server. */
  haveBeenRequested: ComputedRef<boolean>
  /** Whether it has an answer. */
  haveLoaded: ComputedRef<boolean>
  /** Why the latest request failed, or `null`. */
  error: ComputedRef<RequestError | null>
}

/** What the watched find and get share. */
export interface WatchedOptions {
  /** The params of the request. */
  params?: ReactiveParams
  /** Requests go out only while this is true. A function is given the params. */
  queryWhen?:
    | boolean
    | ((params: Params) => boolean | (() => boolean))
    | Readonly<Ref<boolean | ((context: QueryWhenContext) => boolean)>>
  /** Read the store and never fetch. */
  local?: MaybeRefOrGetter<boolean>
  /** Fetch at once. Default `true`. */
  immediate?: boolean
}

/** The options of a watched find. */
export interface FindWatchedOptions extends WatchedOptions {
  /** Fetch these, and show the store's matches for `params`. `null` fetches nothing. */
  fetchParams?: ReactiveParams
  /** The name under which `pagination` lists its queries. */
  qid?: MaybeRefOrGetter<string>
  /** Leave the page to the app, as when a URL holds it. */
  keepPage?: MaybeRefOrGetter<boolean | undefined>
}

/** The options of a watched get. */
export interface GetWatchedOptions extends WatchedOptions {
  /** The id of the record. `null` fetches nothing. */
  id: MaybeRefOrGetter<Id | null | undefined>
}

/** What the watched find and get add. */
export interface WatchedReturn {
  /** The path of the service. */
  servicePath: ComputedRef<string>
  /** Whether it only reads the store. */
  isLocal: ComputedRef<boolean>
}

/** What `useFindWatched` gives. */
export interface UseFindWatchedReturn<T> extends UseFindReturn<T>, WatchedReturn {
  /** The rows. */
  items: ComputedRef<T[]>
  /** The store's `pagination`. */
  paginationData: ComputedRef<PaginationState>
  /** The `debounce` of the params, or `null`. */
  debounceTime: ComputedRef<number | null>
}

/** What `useGetWatched` gives. */
export interface UseGetWatchedReturn<T> extends UseGetReturn<T>, WatchedReturn {
  /** The record, or `null`. */
  item: ComputedRef<T | null>
}

/** The watched find and get of a Model or a setup store. */
export interface WatchedQueries<T> {
  /** Fetches, and shows the store's matches. With `paginate: true` or a `$skip`, it is a live list. */
  useFindWatched(options?: FindWatchedOptions): UseFindWatchedReturn<T>
  /** One live record, fetched again when its id changes. */
  useGetWatched(options: GetWatchedOptions): UseGetWatchedReturn<T>
}
