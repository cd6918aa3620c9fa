/** Reads native inputs, and lets those for dates and numbers edit a field in the form that it has. */
import { equal } from '../../src/support/equal.js'
import { boundValueOf } from '../../src/support/vue-internals.js'
import { fromDateText, toDateText, type DateType } from './date-text.js'

/** The field that an input is bound to now. */
export interface BoundField {
  get(): unknown
  set(value: unknown): void
}

interface DateState {
  /** The last value that the input did not make itself. It has the form that the next one gets. */
  given?: unknown
  /** The last value that it made, and the text that the user typed for it. */
  made?: unknown
  text?: string
}

const dates = new WeakMap<HTMLInputElement, DateState>()
const fields = new WeakMap<HTMLInputElement, BoundField>()

const isDateType = (type: string): type is DateType => type === 'date' || type === 'datetime-local'

const isSelect = (element: Element): element is HTMLSelectElement => element.tagName === 'SELECT'

/** Seconds would make an input invalid unless its `step` allows them. */
const textFor = (input: HTMLInputElement, value: unknown) =>
  toDateText(input.type as DateType, value, input.step === 'any' || Number(input.step) % 60 > 0)

/** Remembers the field's form, which an input that is emptied and filled again has to keep. */
function noteValue(input: HTMLInputElement, value: unknown): DateState {
  const state = dates.get(input) ?? {}
  if (value && value !== input.value && !equal(value, state.made)) state.given = value
  dates.set(input, state)
  return state
}

function readDate(input: HTMLInputElement, current: unknown): unknown {
  const state = noteValue(input, current)
  const text = input.value
  // Back at the text that it started with, the field has its old value again, with the seconds that do not show.
  const isAsGiven = text && text === textFor(input, state.given)
  state.text = text
  state.made = isAsGiven ? state.given : fromDateText(input.type as DateType, text, state.given)
  return state.made
}

/** What an input holds, for a field whose value is `current`. */
export function readInput(target: HTMLInputElement | HTMLSelectElement, current: unknown): unknown {
  if (isSelect(target)) {
    const values = [...target.options].filter((option) => option.selected).map(boundValueOf)
    if (target.multiple) return values
    return values.length ? values[0] : target.value
  }
  const { type, value } = target
  if (type === 'checkbox') return target.checked
  if (type === 'radio') return boundValueOf(target)
  if (type === 'file') return target.multiple ? [...(target.files ?? [])] : (target.files?.[0] ?? null)
  if (type === 'number' || type === 'range') return value === '' ? null : Number(value)
  return isDateType(type) ? readDate(target, current) : value
}

/** `v-model` assigns the field's value to `input.value` on each render, and a date input takes only its own text. */
function showAsText(input: HTMLInputElement, field: () => BoundField) {
  const native = Object.getPrototypeOf(input)
  Object.defineProperty(input, 'value', {
    configurable: true,
    get: () => Reflect.get(native, 'value', input),
    set(given: unknown) {
      const current = field().get()
      // `:value` turns a Date into a string first.
      const isCurrent = String(given) === String(current)
      const { made, text }: DateState = isCurrent ? noteValue(input, current) : {}
      const isOwn = text !== undefined && equal(current, made)
      const shown = isOwn ? text : textFor(input, isCurrent ? current : given)
      // Any assignment would move the user out of the part that they are typing in.
      if (shown !== input.value) Reflect.set(native, 'value', shown, input)
    },
  })
  input.value = field().get() as string
}

/** Call after each render of a bound input. Other inputs than those for dates and numbers are left alone. */
export function adaptInput(input: HTMLInputElement, field: BoundField): void {
  if (!isDateType(input.type) && input.type !== 'number') return
  const isAdapted = fields.has(input)
  fields.set(input, field)
  if (isAdapted) return
  const bound = () => fields.get(input)!
  if (isDateType(input.type)) {
    dates.set(input, { given: field.get() })
    showAsText(input, bound)
  }

  // This runs after `v-model` has assigned the input's text, and puts the value in its place.
  function convert() {
    const text = input.value
    if (bound().get() !== text) return
    if (isDateType(input.type)) bound().set(readDate(input, text))
    else if (!text) bound().set(null)
  }
  for (const event of ['input', 'change']) input.addEventListener(event, convert)
}
