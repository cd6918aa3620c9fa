/** Lists and gets in feathers-vuex's shape: they fetch by default, and give `items` and `item`. */
import { computed, isRef, shallowRef, toValue, unref } from 'vue'
import type { Params } from '../connection/params.js'
import { ENGINE, type Bound } from '../engine/source.js'
import type { UseFindReturn } from '../lists/find-types.js'
import { createFind } from '../lists/use-find.js'
import { createGet } from '../lists/use-get.js'
import { unwrap } from '../support/reactivity.js'
import type { AnyData } from '../support/types.js'
import { describeQuery } from '../sync/reads/pagination.js'
import type {
  FindWatchedOptions,
  GetWatchedOptions,
  QueryWhenContext,
  UseFindWatchedReturn,
  UseGetWatchedReturn,
  WatchedOptions,
  WatchedQueries,
} from './watched-types.js'

type GivenParams = Params | null | undefined

function useWatched(source: () => Bound, { local }: WatchedOptions) {
  const remote = () => source()[ENGINE].remote
  return {
    isLocal: computed(() => !!toValue(local) || !remote()),
    servicePath: computed(() => remote()?.peek()?.path ?? ''),
  }
}

/** `queryWhen` is a flag, a ref or a function. A function is given `argument`. */
function isAllowedBy({ queryWhen }: WatchedOptions, argument: () => unknown): boolean {
  if (queryWhen === undefined) return true
  const condition = unref<unknown>(queryWhen)
  return !!toValue(typeof condition === 'function' ? condition(argument()) : condition)
}

/** `list` is absent while the first request is being decided on. */
function contextFor(source: Bound, params: Params, list: UseFindReturn | undefined): QueryWhenContext {
  const { local, remote } = source[ENGINE]
  const queryInfo = describeQuery(params)
  const qidData = remote?.pagination.state.value[queryInfo.qid]
  const queryData = qidData?.[queryInfo.queryId as `{${string}`]
  return {
    queryInfo,
    qidData,
    queryData,
    pageData: queryData?.[queryInfo.pageId as `{${string}`],
    items: list?.data ?? computed(() => local.findInStore(params).data),
    isPending: computed(() => !!list?.isPending.value),
    haveBeenRequested: computed(() => !!list?.haveBeenRequested.value),
    haveLoaded: computed(() => !!list?.haveLoaded.value),
    error: computed(() => list?.error.value ?? null),
  }
}

/** The store cannot skip rows that it has never fetched, so a later page is always the server's. */
const asksForPage = (params: GivenParams) => !!params?.paginate || Number(params?.query?.$skip) > 0

/** `shows` is what the list is without `fetchParams`: a live list, or the store's matches for what it fetches. */
export function createWatchedFind(
  source: () => Bound,
  options: FindWatchedOptions,
  shows: 'page' | 'matches',
): UseFindWatchedReturn<AnyData> {
  const members = useWatched(source, options)

  function withQid(given: unknown): GivenParams {
    const params = unwrap<GivenParams>(given)
    return params && { ...params, qid: toValue(options.qid) ?? params.qid }
  }

  const params = () => withQid(options.params === undefined ? {} : options.params)

  /** `undefined` makes the list live. */
  function fetchParams(): GivenParams {
    if (members.isLocal.value) return null
    const given = withQid(options.fetchParams)
    if (given !== undefined || shows === 'page' || asksForPage(params())) return given
    return params() ?? null
  }

  const sent = (): Params => fetchParams() ?? params() ?? {}
  const debounceTime = computed<number | null>(() => sent().debounce ?? params()?.debounce ?? null)
  const created = shallowRef<UseFindReturn>()
  const argument = () => (isRef(options.queryWhen) ? contextFor(source(), sent(), created.value) : sent())

  const list = createFind(source, params, {
    isLive: () => fetchParams() === undefined,
    immediate: options.immediate,
    keepPage: options.keepPage,
    debounce: () => debounceTime.value ?? 0,
    fetchParams,
    queryWhen: () => !members.isLocal.value && isAllowedBy(options, argument),
  })
  created.value = list
  const paginationData = computed(() => source()[ENGINE].remote?.pagination.state.value ?? {})
  return { ...list, ...members, items: list.data, paginationData, debounceTime }
}

export function createWatchedGet(
  source: () => Bound,
  options: GetWatchedOptions,
): UseGetWatchedReturn<AnyData> {
  const members = useWatched(source, options)

  function params() {
    const given = unwrap<GivenParams>(options.params)
    return options.immediate === false && given !== null ? { ...given, immediate: false } : given
  }

  const record = createGet(source, options.id, params, {
    fetches: () => !members.isLocal.value,
    queryWhen: () => !members.isLocal.value && isAllowedBy(options, () => params() ?? {}),
  })
  return { ...record, ...members, item: record.data }
}

/** The two as methods of a Model or a setup store, where feathers-pinia 2 has them. */
export const watchedQueries = (source: () => Bound): WatchedQueries<AnyData> => ({
  useFindWatched: (options = {}) => createWatchedFind(source, options, 'matches'),
  useGetWatched: (options) => createWatchedGet(source, options),
})
