/** Keeps data apart from Vue's flags: a row may have a field named `__v_isRef` too. */
import { isRef, toRaw, type Ref } from 'vue'
import { isFlagName, RAW_FLAG } from './vue-internals.js'

/** Whether some of an object's data is named like a flag. The flag that `markRaw` sets is not enumerable. */
export const hasFlagFields = (data: object): boolean => Object.keys(data).some(isFlagName)

/** A ref has its `value` from its class, which no data does. */
export const isRealRef = (value: unknown): value is Ref<unknown> =>
  isRef(value) && 'value' in (Object.getPrototypeOf(value) ?? {})

export const unrefReal = (value: unknown): unknown => (isRealRef(value) ? value.value : value)

/** `toRaw`, for data that may have a field named `__v_raw`. */
export const rawOf = <T extends object>(value: T): T =>
  Object.hasOwn(value, RAW_FLAG) ? value : toRaw(value)

/** Reads such a field past Vue's proxy, which would answer with its own flag. */
export const readFlagField = (data: object, key: string): unknown =>
  // Unlike a descriptor, `in` makes the running computed follow the field.
  key in data ? Object.getOwnPropertyDescriptor(data, key)?.value : undefined

/**
 * A reactive object in which fields that are named like flags read as data. `target` has to hide them from Vue.
 * `reserved` are those that stay Vue's, because it would take the object for something else.
 */
export function showFlagFields<T extends object>(proxy: T, target: T, reserved: string[]): T {
  return new Proxy(proxy, {
    get(_, key) {
      if (typeof key === 'symbol') return Reflect.get(target, key)
      const isData = isFlagName(key) && Object.hasOwn(target, key) && !reserved.includes(key)
      return isData ? readFlagField(proxy, key) : Reflect.get(proxy, key)
    },
    // Vue triggers nothing unless its own proxy is the receiver.
    set: (_, key, value) => Reflect.set(proxy, key, value),
  })
}
