import { defineComponent, getCurrentInstance, watch } from 'vue'
import { useSource } from '../composables/use-source.js'
import type { RequestError } from '../src/connection/call-errors.js'
import type { Params } from '../src/connection/params.js'
import { ENGINE } from '../src/engine/source.js'
import type { UseFindReturn } from '../src/lists/find-types.js'
import { createFind } from '../src/lists/use-find.js'
import { checkAttributes } from '../src/mistakes/components.js'
import type { QueryOf, RecordOf, Source } from '../src/models/source-types.js'
import { useSight } from '../src/support/keep-alive.js'
import { hasOwn } from '../src/support/objects.js'
import type { Paginated, Query } from '../src/support/types.js'
import type { Realtime } from '../src/sync/options.js'
import {
  anyProp,
  conditionProp,
  emitErrors,
  flagProp,
  numberProp,
  renderPhase,
  toNumber,
  toSlotProps,
  withProps,
  type Renderless,
  type SlotProps,
} from './renderless.js'

/** The props and events of `<FeathersFind>`. */
export interface FeathersFindProps<S> {
  /** A service path, a service, a store or a Model. */
  service: S
  /** The params of the list. `null` is no rows and no request. */
  params?: Params<QueryOf<RecordOf<S>>> | null
  /** The query, in place of `params.query`. `null` is no rows and no request. */
  query?: QueryOf<RecordOf<S>> | null
  /** Fetch these, and show the store's matches for `params`. */
  fetchParams?: Params | null
  /** The query, in place of `fetchParams.query`. */
  fetchQuery?: Query | null
  /** Requests go out only while this is true. A function is given the params. */
  queryWhen?: boolean | ((params: Params) => boolean)
  /** Show the store's matches, and never fetch. */
  local?: boolean
  /** Also show new records that have no id yet. */
  temps?: boolean
  /** The name under which `pagination` lists its queries. */
  qid?: string
  /** Milliseconds to wait after the params change. */
  debounce?: number | `${number}`
  /** What events do to the page. */
  realtime?: Realtime
  /** Milliseconds for which a page seen before needs no check. */
  staleTime?: number | `${number}`
  /** Keep the rows so far, and let `loadMore` add the next page. */
  infinite?: boolean
  /** A row with an eager write out takes its new place at once, as dragging needs. */
  eager?: boolean
  /** The page shown, from 1. Use it as `v-model:page`. */
  page?: number | string | null
  /** Leave the page to the app, as when a URL holds it. The list shows `page`, and only emits the user's moves. */
  keepPage?: boolean
  /** The list has moved to another page or, with `keepPage`, the user wants it to. */
  'onUpdate:page'?: (page: number) => void
  /** The server has answered a request, other than one in the background. */
  onLoaded?: (response: Paginated<RecordOf<S>>) => void
  /** A request has failed, or the query cannot be run. */
  onError?: (error: RequestError) => void
}

/** What the slots of `<FeathersFind>` get. */
export interface FeathersFindSlotProps<T> extends SlotProps<UseFindReturn<T>> {
  /** The rows of this page. */
  items: T[]
  /** The same as `isPending`. */
  isFindPending: boolean
}

/** The slots of `<FeathersFind>`. */
export interface FeathersFindSlots<T> {
  /** The list. It also stands in for each slot that is not given. */
  default: FeathersFindSlotProps<T>
  /** Before the first answer. */
  pending: FeathersFindSlotProps<T>
  /** After a failure, when there are no rows to show. */
  error: FeathersFindSlotProps<T> & { error: RequestError }
  /** When no row matches. */
  empty: FeathersFindSlotProps<T>
}

/**
 * A live list of a service's records.
 *
 * @example
 * <FeathersFind service="tasks" :query="{ done: false }" v-slot="{ items, next }">…</FeathersFind>
 */
export const FeathersFind = /* @__PURE__ */ defineComponent({
  name: 'FeathersFind',
  inheritAttrs: false,
  props: {
    service: anyProp,
    params: anyProp,
    query: anyProp,
    fetchParams: anyProp,
    fetchQuery: anyProp,
    qid: String,
    realtime: String,
    local: flagProp,
    temps: flagProp,
    infinite: flagProp,
    debounce: numberProp,
    staleTime: numberProp,
    page: numberProp,
    keepPage: flagProp,
    eager: flagProp,
    queryWhen: conditionProp,
  },
  emits: ['loaded', 'error', 'update:page'],
  setup(given, { emit, slots }) {
    if (process.env.NODE_ENV !== 'production') checkAttributes()
    const props = given as FeathersFindProps<unknown>
    const source = useSource(() => props.service)
    const paramsOf = (params: unknown, query: Query | null | undefined) =>
      query === null ? null : withProps(params, { query, temps: props.temps, qid: props.qid })

    function fetchParams() {
      if (props.local || !source()[ENGINE].remote) return null
      const isGiven = props.fetchParams !== undefined || props.fetchQuery !== undefined
      return isGiven ? paramsOf(props.fetchParams, props.fetchQuery) : undefined
    }

    const instance = getCurrentInstance()!
    // A URL with no page in it means the first.
    const isPageKept = () => props.keepPage && hasOwn(instance.vnode.props ?? {}, 'page')
    const askedPage = useSight().freeze(() => props.page ?? (isPageKept() ? 1 : undefined))
    const list = createFind(source, () => paramsOf(props.params, props.query), {
      fetchParams,
      isLive: () => fetchParams() === undefined,
      queryWhen: () => props.queryWhen,
      debounce: () => toNumber(props.debounce),
      staleTime: () => toNumber(props.staleTime),
      realtime: () => props.realtime,
      infinite: () => props.infinite,
      eager: () => props.eager,
      keepPage: () => props.keepPage,
      page: askedPage,
      onMove: (page) => emit('update:page', page),
      onLoaded: (response) => emit('loaded', response),
    })
    emitErrors(list.error, emit)

    const { currentPage, haveLoaded, isPending } = list
    const isKnown = () => haveLoaded.value || fetchParams() === null
    // A page out of range is reported as the one that it was clamped to, once there is a total to clamp it by.
    watch(
      [currentPage, askedPage, () => haveLoaded.value || list.total.value > 0],
      ([page, asked, hasTotal], [before]) => {
        const isNews =
          asked == null ? before !== undefined && page !== before : hasTotal && page !== Number(asked)
        if (isNews && !props.keepPage) emit('update:page', page)
      },
      { immediate: true, flush: 'post' },
    )

    /** An undoable remove may empty this page while others have rows, and the user then needs the pager. */
    const hasOtherPages = () => list.pageCount.value > 1 && !isPending.value && !list.error.value

    const slotProps = toSlotProps({ ...list, items: list.data, isFindPending: isPending })
    return () =>
      renderPhase(slots, slotProps, {
        hasData: () => list.data.value.length > 0 || hasOtherPages(),
        hasError: () => !!list.error.value,
        isLoading: () => isPending.value && !haveLoaded.value,
        isKnown: () => isKnown() && (!list.total.value || !isPending.value),
      })
  },
}) as unknown as new <S extends Source>(
  props: FeathersFindProps<S>,
) => Renderless<FeathersFindProps<S>, FeathersFindSlots<RecordOf<S>>>
