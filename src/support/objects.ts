/** Small helpers for objects, arrays and Maps. */
import type { AnyData } from './types.js'
import { readFlagField } from './vue-flags.js'
import { isFlagName } from './vue-internals.js'

export const isObject = (value: unknown): value is AnyData => typeof value === 'object' && value !== null

export const hasOwn = Object.hasOwn

export const isEmpty = (value: object): boolean => !Object.keys(value).length

export const toArray = <T>(value: T | readonly T[]): T[] => (Array.isArray(value) ? value : [value as T])

export const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  isObject(value) && typeof value.then === 'function'

export const isField = (data: object, key: string) => Object.prototype.propertyIsEnumerable.call(data, key)

/** A data field, never a method or a flag of the same name. */
export function own(data: AnyData, key: string): unknown {
  if (isFlagName(key)) return readFlagField(data, key)
  return hasOwn(data, key) ? data[key] : undefined
}

/** Sets a field even where a getter of that name is in the way. */
export function setField(target: AnyData, field: string, value: unknown): void {
  if (!Reflect.set(target, field, value)) defineField(target, field, value)
}

export function defineField(target: object, field: string, value: unknown): void {
  Object.defineProperty(target, field, { value, writable: true, enumerable: true, configurable: true })
}

export const keysOfBoth = (a: object, b: object): string[] => Object.keys({ ...a, ...b })

/** The fields of `data` that `keep` accepts. */
export function pick(data: AnyData, keep: (key: string, value: unknown) => unknown): AnyData {
  return Object.fromEntries(Object.entries(data).filter(([key, value]) => keep(key, value)))
}

export const mapValues = <T, R>(data: Record<string, T>, map: (value: T, key: string) => R) =>
  Object.fromEntries(Object.entries(data).map(([key, value]) => [key, map(value, key)]))

/** The value at a path, or `undefined` where the path breaks off. */
export function valueAt(data: unknown, path: readonly string[]): unknown {
  for (const key of path) data = (data as AnyData | null | undefined)?.[key]
  return data
}

/** Drops the oldest keys of a cache that has outgrown `size`. */
export function keepNewest(cache: Map<unknown, unknown> | Set<unknown>, size: number): void {
  // In bulk, because finding the oldest key walks over every deleted one.
  if (cache.size <= size) return
  for (const key of cache.keys()) {
    if (cache.size <= size * 0.75) break
    cache.delete(key)
  }
}

/** The cached value for a key, made on first use. */
export function cached<K, V>(
  cache: { get(key: K): V | undefined; set(key: K, value: V): unknown },
  key: K,
  make: () => V,
): V {
  let value = cache.get(key)
  if (value === undefined) cache.set(key, (value = make()))
  return value
}
