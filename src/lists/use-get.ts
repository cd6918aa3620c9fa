/** A get: one record by its id, which it follows. */
import { NotFound } from '@feathersjs/errors'
import {
  computed,
  nextTick,
  onScopeDispose,
  shallowRef,
  toValue,
  watch,
  type ComputedRef,
  type MaybeRefOrGetter,
  type Ref,
} from 'vue'
import { VIA, type CallParams, type Params } from '../connection/params.js'
import { withService } from '../engine/engine.js'
import type { SsrGet } from '../engine/remote.js'
import { ENGINE, type Bound } from '../engine/source.js'
import { SSR_FRESH_MS } from '../pages/decide-refresh.js'
import { createLoader } from '../pages/loader.js'
import type { StoreNotice } from '../pages/page-context.js'
import { createThrottle } from '../pages/throttle.js'
import { canonicalKey, keyOfId } from '../query/key.js'
import { contain, statusOf } from '../support/diagnostics.js'
import { useSight, whileInSight } from '../support/keep-alive.js'
import { computedByValue, unlessEvent, unwrap } from '../support/reactivity.js'
import type { AnyData, Id } from '../support/types.js'
import { isStruct } from '../support/value-kinds.js'
import { createRecheck, type Recheck } from '../sync/reads/recheck.js'
import { decideGetAfterNotice } from './decide-get.js'
import type { ReactiveParams } from './find-types.js'
import { toCallParams, toSettable, useStableParams } from './list-params.js'
import { reportGet } from './report-get.js'
import {
  componentOf,
  createRequests,
  stoppable,
  type RequestSettings,
  type RequestState,
} from './request-state.js'

/** One live record. */
export interface UseGetReturn<T = AnyData> extends RequestState<T> {
  /** The record, or `null` while the store lacks it. */
  data: ComputedRef<T | null>
  /** Whether it has asked the server. */
  hasBeenRequested: ComputedRef<boolean>
  /** Whether the server has answered for this id. */
  hasLoaded: ComputedRef<boolean>
  /** Asks the server now. */
  get(id?: MaybeRefOrGetter<Id | null | undefined>, params?: ReactiveParams): Promise<T | undefined>
  /** The id that it was given. Setting it moves to another record. */
  id: Ref<Id | null | undefined>
  /** The ids that have been answered, the latest last. */
  ids: Readonly<Ref<Id[]>>
  /** The params, with their refs read. */
  params: ComputedRef<Params>
  /** Reads another record of the same store. */
  getFromStore(id: MaybeRefOrGetter<Id | null | undefined>, params?: ReactiveParams): ComputedRef<T | null>
}

export interface GetSettings extends RequestSettings {
  /** Whether it fetches by itself where the params do not say. */
  fetches: MaybeRefOrGetter<boolean>
  /** Fetch only what the store lacks. */
  once?: MaybeRefOrGetter<boolean | undefined>
}

const KEPT_IDS = 100

/** Over REST, an empty id would ask for the whole list. */
const isId = (id: unknown) => id != null && id !== ''

/** The name under which a server render tells the browser of a get. */
const ssrKeyOf = (id: unknown, { query, route }: Params) => canonicalKey([keyOfId(id), query ?? {}, route])

function setUpGet(givenSource: () => Bound, idSource: unknown, paramsSource: unknown, settings: GetSettings) {
  const sight = useSight(componentOf(settings))
  const source = sight.freeze(givenSource)
  const engine = computed(() => source()[ENGINE])
  const idRef = toSettable(idSource)
  const id = whileInSight(sight, computedByValue<unknown>(idRef))
  const given = whileInSight(sight, useStableParams(paramsSource))
  const params = computed(() => given.value ?? {})
  const requests = createRequests(settings, params, sight)
  const loader = createLoader(() => refreshes.resume())
  const report =
    process.env.NODE_ENV !== 'production'
      ? reportGet({ source, engine, id, params }, componentOf(settings))
      : undefined
  let refreshCause = ''
  const refreshes = createThrottle(
    () => !loader.current(),
    () => {
      refreshes.fulfil()
      void load(refreshCause, true)
    },
  )
  const { failure } = loader
  let recheck: Recheck | undefined
  const ids = shallowRef<Id[]>([])
  /** The answer may have another id than was asked for, as with `me`. */
  const answer = shallowRef<{ asked: string; record: unknown }>()
  const hasLoaded = computed(() => answer.value?.asked === keyOfId(id.value))
  /** A request that `queryWhen` held back. */
  let heldRequest: (() => unknown) | undefined
  let wasAnonymous = false
  let isStopped = false

  const data = computed(() => {
    const { getFromStore, records } = engine.value.local
    const record = hasLoaded.value ? answer.value!.record : undefined
    // It has no id, or was to be left out of the store.
    if (record && !records.own(record) && (params.value.skipStore || !records.keyOf(record)))
      return record as AnyData
    return getFromStore(record, params.value) ?? getFromStore(id.value, params.value)
  })
  const fetchesByItself = () =>
    !!(params.value.onServer ?? (toValue(settings.fetches) || params.value.immediate))

  function refresh(cause: string) {
    refreshCause = cause
    refreshes.request()
  }

  function cancel() {
    loader.cancel()
    refreshes.stop()
    recheck?.stop()
    heldRequest = undefined
  }

  function forget() {
    cancel()
    answer.value = failure.value = undefined
    ids.value = []
  }

  function noteForBrowser(asked: unknown, sent: CallParams, found: Omit<SsrGet, 'queriedAt'>) {
    const { options, remote } = engine.value
    if (options.ssr) remote!.ssrGets.value[ssrKeyOf(asked, sent)] = { ...found, queriedAt: Date.now() }
  }

  function accept(asked: unknown, sent: CallParams, record: unknown) {
    const { local } = engine.value
    const entry = local.records.own(record)
    if (entry) local.records.keep(entry)
    if (entry) noteForBrowser(asked, sent, { key: entry.key })
    else if (isStruct(record)) noteForBrowser(asked, sent, { row: record })
    if (keyOfId(asked) === keyOfId(id.value)) answer.value = { asked: keyOfId(asked), record }
    ids.value = [...ids.value.filter((other) => other !== asked), asked as Id].slice(-KEPT_IDS)
    return record
  }

  /** `cause` is the reason that the devtools show. */
  function load(
    cause: string,
    isBackground = false,
    asked = id.value,
    callParams = params.value,
  ): Promise<unknown> | undefined {
    const { local, remote } = engine.value
    if (!isId(asked) || local.records.get(keyOfId(asked))?.isTemp || given.value === null || isStopped) return
    heldRequest = requests.isAllowed() ? undefined : () => load(cause, isBackground, asked, callParams)
    if (heldRequest) return
    recheck?.stop()
    const sent = toCallParams(callParams, source())
    if (isBackground) sent.skipGetIfExists = false
    wasAnonymous = !!remote?.isAnonymous()
    let fetched: unknown
    const fetch = async () => (fetched = await withService(engine.value).host.get(asked, sent))
    const request: Promise<unknown> = loader
      .start({
        isBackground,
        fetch: report?.follow(fetch, cause, asked, sent) ?? fetch,
        accept: (record) => accept(asked, sent, record),
        explain(error) {
          if (statusOf(error) !== 404) return error
          noteForBrowser(asked, sent, { notFound: (error as Error).message })
          // A get with a query cannot tell a record that is gone from one that has left that query.
          if (isBackground && sent.query && data.value) remote?.checkRecord(local.keyOf(data.value)!, asked)
          // A record that is removed while we watch is no error, so neither is one removed while we were away.
          return isBackground ? undefined : error
        },
      })
      .then((accepted) => {
        if (accepted && requests.state.request.value === request) contain(() => settings.onLoaded?.(accepted))
        // The request that overtook this one may be for another id.
        return fetched
      })
    if (!isBackground) requests.track(request)
    return request
  }

  /** Takes over what a server render fetched. Tells whether there was anything. */
  function takeFromServerRender(): boolean {
    const { remote, options, local } = withService(engine.value)
    const key = ssrKeyOf(id.value, params.value)
    const rendered = remote.ssrGets.value[key]
    const record = rendered && (rendered.row ?? local.getFromStore(rendered.key))
    const entry = local.records.own(record)
    if (entry && params.value.route) entry.route ??= params.value.route
    if (record) answer.value = { asked: keyOfId(id.value), record }
    else if (rendered?.notFound !== undefined) failure.value = { error: new NotFound(rendered.notFound) }
    else return false
    if (options.ssr) return true
    requests.whenMounted(() => delete remote.ssrGets.value[key])
    if (Date.now() - rendered.queriedAt > SSR_FRESH_MS) void load('old-server-render', true)
    return true
  }

  function loadIfNeeded() {
    if (!isId(id.value) || !fetchesByItself() || takeFromServerRender()) return
    if (!toValue(settings.once) || !data.value) void load('opened')
  }

  function startOver() {
    const wasAsked = hasLoaded.value || !!loader.current() || !!failure.value
    forget()
    if (!wasAsked && !(fetchesByItself() && toValue(settings.once))) return
    // After a logout, the gets that only a user may see are unmounted by the next tick.
    void nextTick(() => {
      if (!loader.current()) void load('store-reset')
    })
  }

  function onNotice(notice: StoreNotice) {
    if (notice === 'end') return cancel()
    if (notice === 'reset') return startOver()
    const { local, seam } = engine.value
    const decision = decideGetAfterNotice(notice, {
      hasLoaded: hasLoaded.value,
      isLoading: !!loader.current(),
      hasFailed: !!failure.value,
      showsStoredRecord: fetchesByItself() && !!data.value,
      showsRowWithoutId: hasLoaded.value && !!data.value && !local.records.own(data.value),
      wasAnonymous,
    })
    seam.decisions.emit({ subject: 'get', key: key(), ...decision })
    if (decision.action === 'refresh') refresh(decision.reason)
    else if (decision.action !== 'none') void load(decision.reason, decision.action === 'reload')
  }

  /** Listens to the store, and keeps the record from being evicted. Returns the function that stops. */
  function attach() {
    const { remote, local, options } = engine.value
    // The last answer may be for an earlier id.
    const heldKeys = () =>
      [id.value, hasLoaded.value ? answer.value!.record : null].flatMap((it) => local.keyOf(it) ?? [])
    recheck = createRecheck(options, () => refresh('recheck'))
    const stops = [
      remote?.notices.on(onNotice),
      remote?.addOpenGet({
        shows: (key) => (hasLoaded.value || fetchesByItself()) && heldKeys().includes(key),
        knowsRouteOf: (key) => !!params.value.route && heldKeys().includes(key),
        check: () => refresh('record-in-doubt'),
        recheckLater: recheck.start,
      }),
      recheck.stop,
      local.eviction.hold(heldKeys),
    ]
    return () => stops.forEach((stop) => stop?.())
  }

  const key = () => (isId(id.value) ? keyOfId(id.value) : undefined)
  const inputs = () => [engine.value, key(), given.value, source()[VIA], fetchesByItself()]
  let followed = inputs()
  let detach = attach()

  /** Drops what belongs to earlier inputs. Tells whether they have changed. */
  function follow(): boolean {
    sight.look()
    const before = followed
    const [oldEngine, oldKey] = before
    followed = inputs()
    if (followed.every((input, at) => input === before[at])) return false
    if (oldEngine !== engine.value) {
      detach()
      detach = attach()
      forget()
    }
    if (oldKey !== key()) failure.value = undefined
    if (oldKey !== key() || fetchesByItself()) cancel()
    return true
  }

  function catchUp() {
    if (!isStopped && follow() && params.value.watch !== false) loadIfNeeded()
  }

  watch(inputs, catchUp)
  // The record that was not found has since been created.
  watch(data, (now, before) => {
    if (now && !before && statusOf(failure.value?.error) === 404) failure.value = undefined
  })
  watch(requests.isAllowed, (isAllowed) => {
    // The params may have changed along with the condition, and the request for the old ones must not leave.
    if (isAllowed && heldRequest) catchUp()
    if (isAllowed) heldRequest?.()
  })
  onScopeDispose(() => {
    isStopped = true
    cancel()
    detach()
  })
  requests.awaitOnServer(catchUp)
  if (params.value.immediate !== false) loadIfNeeded()

  return {
    ...requests.state,
    data,
    hasLoaded,
    id: idRef,
    ids,
    params,
    isPending: loader.isPending,
    error: computed(() => failure.value?.error ?? null),
    clearError() {
      failure.value = undefined
    },
    hasBeenRequested: computed(() => requests.state.requestCount.value > 0 || hasLoaded.value),
    isSsr: computed(() => !!engine.value.options.ssr),
    getFromStore: (other: unknown, otherParams?: unknown) =>
      computed(() => engine.value.local.getFromStore(other, otherParams)),
    async get(other?: unknown, otherParams?: unknown) {
      if (!isStopped) follow()
      const isOwn = unlessEvent(other) === undefined && otherParams === undefined
      if (isOwn && requests.isMounting() && !engine.value.options.ssr && takeFromServerRender())
        return data.value ?? undefined
      return load(
        'get-called',
        false,
        unwrap(unlessEvent(other)) ?? id.value,
        unwrap(otherParams) ?? params.value,
      )
    },
  }
}

export function createGet(
  source: () => Bound,
  id: unknown,
  params: unknown,
  settings: GetSettings,
): UseGetReturn {
  return stoppable(settings, () => setUpGet(source, id, params, settings)) as UseGetReturn
}
