/** A list: params in, rows and a pager out. It shows a page of the server's answer, or the store's matches. */
import { computed, shallowRef, watch } from 'vue'
import type { CallParams } from '../connection/params.js'
import type { Bound } from '../engine/source.js'
import { checkList } from '../mistakes/lists.js'
import type { Failure } from '../pages/loader.js'
import { hasTail } from '../query/page.js'
import { contain } from '../support/diagnostics.js'
import { unlessEvent, unwrap } from '../support/reactivity.js'
import type { AnsweredQuery, UseFindReturn } from './find-types.js'
import { useHeldRows } from './held-rows.js'
import { useListPager } from './list-pager.js'
import { useListParams, type FindSettings, type ListParams, type PageTarget } from './list-params.js'
import { useListPosition } from './list-position.js'
import { reportList } from './report-list.js'
import { attempt, componentOf, createRequests, stoppable } from './request-state.js'
import { useServerRows } from './server-rows.js'
import { useStoreRows } from './store-rows.js'
import { isSameTarget, switchPages } from './switch-pages.js'

/** The answered query before the latest one. It is forgotten when the rows are, as on a logout. */
function usePreviousQuery(latest: () => AnsweredQuery | null) {
  const previous = shallowRef<AnsweredQuery | null>(null)
  watch(latest, (now, before) => {
    if (!now) previous.value = null
    else if (before && now.query !== before.query) previous.value = before
  })
  return previous
}

function setUpFind(input: ListParams, settings: FindSettings) {
  const { sight, engine, params, fetchParams, isLive, option } = input
  if (process.env.NODE_ENV !== 'production') checkList(input, settings)
  const position = useListPosition(input, settings.pagination)
  const requests = createRequests(settings, params, sight)
  const pages = switchPages(requests, {
    engine: () => engine.value,
    debounce: () => option('debounce') ?? 0,
    staleTime: () => option('staleTime') ?? 0,
    catchUp,
    onLoaded: (response) => contain(() => settings.onLoaded?.(response ?? answered.value?.response)),
    report: process.env.NODE_ENV !== 'production' ? reportList(input, componentOf(settings)) : undefined,
  })
  const serverRows = useServerRows(input, pages.shown)
  const { answered } = serverRows
  const storeRows = useStoreRows(input, position)
  // The store cannot hold rows that have no id, so those show as the server gave them.
  const rows = () => (isLive.value || serverRows.rowsWithoutId.value ? serverRows : storeRows)
  const ownRows = computed(() => rows().data.value)
  const paramsWithPagination = computed(
    () => attempt(() => params.value && position.applyTo(params.value)).value ?? null,
  )
  const data = useHeldRows(
    {
      engine: () => engine.value,
      rows: () => ownRows.value,
      view: () => (isLive.value ? pages.shown.value : paramsWithPagination.value),
      target: () => paramsWithPagination.value,
      isPending: () => pages.isPending.value,
    },
    componentOf(settings),
  )
  const allData = computed(() => rows().allData.value)
  const total = computed(() => rows().total.value)

  /** Whether a list on the store has fetched its own query, and the server has matches that the store lacks. */
  function hasUnfetched(): boolean {
    const isOwnAnswer =
      fetchParams.value === undefined && pages.shown.value?.info.queryId === position.queryId()
    return !isLive.value && isOwnAnswer && (answered.value?.response.total ?? 0) > total.value
  }

  /** How many rows the pager counts. */
  function pagedTotal(): number {
    // A row that an eager remove hides still has its place in the server's pages.
    if (isLive.value) return total.value + serverRows.hiddenCount.value
    // The store can only show a page whose earlier pages it holds, so the pager reaches just the next one.
    return total.value + Number(hasUnfetched())
  }

  const pager = useListPager({
    input,
    position,
    pages,
    total: pagedTotal,
    askedPage: settings.page,
    onMove: settings.onMove,
    afterMove() {
      // Asking again for a page that has failed tries it again.
      if (followParams() || (isLive.value && pages.current.value?.failure.value)) pages.load()
      else if (hasUnfetched() && ownRows.value.length < Number(position.limit())) void find()
      return requests.whenSettled(catchUp)
    },
  })

  /** The page that the params ask for, or that a local list was told to fetch. */
  function ownTarget(given?: CallParams | null) {
    if (!params.value) return
    const own = position.applyTo(params.value)
    if (isLive.value) return input.targetFor(own)
    const asked = given ?? (fetchParams.value === undefined ? own : fetchParams.value)
    return asked ? input.targetFor(asked) : undefined
  }

  const wantsRows = () => fetchParams.value !== undefined || !!option('immediate')
  const fetchesByItself = () => isLive.value || (wantsRows() && option('watch') !== false)
  const wanted = computed(() => attempt(() => (fetchesByItself() ? ownTarget() : undefined)))
  /** The latest wanted page. The open one differs where `find` was called by hand. */
  let followed: PageTarget | undefined
  /** Why a page could not be opened. */
  const refusal = shallowRef<Failure>()

  function open(findTarget: () => PageTarget | undefined): boolean {
    const { value: hasMoved, failure } = attempt(() => pages.open(findTarget()))
    refusal.value = failure
    return hasMoved ?? pages.open(undefined)
  }

  /** Follows the params and the position. Tells whether that led to another page. */
  function followParams(): boolean {
    if (!sight.look()) return false
    pager.settle()
    const target = wanted.value.value
    if (params.value && isSameTarget(target, followed)) return false
    followed = target
    return open(() => target)
  }

  function catchUp() {
    if (followParams()) pages.load()
  }

  async function find(given?: unknown) {
    input.pin()
    followParams()
    open(() => ownTarget(unwrap(unlessEvent(given))))
    if (!pages.isHydrating()) return pages.request('find-called')
    pages.load()
    const { response } = answered.value!
    return pages.shown.value!.answer.value!.slice.isBare ? response.data : response
  }

  const hasMore = computed(() => {
    const slice = isLive.value && pages.shown.value?.answer.value?.slice
    return slice ? hasTail(slice) : position.skip() + ownRows.value.length < total.value
  })

  async function loadMore() {
    if (!option('infinite')) return pager.members.next()
    catchUp()
    if (!hasMore.value) return
    if (isLive.value) await pages.request('load-more')
    else storeRows.showMore()
  }

  const failure = computed(
    () =>
      wanted.value.failure ?? refusal.value ?? storeRows.failure.value ?? pages.current.value?.failure.value,
  )
  const dismissed = shallowRef<Failure>()

  watch([position.limit, position.skip], () => sight.look() && pager.settle())
  watch(
    () => [
      params.value,
      wanted.value,
      settings.page?.(),
      total.value,
      answered.value,
      pages.isPending.value,
      sight.isInSight(),
    ],
    () => {
      const queryIdBefore = pages.current.value?.info.queryId
      if (!followParams()) return
      // `debounce` is for typing. A turn of the page that comes by way of the app is as prompt as the pager's own.
      if (option('keepPage') && queryIdBefore === position.queryId()) pages.load()
      else pages.loadSoon()
    },
  )
  requests.awaitOnServer(catchUp)
  const hasOpened = followParams() || (wantsRows() && !fetchesByItself() && open(ownTarget))
  if (hasOpened && option('immediate') !== false) {
    pages.load()
    // A page that is known already may turn out to be past the end.
    if (pages.shown.value) catchUp()
  }

  return {
    ...requests.state,
    ...pager.members,
    data,
    allData,
    allLocalData: allData,
    total,
    find,
    hasMore,
    loadMore,
    isPending: pages.isPending,
    haveBeenRequested: computed(() => requests.state.requestCount.value > 0 || !!pages.shown.value),
    haveLoaded: computed(() => !!pages.shown.value),
    error: computed(() => (failure.value !== dismissed.value && failure.value?.error) || null),
    clearError() {
      dismissed.value = failure.value
    },
    latestQuery: answered,
    cachedQuery: answered,
    currentQuery: computed(() => (pages.shown.value === pages.current.value ? answered.value : null)),
    previousQuery: usePreviousQuery(() => answered.value),
    params: input.paramsRef,
    onServer: isLive.value,
    paramsWithPagination,
    qid: computed(() => params.value?.qid ?? 'default'),
    isSsr: computed(() => !!engine.value.options.ssr),
  }
}

export function createFind(source: () => Bound, params: unknown, settings: FindSettings = {}): UseFindReturn {
  return stoppable(settings, () =>
    setUpFind(useListParams(source, params, settings), settings),
  ) as UseFindReturn
}
