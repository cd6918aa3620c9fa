import { cached, isObject } from '../support/objects.js'
import { isContainer, isStruct } from '../support/value-kinds.js'

const identities = new WeakMap<object, number>()
let identityCount = 0

/**
 * One string for all values that are equal, whatever the order of their keys. It is JSON where the value
 * is. Functions and opaque objects count by identity.
 */
export function canonicalKey(value: unknown, parentKey?: string): string {
  if (Array.isArray(value)) return `[${value.map((item) => canonicalKey(item))}]`
  if (isContainer(value)) {
    const keys = Object.keys(value).filter((key) => value[key] !== undefined)
    // The order of a sort's keys is its meaning.
    if (parentKey !== '$sort') keys.sort()
    return `{${keys.map((key) => `${JSON.stringify(key)}:${canonicalKey(value[key], key)}`)}}`
  }
  if (typeof value === 'string') return JSON.stringify(value)
  if (value instanceof Date) return `Date(${+value})`
  if (isObject(value) && value.toJSON) return `Object(${JSON.stringify(value)})`
  if (typeof value === 'function' || (isObject(value) && !(value instanceof RegExp))) {
    return `#${cached(identities, value, () => ++identityCount)}`
  }
  return String(value)
}

/** The key of a record with this id. `1` and `'1'` are one id, and an object of fields counts by its content. */
export function keyOfId(id: unknown): string {
  return isStruct(id) ? canonicalKey(id) : String(id)
}
