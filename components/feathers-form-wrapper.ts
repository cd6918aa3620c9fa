import { defineComponent, renderSlot, shallowRef, watch } from 'vue'
import { readSetting } from '../composables/form-settings.js'
import type { FormSettings, UseFormOptions, UseFormReturn } from '../composables/form-types.js'
import { createForm, type OptionReader } from '../composables/use-form.js'
import { useSource } from '../composables/use-source.js'
import { blankRecord } from '../src/engine/editing.js'
import { ENGINE } from '../src/engine/source.js'
import { checkAttributes } from '../src/mistakes/components.js'
import { checkForm } from '../src/mistakes/forms.js'
import type { RecordOf, Source } from '../src/models/source-types.js'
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

type Edited<T, S> = [T] extends [never] ? RecordOf<S> : T

/** The event that stands for each of the form's callbacks. */
const EVENTS: Partial<Record<keyof UseFormOptions<object>, string>> = {
  onSaved: 'saved',
  onSavedNew: 'saved-new',
  onReset: 'reset',
  onRemoved: 'removed',
  onConflict: 'conflict',
  onError: 'error',
}

/** The props and events of `<FeathersFormWrapper>`. */
export interface FeathersFormWrapperProps<T, S = never>
  extends Omit<FormSettings, 'autosave'>, Omit<UseFormOptions<Edited<T, S>>, keyof FormSettings> {
  /** The record to edit. While it is `null`, nothing renders. */
  item?: T | null
  /** In place of `item`: edit a new record of this source, and another once that is saved. */
  service?: S
  /** Save this many milliseconds after the last edit, and save what is left on unmount. */
  autosave?: number | `${number}` | null
}

/** What the slot of `<FeathersFormWrapper>` gets. */
export interface FeathersFormWrapperSlotProps<T> extends Omit<SlotProps<UseFormReturn<T>>, 'clone'> {
  /** The form's own copy of the record, for inputs to bind to. */
  clone: T
}

/**
 * A form on one record.
 *
 * @example
 * <FeathersFormWrapper :item="task" v-slot="{ clone, submit }">
 *   <form @submit="submit"><input v-model="clone.title" /></form>
 * </FeathersFormWrapper>
 */
export const FeathersFormWrapper = /* @__PURE__ */ defineComponent({
  name: 'FeathersFormWrapper',
  inheritAttrs: false,
  props: {
    item: anyProp,
    service: anyProp,
    eager: flagProp,
    with: anyProp,
    params: anyProp,
    schema: anyProp,
    autosave: numberProp,
    validateOn: String,
    parse: flagProp,
    cleared: anyProp,
    keep: { type: [Boolean, String], default: undefined },
    keepExcept: anyProp,
    guard: flagProp,
    diff: { type: [Boolean, String, Array, Object], default: undefined },
  },
  emits: ['saved', 'saved-new', 'reset', 'removed', 'conflict', 'error'],
  setup(given, { slots }) {
    if (process.env.NODE_ENV !== 'production') checkAttributes()
    const props = given as FeathersFormWrapperProps<object, Source>
    const emit = useLastingEmit()
    const source = props.service === undefined ? undefined : useSource(() => props.service)
    const blank = shallowRef<object>()
    const startAnew = () => (blank.value = source && blankRecord(source()[ENGINE]))
    if (source) watch(() => source()[ENGINE], startAnew, { immediate: true })

    const autosave = () => (props.autosave === null ? null : toNumber(props.autosave))
    function option(name: keyof UseFormOptions<object>): unknown {
      const event = EVENTS[name]
      if (event) return (...payload: unknown[]) => emit(event, ...payload)
      return name === 'autosave' ? autosave : props[name]
    }
    const item = () => (props.item === undefined ? blank.value : props.item)
    if (process.env.NODE_ENV !== 'production') checkForm(item, props)
    const form = createForm(item, option as OptionReader<object>)

    if (source) {
      // Whoever has typed on, or is saved as they type, is still editing this record.
      const isAutosaved = () => readSetting(autosave, form.clone.value, 'autosave') != null
      const isEditing = () => form.isNew.value || form.isDirty.value || isAutosaved()
      watch(form.isPending, (isPending) => isPending || form.error.value || isEditing() || startAnew())
      // A logout takes the new record with it.
      watch(form.clone, (clone) => clone || startAnew())
    }

    const slotProps = toSlotProps(form)
    return () => form.clone.value && renderSlot(slots, 'default', slotProps)
  },
}) as unknown as new <T extends object = never, S extends Source = never>(
  props: FeathersFormWrapperProps<T, S>,
) => Renderless<FeathersFormWrapperProps<T, S>, { default: FeathersFormWrapperSlotProps<Edited<T, S>> }>
