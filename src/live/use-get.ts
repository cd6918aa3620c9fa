import {
  computed,
  nextTick,
  ref,
  shallowRef,
  toValue,
  watch,
  type ComputedRef,
  type MaybeRefOrGetter,
  type Ref,
} from 'vue'
import { canonicalKey } from '../query/key.js'
import { noop, statusOf } from '../support/diagnostics.js'
import { computedByValue, unlessEvent, unwrap } from '../support/reactivity.js'
import type { AnyData, Id } from '../support/types.js'
import { withRetries } from '../sync/calls.js'
import { SSR_FRESH_MS } from '../sync/pagination.js'
import { VIA, type CallParams, type Params } from '../sync/params.js'
import type { Upset } from '../sync/remote.js'
import { withService } from './engine.js'
import type { ReactiveParams } from './find-types.js'
import {
  createRequests,
  stoppable,
  type RequestError,
  type RequestSettings,
  type RequestState,
} from './requests.js'
import { ENGINE, type Bound } from './source.js'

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

/** The one implementation of a get. */
export function createGet(
  source: () => Bound,
  idSource: unknown,
  paramsSource: unknown,
  settings: GetSettings,
): UseGetReturn {
  return stoppable(settings, (onStop) => {
    const engine = computed(() => source()[ENGINE])
    const id = computedByValue<unknown>(idSource)
    const given = computedByValue<CallParams | null | undefined>(paramsSource)
    const params = computed(() => given.value ?? {})
    const requests = createRequests(settings)
    const isPending = ref(false)
    const error = shallowRef<RequestError | null>(null)
    const ids = shallowRef<Id[]>([])
    /** The answer may have another id than was asked for, as with `me`. */
    const answer = shallowRef<{ asked: string; record: unknown }>()
    const hasLoaded = computed(() => answer.value?.asked === String(id.value))
    let loading: AbortController | undefined
    let followed: unknown[] = []
    let isOwed = false
    let wasAnonymous = false
    let isStopped = false

    const data = computed(() => {
      const { getFromStore, records } = engine.value.local
      const record = hasLoaded.value ? answer.value!.record : undefined
      if (params.value.skipStore && !records.own(record)) return (record ?? null) as AnyData | null
      return getFromStore(record ?? id.value, params.value) ?? getFromStore(id.value, params.value)
    })
    const fetchesByItself = () =>
      !!(params.value.onServer ?? (toValue(settings.fetches) || params.value.immediate))
    const markOf = (asked: unknown, { query, route }: Params) =>
      canonicalKey([String(asked), query ?? {}, route])

    function cancel() {
      loading?.abort()
      loading = undefined
      isPending.value = isOwed = false
    }

    function load(
      asked: unknown,
      callParams: CallParams,
      isBackground = false,
    ): Promise<unknown> | undefined {
      const { host, remote, options, local } = withService(engine.value)
      const isTemp = asked != null && local.records.get(String(asked))?.isTemp
      if (asked == null || isTemp || given.value === null || isStopped) return
      if (!requests.isAllowed.value) return void (isOwed = true)
      cancel()
      const own = (loading = new AbortController())
      const { clones, onServer, immediate, watch, ...sent } = callParams
      if (source()[VIA]) sent[VIA] = source()[VIA]
      if (isBackground) sent.skipGetIfExists = false
      else [isPending.value, error.value] = [true, null]
      const fetch = async () => host.get(asked, sent)
      const request = (isBackground ? withRetries(fetch, own.signal) : fetch()).then(
        (record) => {
          if (loading !== own) return
          const entry = local.records.own(record)
          if (entry) local.records.keep(entry)
          if (options.ssr && entry)
            remote.ssrGets.value[markOf(asked, sent)] = { key: entry.key, queriedAt: Date.now() }
          answer.value = { asked: String(asked), record }
          ids.value = [...ids.value.filter((other) => other !== asked), asked as Id].slice(-KEPT_IDS)
          error.value = null
          cancel()
          if (!isBackground) settings.onLoaded?.(record)
          return record
        },
        (reason) => {
          if (loading !== own) return
          cancel()
          // A record that is removed while we watch is no error, so neither is one removed while we were away.
          if (!isBackground || statusOf(reason) !== 404) error.value = reason
        },
      )
      wasAnonymous = !!remote.link()?.isAnonymous()
      return isBackground ? request : requests.track(request)
    }

    /** Takes over what a server render fetched. */
    function useMark(): boolean {
      const { remote, options, local } = withService(engine.value)
      const key = markOf(id.value, params.value)
      const mark = remote.ssrGets.value[key]
      const record = mark && local.getFromStore(mark.key)
      if (!record) return false
      answer.value = { asked: String(id.value), record }
      if (options.ssr) return true
      requests.whenMounted(() => delete remote.ssrGets.value[key])
      if (Date.now() - mark.queriedAt > SSR_FRESH_MS) void load(id.value, params.value, true)
      return true
    }

    function loadIfNeeded() {
      if (id.value == null || !fetchesByItself() || useMark()) return
      if (!toValue(settings.once) || !data.value) void load(id.value, params.value)
    }

    const inputs = () => [id.value, given.value, engine.value, source()[VIA], fetchesByItself()]

    function sync() {
      const [before, now] = [followed, inputs()]
      followed = now
      if (now.every((input, at) => input === before[at])) return
      if (now[0] !== before[0] || fetchesByItself()) cancel()
      if (now[0] !== before[0]) error.value = null
      if (before.length ? params.value.watch !== false : params.value.immediate !== false) loadIfNeeded()
    }

    function onUpset(upset: Upset) {
      const wasAsked = hasLoaded.value || !!loading || !!error.value || (fetchesByItself() && !!data.value)
      if (upset === 'end' || upset === 'reset') cancel()
      if (upset === 'reset') {
        answer.value = undefined
        error.value = null
        if (wasAsked || toValue(settings.once)) void nextTick(() => loading ?? load(id.value, params.value))
      } else if (
        upset === 'login' ? wasAnonymous || error.value : upset === 'reconnect' && wasAsked && !loading
      ) {
        void load(id.value, params.value, upset === 'reconnect' || hasLoaded.value)
      }
    }

    function attach() {
      const { remote, local } = engine.value
      const stops = [
        remote?.upsets.on(onUpset) ?? noop,
        local.eviction.hold(() => [id.value, answer.value?.record].flatMap((it) => local.keyOf(it) ?? [])),
      ]
      return () => stops.forEach((stop) => stop())
    }

    let detach = attach()
    watch(engine, () => {
      detach()
      detach = attach()
      answer.value = undefined
    })
    watch(inputs, sync)
    watch(requests.isAllowed, (isAllowed) => isAllowed && isOwed && load(id.value, params.value))
    onStop(() => {
      isStopped = true
      cancel()
      detach()
    })
    requests.awaitOnServer(sync)
    sync()

    return {
      ...requests.state,
      ...{ data, isPending, error, hasLoaded, ids, params },
      hasBeenRequested: computed(() => requests.state.requestCount.value > 0 || hasLoaded.value),
      isSsr: computed(() => !!engine.value.options.ssr),
      clearError: () => void (error.value = null),
      getFromStore: (other, otherParams) =>
        computed(() => engine.value.local.getFromStore(other, otherParams)),
      async get(other, otherParams) {
        followed = inputs()
        return load(unwrap(unlessEvent(other)) ?? id.value, unwrap(otherParams) ?? params.value)
      },
    } as Omit<UseGetReturn, 'stop'>
  })
}
