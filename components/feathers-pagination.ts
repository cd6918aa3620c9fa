import { defineComponent, renderSlot, shallowRef, watch } from 'vue'
import {
  createPagination,
  type PagedQuery,
  type PageParams,
  type UsePaginationReturn,
} from '../composables/use-pagination.js'
import { anyProp, toSlotProps, type Renderless, type SlotProps } from './renderless.js'

/** The props and events of `<FeathersPagination>`. */
export interface FeathersPaginationProps<P extends PageParams = PageParams> {
  /** `{ $limit, $skip }`. Use it as `v-model`. */
  modelValue?: P
  /** The `latestQuery` of the list that it pages. */
  latestQuery?: PagedQuery | null
  /** It has moved to another page. */
  'onUpdate:modelValue'?: (pagination: P) => void
}

/**
 * A pager over `{ $limit, $skip }` that the app keeps itself.
 *
 * @example
 * <FeathersPagination v-model="pagination" :latest-query="latestQuery" v-slot="{ pages, toPage }">…</FeathersPagination>
 */
export const FeathersPagination = /* @__PURE__ */ defineComponent({
  name: 'FeathersPagination',
  inheritAttrs: false,
  props: { modelValue: anyProp, latestQuery: anyProp },
  emits: ['update:modelValue'],
  setup(given, { emit, slots }) {
    const props = given as FeathersPaginationProps
    /** What was emitted and has not come back yet, so that two moves in one tick add up. */
    const emitted = shallowRef<PageParams>()
    watch(emitted, () => (emitted.value = undefined), { flush: 'post' })
    const pager = createPagination(
      () => emitted.value ?? props.modelValue ?? {},
      (next) => emit('update:modelValue', (emitted.value = next)),
      () => props.latestQuery,
    )
    const slotProps = toSlotProps(pager)
    return () => renderSlot(slots, 'default', slotProps)
  },
}) as unknown as new <P extends PageParams>(
  props: FeathersPaginationProps<P>,
) => Renderless<FeathersPaginationProps<P>, { default: SlotProps<UsePaginationReturn> }>
