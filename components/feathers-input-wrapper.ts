import { defineComponent, renderSlot } from 'vue'
import type { FormSettings } from '../composables/form-types.js'
import { useInput, type InputSettings, type UseInputReturn } from '../composables/use-input.js'
import type { RequestError } from '../src/connection/call-errors.js'
import type { Params } from '../src/connection/params.js'
import { checkAttributes } from '../src/mistakes/components.js'
import type { DataOf } from '../src/stores/store-types.js'
import {
  anyProp,
  flagProp,
  numberProp,
  toNumber,
  toSlotProps,
  useLastingEmit,
  type Renderless,
  type SlotProps,
} from './renderless.js'

/** A field of a record, or a dotted path into one. */
export type FieldPath<T> = (keyof DataOf<T> & string) | `${keyof DataOf<T> & string}.${string}`

/** The props and events of `<FeathersInputWrapper>`. */
export interface FeathersInputWrapperProps<T, Prop = FieldPath<T>> extends Pick<
  FormSettings,
  'cleared' | 'guard'
> {
  /** The record to edit. While it is `null`, nothing renders. */
  item: T | null | undefined
  /** The field to edit. */
  prop: Prop
  /** Milliseconds to wait after the last input. What waits is saved on unmount. */
  debounce?: number | `${number}`
  /** Show a save in the store at once, and take it back if it fails. Default `true`. */
  eager?: boolean
  /** The params of its requests. */
  params?: Params
  /** The field has been saved. */
  onSaved?: (record: T) => void
  /** A save has failed. */
  onError?: (error: RequestError) => void
}

/** What the slot of `<FeathersInputWrapper>` gets. */
export type FeathersInputWrapperSlotProps<T, Prop = string> = SlotProps<
  UseInputReturn<T, Prop extends keyof T ? T[Prop] : unknown>
>

/**
 * One field of a record, saved as it changes.
 *
 * @example
 * <FeathersInputWrapper :item="task" prop="done" v-slot="{ value, update }">
 *   <input type="checkbox" :checked="value" @change="update" />
 * </FeathersInputWrapper>
 */
export const FeathersInputWrapper = /* @__PURE__ */ defineComponent({
  name: 'FeathersInputWrapper',
  inheritAttrs: false,
  props: {
    item: anyProp,
    prop: { type: String, required: true },
    debounce: numberProp,
    eager: flagProp,
    params: anyProp,
    cleared: anyProp,
    guard: flagProp,
  },
  emits: ['saved', 'error'],
  setup(props, { slots }) {
    if (process.env.NODE_ENV !== 'production') checkAttributes()
    const emit = useLastingEmit()
    const input = useInput(() => ({ ...props, debounce: toNumber(props.debounce) }) as InputSettings, {
      onSaved: (record) => emit('saved', record),
      onError: (error) => emit('error', error),
    })
    const slotProps = toSlotProps(input)
    return () => input.current.value && renderSlot(slots, 'default', slotProps)
  },
}) as unknown as new <T extends object, Prop extends FieldPath<T>>(
  props: FeathersInputWrapperProps<T, Prop>,
) => Renderless<FeathersInputWrapperProps<T, Prop>, { default: FeathersInputWrapperSlotProps<T, Prop> }>
