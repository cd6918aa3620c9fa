import { defineComponent, renderSlot } from 'vue'
import { useSource } from '../composables/use-source.js'
import type { RequestError } from '../src/connection/call-errors.js'
import type { Params } from '../src/connection/params.js'
import { ENGINE } from '../src/engine/source.js'
import { createFind } from '../src/lists/use-find.js'
import { checkAttributes } from '../src/mistakes/components.js'
import type { Source } from '../src/models/source-types.js'
import type { Query } from '../src/support/types.js'
import {
  anyProp,
  conditionProp,
  emitErrors,
  flagProp,
  toSlotProps,
  withProps,
  type Renderless,
} from './renderless.js'

/** The props and events of `<FeathersCount>`. */
export interface FeathersCountProps {
  /** A service path, a service, a store or a Model. */
  service: Source
  /** Which records to count. `null` is none, and no request. */
  params?: Params | null
  /** The query, in place of `params.query`. `null` is none, and no request. */
  query?: Query | null
  /** What the server counts, in place of `params`. */
  fetchParams?: Params | null
  /** The query, in place of `fetchParams.query`. */
  fetchQuery?: Query | null
  /** Requests go out only while this is true. A function is given the params. */
  queryWhen?: boolean | ((params: Params) => boolean)
  /** Count the store's matches, and never fetch. */
  local?: boolean
  /** A request has failed, or the query cannot be run. */
  onError?: (error: RequestError) => void
}

/** What the slot of `<FeathersCount>` gets. */
export interface FeathersCountSlotProps {
  /** How many records match. 0 until the server has answered. */
  total: number
  /** Whether a request is out. */
  isPending: boolean
  /** The same as `isPending`. */
  isCountPending: boolean
  /** Why the latest request failed, or `null`. */
  error: RequestError | null
}

/**
 * A live count: a page with no rows.
 *
 * @example
 * <FeathersCount service="tasks" :params="{ query: { done: false } }" v-slot="{ total }">{{ total }}</FeathersCount>
 */
export const FeathersCount = /* @__PURE__ */ defineComponent({
  name: 'FeathersCount',
  inheritAttrs: false,
  props: {
    service: anyProp,
    params: anyProp,
    query: anyProp,
    fetchParams: anyProp,
    fetchQuery: anyProp,
    local: flagProp,
    queryWhen: conditionProp,
  },
  emits: ['error'],
  setup(given, { emit, slots }) {
    if (process.env.NODE_ENV !== 'production') checkAttributes()
    const props = given as FeathersCountProps
    const source = useSource(() => props.service)

    const isLive = () => !props.local && !!source()[ENGINE].remote

    function params() {
      const isFetchGiven = isLive() && (props.fetchParams !== undefined || props.fetchQuery !== undefined)
      const [given, query] = isFetchGiven
        ? [props.fetchParams, props.fetchQuery]
        : [props.params, props.query]
      const own = query === null ? null : withProps(given, { query })
      return own && { ...own, query: { ...own.query, $limit: 0, $skip: undefined, $sort: undefined } }
    }

    const { total, isPending, error } = createFind(source, params, {
      isLive,
      queryWhen: () => props.queryWhen,
    })
    emitErrors(error, emit)
    const slotProps = toSlotProps({ total, isPending, isCountPending: isPending, error })
    return () => renderSlot(slots, 'default', slotProps)
  },
}) as unknown as new (
  props: FeathersCountProps,
) => Renderless<FeathersCountProps, { default: FeathersCountSlotProps }>
