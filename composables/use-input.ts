import { computed, ref, shallowRef, watch, type ComputedRef } from 'vue'
import { isCancellation, type RequestError } from '../src/connection/call-errors.js'
import { recordOfClone, setInClone } from '../src/engine/editing.js'
import { copy } from '../src/support/copy.js'
import { fail, noop } from '../src/support/diagnostics.js'
import { own, valueAt } from '../src/support/objects.js'
import { isEvent, onDispose } from '../src/support/reactivity.js'
import { createSaveTimer } from '../src/support/save-timer.js'
import type { AnyData } from '../src/support/types.js'
import { readInput } from './fields/native-inputs.js'
import type { FieldAttributes, FormSettings, MessageAttributes, UseFormOptions } from './form-types.js'
import { createTypingWatch, isTyped } from './typing.js'
import { createForm } from './use-form.js'

/** What the callback of `handler` is given. */
export interface InputContext<T> {
  /** What `handler` was called with. */
  event: unknown
  /** The clone that holds the input. */
  clone: T
  /** The name of the field. */
  prop: string
  /** That field with its value, to send as a patch. */
  data: AnyData
}

/** One field of a record. */
export interface UseInputReturn<T, Value = unknown> {
  /** What the input shows: the user's value until it is saved, else the record's. */
  value: ComputedRef<Value>
  /** Saves that one field. Given a DOM event, it takes what the input holds: its text, number, date, choice or files. */
  update(value: Value | Event): Promise<void>
  /** The attributes for the input. With them, a native date input can show an ISO string or a Date. */
  field(): FieldAttributes
  /** The attributes for the element that shows the error. */
  message(): MessageAttributes
  /** Whether the user has left the input. */
  touched: ComputedRef<boolean>
  /** Whether a save is out. */
  isPending: ComputedRef<boolean>
  /** Why the latest save failed, or `null`. */
  error: ComputedRef<RequestError | null>
  /** The clone once `createClone` has been called, else the item. */
  current: ComputedRef<T>
  /** The name of the field. */
  prop: ComputedRef<string>
  /** Makes `current` the clone, so that an input can be bound to it. */
  createClone(): void
  /** Calls `callback` with the clone, after the debounce. The callback saves it. */
  handler(event: unknown, callback: (context: InputContext<T>) => unknown): Promise<void>
}

export interface InputSettings extends Pick<FormSettings, 'eager' | 'params' | 'cleared' | 'guard'> {
  item?: object | null
  prop: string
  debounce?: number
}

/** The body of `<FeathersInputWrapper>`: a form that saves one field. */
export function useInput(
  settings: () => InputSettings,
  listeners: { onSaved(record: unknown): void; onError(error: RequestError): void },
): UseInputReturn<AnyData | null> {
  const isCloned = ref(false)
  const handlerError = ref<RequestError | null>(null)
  const debounce = createSaveTimer(flush)
  const typing = createTypingWatch()
  let waiting: { run(): Promise<unknown>; resolvers: (() => void)[] } | undefined

  async function flush() {
    const { run, resolvers = [] } = waiting ?? {}
    debounce.stop()
    waiting = undefined
    await run?.().catch(noop)
    for (const resolve of resolvers) resolve()
  }

  /** Only the last step runs, and each caller's promise resolves when it has. */
  const schedule = (run: () => Promise<unknown>) =>
    new Promise<void>((resolve) => {
      waiting = { run, resolvers: [...(waiting?.resolvers ?? []), resolve] }
      if (settings().debounce) debounce.restart(settings().debounce!)
      else void flush()
    })

  // What waits is sent, with its own params, before the form moves on to another item or field, or ends.
  const held = shallowRef(settings())
  const prop = computed(() => held.value.prop)
  /** The error of the field that it had before. */
  const leftError = shallowRef<unknown>()
  watch(settings, (next, before) => {
    if (next.item !== before.item || next.prop !== before.prop) {
      if (next.prop !== before.prop) leftError.value = form.error.value
      void flush()
      handlerError.value = null
    }
    held.value = next
  })
  onDispose(flush)

  const path = () => prop.value.split('.')
  // It saves by itself, at once or after its debounce, and so has no input to keep.
  const options = (): UseFormOptions<AnyData> => ({
    ...held.value,
    ...listeners,
    diff: path()[0],
    autosave: null,
    keep: false,
  })
  const form = createForm<AnyData>(
    () => held.value.item as AnyData,
    (name) => options()[name],
    { savesEachEdit: true },
  )
  const clone = () => form.clone.value ?? fail('This input has no item. Wait until it has loaded.')

  function update(value: unknown) {
    if (path().includes('__proto__')) fail(`"${prop.value}" is no field. Name a field of the record.`)
    const next = isEvent(value)
      ? readInput(value.target as HTMLInputElement, valueAt(clone(), path()))
      : value
    setInClone(clone(), path(), next)
    if (isTyped(value)) typing.note(clone(), path().slice(0, 1))
    else typing.end()
    handlerError.value = null
    return schedule(async () => form.clone.value && form.save())
  }

  async function runHandler(event: unknown, callback: (context: InputContext<AnyData>) => unknown) {
    const [field] = path()
    const data = { [field]: copy(own(clone(), field)) }
    handlerError.value = null
    try {
      await callback({ event, clone: clone(), prop: prop.value, data })
    } catch (error) {
      if (isCancellation(error)) return
      handlerError.value = error as RequestError
      listeners.onError(handlerError.value)
    }
  }

  const record = () => recordOfClone(form.clone.value) ?? null

  return {
    value: computed(() => valueAt(form.clone.value, path())),
    isPending: form.isPending,
    error: computed(() => (form.error.value !== leftError.value && form.error.value) || handlerError.value),
    current: computed(() => (isCloned.value ? form.clone.value : record())),
    prop,
    createClone() {
      isCloned.value = true
    },
    update,
    field: () => form.field(prop.value),
    message: () => form.message(prop.value),
    touched: computed(() => !!form.touched.value[prop.value]),
    handler(event, callback) {
      if (form.clone.value && isTyped(event)) typing.note(form.clone.value, path().slice(0, 1))
      return schedule(() => runHandler(event, callback))
    },
  }
}
