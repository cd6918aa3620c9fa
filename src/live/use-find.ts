import { computed, ref, shallowRef, toValue, watch, type MaybeRefOrGetter } from 'vue'
import { toCount } from '../query/parse.js'
import { computedByValue, sameOr, unlessEvent, unwrap } from '../support/reactivity.js'
import type { AnyData } from '../support/types.js'
import { describeQuery } from '../sync/pagination.js'
import { VIA, type CallParams } from '../sync/params.js'
import type { UseFindOptions, UseFindReturn } from './find-types.js'
import { followPage, type Target } from './follow-page.js'
import { usePageRows, type AnsweredQuery } from './page-rows.js'
import { createPager, toPageNumber } from './pager.js'
import { createPaging } from './paging.js'
import { createRequests, stoppable, type RequestError, type RequestSettings } from './requests.js'
import { ENGINE, type Bound } from './source.js'

/** What components and the watched finds need beyond the public options. */
export interface FindSettings extends UseFindOptions, RequestSettings {
  /** Overrides `paginateOn`, and may change. */
  isLive?(): boolean
  /** For a query on the store: what it fetches by itself. `null` is nothing. */
  fetchParams?: MaybeRefOrGetter<unknown>
  /** The page to start on. */
  page?: unknown
}

const NO_ROWS = { data: [], total: 0 }

/** The one implementation of a list: a live page, or a live query on the store. */
export function createFind(
  source: () => Bound,
  paramsSource: unknown,
  settings: FindSettings = {},
): UseFindReturn {
  return stoppable(settings, (onStop) => {
    const engine = computed(() => source()[ENGINE])
    const given = computedByValue<CallParams | null | undefined>(
      paramsSource === undefined ? {} : paramsSource,
    )
    const params = computed(() => given.value ?? null)
    const fetchParams = computedByValue<CallParams | null | undefined>(() => toValue(settings.fetchParams))
    const flag = (name: 'immediate' | 'watch') =>
      (settings[name] ?? params.value?.[name]) as boolean | undefined
    const isLive = computed(() => {
      const isAsked = (settings.paginateOn ?? 'client') !== 'client' || !!params.value?.onServer
      return settings.isLive?.() ?? (isAsked || (!settings.paginateOn && isInfinite()))
    })
    const isInfinite = () => !!toValue(settings.infinite)
    const fetchesByItself = () => isLive.value || fetchParams.value !== undefined || !!flag('immediate')

    const paging = createPaging(settings.pagination)
    const requests = createRequests(settings)
    const pages = followPage(requests, {
      debounce: () => toValue(settings.debounce) ?? 0,
      staleTime: () => toValue(settings.staleTime) ?? 0,
      onLoaded: settings.onLoaded,
    })
    const pageRows = usePageRows(
      () => engine.value,
      () => pages.shown.value,
      () => !!params.value?.temps,
    )
    /** Params that could not be read. */
    const mistake = shallowRef<{ error: unknown }>()
    const dismissed = shallowRef<unknown>()
    const previousQuery = shallowRef<AnsweredQuery | null>(null)
    /** How many pages an infinite query on the store shows. */
    const localPages = ref(1)
    /** A page asked for before the page size was known. */
    const wantedPage = ref(settings.page == null ? undefined : toPageNumber(settings.page))
    let followed = params.value

    const withPaging = (base: CallParams | null) =>
      base && { ...base, query: paging.applyTo(base.query, engine.value.options.defaultLimit) }

    const local = computed((): { data: AnyData[]; total: number; error?: unknown } => {
      try {
        const paged = !isLive.value && withPaging(params.value)
        if (!paged) return NO_ROWS
        if (isInfinite() && limit.value) paged.query.$limit = limit.value * localPages.value
        return engine.value.local.findInStore({ ...paged, paginate: true })
      } catch (error) {
        return { ...NO_ROWS, error }
      }
    })

    const answer = () => (isLive.value ? pages.shown.value?.answer.value : undefined)
    const total = computed(() => (isLive.value ? pageRows.total.value : local.value.total))
    const askedLimit = () => paging.limit.value ?? engine.value.options.defaultLimit
    const limit = computed({
      get() {
        const isAnswered = answer() && pages.shown.value!.info.query.$limit === askedLimit()
        const size = isAnswered ? answer()!.size : Number(askedLimit())
        return size > 0 && size < Infinity ? size : 0
      },
      set: (value) => (paging.limit.value = value),
    })
    const skip = computed({
      get: () => Math.max(0, Number(paging.skip.value) || 0),
      set: (value) => (paging.skip.value = value),
    })
    const isTotalKnown = () =>
      !isLive.value || (!!answer() && pages.shown.value!.info.queryId === pages.current.value?.info.queryId)
    const mayHaveMore = () => !!answer() && pages.shown.value!.mayHaveMore(answer()!)

    function targetFor(override?: CallParams | null): Target | null {
      const own = withPaging(followed)
      const asked: CallParams | null = isLive.value
        ? own
        : (override ?? (fetchParams.value === undefined ? own : fetchParams.value))
      if (!asked || !own) return null
      const { temps, clones, skipStore, onServer, immediate, watch, ...sent } = asked
      const via = source()[VIA]
      return {
        engine: engine.value,
        params: via ? { ...sent, [VIA]: via } : sent,
        realtime: toValue(settings.realtime),
        ...(isLive.value ? { infinite: isInfinite() } : { isPassive: true }),
      }
    }

    /** Brings the paging in line with the params, the wanted page and the total. */
    function alignPaging() {
      paging.align(followed)
      if (wantedPage.value) {
        skip.value = (wantedPage.value - 1) * limit.value
        if (answer() || !isLive.value) wantedPage.value = undefined
      }
      const page = pages.current.value
      const isAnswered =
        isLive.value && !page?.isPending.value && page?.answer.value?.slice.skip === skip.value
      const isCurrent = isAnswered && page.info.queryId === describedQueryId()
      if (isCurrent && skip.value && skip.value >= page.answer.value!.slice.total) toLastPage()
    }

    const describedQueryId = () => describeQuery(targetFor()?.params ?? {}).queryId
    const toLastPage = () => (skip.value = (pager.pageCount.value - 1) * limit.value)

    /** Runs a step that reads the params. Tells whether it led to another page. */
    function attempt(step: () => boolean): boolean {
      const shown = pageRows.answered.value
      try {
        const hasMoved = step()
        if (hasMoved && shown) previousQuery.value = shown
        mistake.value = undefined
        return hasMoved
      } catch (error) {
        mistake.value = { error }
        return pages.open(null)
      }
    }

    function sync(findSkip?: () => number): boolean {
      if (flag('watch') !== false) followed = params.value
      return attempt(() => {
        alignPaging()
        if (findSkip) skip.value = findSkip()
        toCount(askedLimit(), '$limit')
        return (fetchesByItself() || !params.value) && pages.open(targetFor())
      })
    }

    const pager = createPager({
      skip: () => skip.value,
      limit: () => limit.value,
      total: () => total.value,
      isTotalKnown,
      mayHaveMore,
      move(findSkip, page) {
        const hasMoved = sync()
        wantedPage.value = isLive.value && !answer() ? page : undefined
        return sync(findSkip) || hasMoved ? pages.load(false) : undefined
      },
    })

    async function find(override?: unknown) {
      followed = params.value
      sync()
      attempt(() => pages.open(targetFor(unwrap(unlessEvent(override)))))
      return pages.load(true)
    }

    const data = computed<AnyData[]>((previous) => {
      if (!isLive.value) return sameOr(previous, local.value.data)
      return params.value?.clones
        ? sameOr(previous, pageRows.rows().map(engine.value.local.toClone))
        : pageRows.rows()
    })
    const allData = computed(() => {
      if (isLive.value) return pageRows.allRows.value
      if (!params.value || local.value.error) return []
      const query = { ...params.value.query, $limit: undefined, $skip: undefined }
      return engine.value.local.findInStore({ ...params.value, query }).data
    })
    const hasMore = computed(() => {
      const shown = answer()?.slice.keys.length ?? data.value.length
      return skip.value + shown < (answer()?.slice.total ?? total.value) || mayHaveMore()
    })

    async function loadMore() {
      if (!isInfinite()) return pager.next()
      if (!hasMore.value) return
      if (isLive.value) await pages.load(true, (page) => page.loadMore())
      else localPages.value++
    }

    const failure = computed(
      () => mistake.value ?? (local.value.error ? local.value : pages.current.value?.failure.value),
    )
    const pageState = () => [pages.current.value?.answer.value, pages.current.value?.isPending.value]
    const options = () => [
      toValue(settings.realtime),
      isInfinite(),
      isLive.value,
      engine.value,
      source()[VIA],
    ]

    watch(
      () => [params.value, fetchParams.value, paging.limit.value, paging.skip.value, options(), pageState()],
      () => sync() && pages.loadSoon(),
    )
    watch(requests.isAllowed, pages.resume)
    watch(params, () => (localPages.value = 1))
    // A store fills up over time, so only a total that shrinks can leave a local page out of range.
    watch(total, (now, before) => !isLive.value && now < before && skip.value >= now && toLastPage())
    onStop(
      engine.value.local.eviction.hold(() => local.value.data.map((row) => engine.value.local.keyOf(row)!)),
    )
    requests.awaitOnServer(() => sync() && pages.load(false))
    if (sync() && flag('immediate') !== false) void pages.load(false)

    return {
      ...requests.state,
      ...pager,
      ...{ data, allData, allLocalData: allData, total, limit, skip, find, hasMore, loadMore, previousQuery },
      isPending: pages.isPending,
      haveBeenRequested: computed(() => requests.state.requestCount.value > 0 || !!pages.shown.value),
      haveLoaded: computed(() => !!pages.shown.value),
      error: computed(
        () => (failure.value === dismissed.value ? null : (failure.value?.error as RequestError)) ?? null,
      ),
      clearError: () => void (dismissed.value = failure.value),
      latestQuery: pageRows.answered,
      cachedQuery: pageRows.answered,
      currentQuery: computed(() =>
        pages.shown.value === pages.current.value ? pageRows.answered.value : null,
      ),
      paramsWithPagination: computed(() => withPaging(params.value)),
      qid: computed(() => params.value?.qid ?? 'default'),
      isSsr: computed(() => !!engine.value.options.ssr),
    } as Omit<UseFindReturn, 'stop'>
  })
}
