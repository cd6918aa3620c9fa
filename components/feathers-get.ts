import { defineComponent } from 'vue'
import { useSource } from '../composables/use-source.js'
import type { RequestError } from '../src/connection/call-errors.js'
import type { Params } from '../src/connection/params.js'
import { ENGINE } from '../src/engine/source.js'
import { createGet, type UseGetReturn } from '../src/lists/use-get.js'
import { checkAttributes } from '../src/mistakes/components.js'
import type { RecordOf, Source } from '../src/models/source-types.js'
import type { Id, Query } from '../src/support/types.js'
import {
  anyProp,
  conditionProp,
  emitErrors,
  flagProp,
  renderPhase,
  toSlotProps,
  withProps,
  type Renderless,
  type SlotProps,
} from './renderless.js'

/** The props and events of `<FeathersGet>`. */
export interface FeathersGetProps<S> {
  /** A service path, a service, a store or a Model. */
  service: S
  /** The id of the record. `null` fetches nothing. */
  id?: Id | null
  /** The params of the request. `null` fetches nothing. */
  params?: Params | null
  /** The query, in place of `params.query`. */
  query?: Query
  /** The params of the request, where they differ from those for the store. */
  fetchParams?: Params | null
  /** Requests go out only while this is true. A function is given the params. */
  queryWhen?: boolean | ((params: Params) => boolean)
  /** Read the store, and never fetch. */
  local?: boolean
  /** Fetch only if the store lacks the record. */
  once?: boolean
  /** The server has answered. */
  onLoaded?: (record: RecordOf<S>) => void
  /** A request has failed. */
  onError?: (error: RequestError) => void
}

/** What the slots of `<FeathersGet>` get. */
export interface FeathersGetSlotProps<T> extends SlotProps<UseGetReturn<T>> {
  /** The record, or `null` while the store lacks it. */
  item: T | null
  /** The same as `isPending`. */
  isGetPending: boolean
}

/** The slots of `<FeathersGet>`. */
export interface FeathersGetSlots<T> {
  /** The record. It also stands in for each slot that is not given. */
  default: FeathersGetSlotProps<T>
  /** While it is fetched and the store lacks it. */
  pending: FeathersGetSlotProps<T>
  /** After a failure, when there is no record to show. */
  error: FeathersGetSlotProps<T> & { error: RequestError }
  /** When there is no id, or no such record any more. */
  empty: FeathersGetSlotProps<T>
}

/**
 * One live record.
 *
 * @example
 * <FeathersGet service="tasks" :id="id" v-slot="{ item }">{{ item?.title }}</FeathersGet>
 */
export const FeathersGet = /* @__PURE__ */ defineComponent({
  name: 'FeathersGet',
  inheritAttrs: false,
  props: {
    service: anyProp,
    id: anyProp,
    params: anyProp,
    query: anyProp,
    fetchParams: anyProp,
    local: flagProp,
    once: flagProp,
    queryWhen: conditionProp,
  },
  emits: ['loaded', 'error'],
  setup(given, { emit, slots }) {
    if (process.env.NODE_ENV !== 'production') checkAttributes()
    const props = given as FeathersGetProps<unknown>
    const source = useSource(() => props.service)

    function params() {
      const own = withProps(props.params, { query: props.query })
      const sent =
        props.fetchParams === undefined
          ? own
          : withProps(props.fetchParams, { clones: own?.clones, copies: own?.copies })
      return props.local ? { ...own, onServer: false } : sent
    }

    const record = createGet(source, () => props.id, params, {
      fetches: () => !!source()[ENGINE].remote,
      once: () => props.once,
      queryWhen: () => props.queryWhen,
      onLoaded: (item) => emit('loaded', item),
    })
    emitErrors(record.error, emit)

    const slotProps = toSlotProps({ ...record, item: record.data, isGetPending: record.isPending })
    return () =>
      renderPhase(slots, slotProps, {
        hasData: () => !!record.data.value,
        hasError: () => !!record.error.value,
        isLoading: () => record.isPending.value,
        isKnown: () => true,
      })
  },
}) as unknown as new <S extends Source>(
  props: FeathersGetProps<S>,
) => Renderless<FeathersGetProps<S>, FeathersGetSlots<RecordOf<S>>>
