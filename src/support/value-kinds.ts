/** Tells the objects that are walked field by field from those that count as one value. */
import { markRaw, toRaw } from 'vue'
import { isEmpty, isObject } from './objects.js'
import { hasPrivateState } from './private-state.js'
import type { AnyData } from './types.js'
import { isRealRef } from './vue-flags.js'
import { isComputedRef } from './vue-internals.js'

/** Reads an instance's bookkeeping. It also tells an embedded instance from nested data. */
export const STATE: unique symbol = Symbol()

export const tagOf = (value: unknown) => Object.prototype.toString.call(value)

/** Whether an object stands for a string, as an ObjectId does. */
export const hasOwnText = (value: object): boolean =>
  typeof value.toString === 'function' && value.toString() !== '[object Object]'

/** Whether an object of some class is one value, as an ObjectId or a date library's date is. */
function isValueObject(value: AnyData & { [STATE]?: unknown }): boolean {
  if (tagOf(value) !== '[object Object]' || value[STATE]) return false
  if (hasOwnText(value) || hasPrivateState(value)) return true
  return typeof value.toJSON === 'function' && (isEmpty(value) || !isObject(value.toJSON()))
}

/** Whether a value is a bag of fields. Dates, Files, ObjectIds and instances are each one value. */
export function isStruct(value: unknown): value is AnyData {
  if (!isObject(value) || value instanceof Date) return false
  if (Object.getPrototypeOf(value) === Object.prototype) return true
  if (tagOf(value) !== '[object Object]' || isRealRef(value)) return false
  const raw: AnyData & { [STATE]?: unknown } = toRaw(value)
  return !raw[STATE] && !isValueObject(raw)
}

export const isContainer = (value: unknown): value is AnyData => Array.isArray(value) || isStruct(value)

export const isCollection = (value: unknown) => value instanceof Map || value instanceof Set

/** Whether a value is a function or a computed. */
export const isBehaviour = (value: unknown): boolean =>
  typeof value === 'function' || (isRealRef(value) && isComputedRef(value))

/** Keeps a value object from Vue's proxy, behind which it would lose its identity and its private fields. */
export function keepRaw<T>(value: T): T {
  if (!isObject(value) || value instanceof Date || isRealRef(value)) return value
  const raw = toRaw(value)
  return isValueObject(raw) ? markRaw(raw) : value
}
