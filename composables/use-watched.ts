import { computed, toValue, unref, type ComputedRef, type MaybeRef, type MaybeRefOrGetter } from 'vue'
import type { Params } from '../src/connection/params.js'
import { ENGINE } from '../src/engine/source.js'
import type { ReactiveParams, UseFindReturn } from '../src/lists/find-types.js'
import { createFind } from '../src/lists/use-find.js'
import { createGet, type UseGetReturn } from '../src/lists/use-get.js'
import type { RecordOf, Source } from '../src/models/source-types.js'
import type { ReactiveId } from '../src/stores/store-types.js'
import { unwrap } from '../src/support/reactivity.js'
import type { PaginationState } from '../src/sync/reads/pagination.js'
import { useSource } from './use-source.js'

/** What the watched find and get share. */
export interface WatchedOptions<S> {
  /** A Model, a store, a service or a path. */
  model: MaybeRef<S>
  /** The params of the request. */
  params?: ReactiveParams
  /** Requests go out only while this is true. */
  queryWhen?: MaybeRefOrGetter<boolean | (() => boolean)>
  /** Read the store and never fetch. */
  local?: MaybeRefOrGetter<boolean>
  /** Fetch at once. Default `true`. */
  immediate?: boolean
}

/** The options of `useFindWatched`. */
export interface UseFindWatchedOptions<S> extends WatchedOptions<S> {
  /** Fetch these, and show the store's matches for `params`. `null` fetches nothing. */
  fetchParams?: ReactiveParams
  /** The name under which `pagination` lists its queries. */
  qid?: MaybeRefOrGetter<string>
}

/** The options of `useGetWatched`. */
export interface UseGetWatchedOptions<S> extends WatchedOptions<S> {
  /** The id of the record. `null` fetches nothing. */
  id: ReactiveId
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
}

/** What `useGetWatched` gives. */
export interface UseGetWatchedReturn<T> extends UseGetReturn<T>, WatchedReturn {
  /** The record, or `null`. */
  item: ComputedRef<T | null>
}

function useWatched({ model, local, queryWhen }: WatchedOptions<unknown>) {
  const source = useSource(() => unref(model))
  const remote = () => source()[ENGINE].remote
  const isLocal = computed(() => !!toValue(local) || !remote())
  const members = { isLocal, servicePath: computed(() => remote()?.peek()?.path ?? '') }
  return {
    source,
    remote,
    isLocal,
    members,
    queryWhen: () => !isLocal.value && (queryWhen === undefined || (toValue(queryWhen) ?? false)),
  }
}

/**
 * A live list in feathers-vuex's shape. It fetches by default, and again when its params change.
 *
 * @example
 * const { items, isPending } = useFindWatched({ model: Task, params: () => ({ query: { done: false } }) })
 */
export function useFindWatched<S extends Source>(
  options: UseFindWatchedOptions<S>,
): UseFindWatchedReturn<RecordOf<S>> {
  const { source, remote, isLocal, members, queryWhen } = useWatched(options)
  const named = (given: unknown) => {
    const params = unwrap<Params | null | undefined>(given)
    return params && { ...params, qid: toValue(options.qid) ?? params.qid }
  }
  const fetchParams = () => (isLocal.value ? null : named(options.fetchParams))
  const list = createFind(source, () => named(options.params === undefined ? {} : options.params), {
    isLive: () => fetchParams() === undefined,
    immediate: options.immediate,
    fetchParams,
    queryWhen,
  })
  const paginationData = computed(() => remote()?.pagination.state.value ?? {})
  return { ...list, ...members, items: list.data, paginationData } as never
}

/**
 * One live record in feathers-vuex's shape. It fetches by default, and again when its id changes.
 *
 * @example
 * const { item, isPending } = useGetWatched({ model: Task, id: () => props.id })
 */
export function useGetWatched<S extends Source>(
  options: UseGetWatchedOptions<S>,
): UseGetWatchedReturn<RecordOf<S>> {
  const { source, isLocal, members, queryWhen } = useWatched(options)
  function params() {
    const given = unwrap<Params | null | undefined>(options.params)
    return options.immediate === false && given !== null ? { ...given, immediate: false } : given
  }
  const record = createGet(source, options.id, params, { fetches: () => !isLocal.value, queryWhen })
  return { ...record, ...members, item: record.data } as never
}
