import { computed, shallowRef, watch } from 'vue'
import type { CallParams } from '../connection/params.js'
import { withService } from '../engine/engine.js'
import type { Bound } from '../engine/source.js'
import type { Failure } from '../pages/loader.js'
import { keyOfPage } from '../pages/open-pages.js'
import { cleanQuery } from '../query/clean.js'
import { hasTail } from '../query/page.js'
import { contain } from '../support/diagnostics.js'
import { unlessEvent, unwrap } from '../support/reactivity.js'
import { useFindInput, type FindInput, type FindSettings } from './find-input.js'
import type { UseFindReturn } from './find-types.js'
import { followPage, isSameTarget, type Target } from './follow-page.js'
import { useListPager } from './list-pager.js'
import { useLocalRows } from './local-rows.js'
import { usePageRows, type AnsweredQuery } from './page-rows.js'
import { createPaging } from './paging.js'
import { toCallParams } from './params.js'
import { attempt, createRequests, stoppable } from './requests.js'

/** The page for these params. Throws for a query that cannot be sent. */
function targetFor({ source, engine, isLive, option }: FindInput, asked: CallParams): Target {
  const params = { ...toCallParams(asked, source()), query: cleanQuery(asked.query) }
  const realtime = option('realtime') ?? engine.value.options.realtime
  const spec = isLive.value
    ? { params: { ...params, skipStore: undefined }, realtime, infinite: !!option('infinite') }
    : { params, realtime, isPassive: true }
  return { engine: withService(engine.value), spec, key: keyOfPage(spec) }
}

/** The answered query before the latest one. It goes with the rows, as on a logout. */
function usePreviousQuery(latest: () => AnsweredQuery | null) {
  const previous = shallowRef<AnsweredQuery | null>(null)
  watch(latest, (now, before) => {
    if (!now) previous.value = null
    else if (before && now.query !== before.query) previous.value = before
  })
  return previous
}

function setUpFind(input: FindInput, settings: FindSettings) {
  const { engine, params, fetchParams, isLive, option } = input
  const paging = createPaging(input, settings.pagination)
  const requests = createRequests(settings)
  const pages = followPage(requests, {
    engine: () => engine.value,
    debounce: () => option('debounce') ?? 0,
    staleTime: () => option('staleTime') ?? 0,
    onLoaded: (response) => contain(() => settings.onLoaded?.(response ?? answered.value?.response)),
  })
  const pageRows = usePageRows(input, pages.shown)
  const { answered } = pageRows
  const localRows = useLocalRows(input, paging)
  // The store cannot hold rows that have no id, so those show as the server gave them.
  const rows = () => (isLive.value || pageRows.rowsWithoutId.value ? pageRows : localRows)
  const data = computed(() => rows().data.value)
  const allData = computed(() => rows().allData.value)
  const total = computed(() => rows().total.value)
  const pager = useListPager({
    input,
    paging,
    pages,
    total: () => total.value,
    askedPage: settings.page,
    afterMove() {
      // Asking again for a page that has failed tries it again.
      if (sync() || (isLive.value && pages.current.value?.failure.value)) pages.load()
      return requests.whenSettled(catchUp)
    },
  })

  /** The page that the params ask for, or that a query on the store was told to fetch. */
  function ownTarget(given?: CallParams | null) {
    if (!params.value) return
    const own = paging.applyTo(params.value)
    const asked = isLive.value ? own : (given ?? (fetchParams.value === undefined ? own : fetchParams.value))
    return asked ? targetFor(input, asked) : undefined
  }

  const wantsRows = () => fetchParams.value !== undefined || !!option('immediate')
  const fetchesByItself = () => isLive.value || (wantsRows() && option('watch') !== false)
  const wanted = computed(() => attempt(() => (fetchesByItself() ? ownTarget() : undefined)))
  /** The latest wanted page. The open one differs where `find` was called by hand. */
  let followed: Target | undefined
  /** Why a page could not be opened. */
  const refusal = shallowRef<Failure>()

  function open(findTarget: () => Target | undefined): boolean {
    const { value: hasMoved, failure } = attempt(() => pages.open(findTarget()))
    refusal.value = failure
    return hasMoved ?? pages.open(undefined)
  }

  /** Follows the params and the paging. Tells whether that led to another page. */
  function sync(): boolean {
    pager.settle()
    const target = wanted.value.value
    if (params.value && isSameTarget(target, followed)) return false
    return open(() => (followed = target))
  }

  function catchUp() {
    if (sync()) pages.load()
  }

  async function find(given?: unknown) {
    input.pin()
    sync()
    open(() => ownTarget(unwrap(unlessEvent(given))))
    if (!pages.isHydrating()) return pages.request()
    pages.load()
    const { response } = answered.value!
    return pages.shown.value!.answer.value!.slice.isBare ? response.data : response
  }

  const hasMore = computed(() => {
    const slice = isLive.value && pages.shown.value?.answer.value?.slice
    return slice ? hasTail(slice) : paging.skip() + data.value.length < total.value
  })

  async function loadMore() {
    if (!option('infinite')) return pager.members.next()
    catchUp()
    if (!hasMore.value) return
    if (isLive.value) await pages.request((page) => page.loadMore())
    else localRows.showMore()
  }

  const failure = computed(
    () =>
      wanted.value.failure ?? refusal.value ?? localRows.failure.value ?? pages.current.value?.failure.value,
  )
  const dismissed = shallowRef<Failure>()

  watch([paging.limit, paging.skip], pager.settle)
  watch(
    () => [params.value, wanted.value, settings.page?.(), total.value, answered.value, pages.isPending.value],
    () => sync() && pages.loadSoon(),
  )
  requests.awaitOnServer(catchUp)
  const hasOpened = sync() || (wantsRows() && !fetchesByItself() && open(ownTarget))
  if (hasOpened && option('immediate') !== false) {
    pages.load()
    // A page that is known already may turn out to be past the end.
    if (pages.shown.value) catchUp()
  }

  return {
    ...requests.state,
    ...pager.members,
    ...{ data, allData, allLocalData: allData, total, find, hasMore, loadMore },
    isPending: pages.isPending,
    haveBeenRequested: computed(() => requests.state.requestCount.value > 0 || !!pages.shown.value),
    haveLoaded: computed(() => !!pages.shown.value),
    error: computed(() => (failure.value !== dismissed.value && failure.value?.error) || null),
    clearError: () => void (dismissed.value = failure.value),
    latestQuery: answered,
    cachedQuery: answered,
    currentQuery: computed(() => (pages.shown.value === pages.current.value ? answered.value : null)),
    previousQuery: usePreviousQuery(() => answered.value),
    paramsWithPagination: computed(
      () => attempt(() => params.value && paging.applyTo(params.value)).value ?? null,
    ),
    qid: computed(() => params.value?.qid ?? 'default'),
    isSsr: computed(() => !!engine.value.options.ssr),
  }
}

/** The one implementation of a list: a live page, or a live query on the store. */
export function createFind(source: () => Bound, params: unknown, settings: FindSettings = {}): UseFindReturn {
  return stoppable(settings, () =>
    setUpFind(useFindInput(source, params, settings), settings),
  ) as UseFindReturn
}
