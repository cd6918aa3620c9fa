import { copy as copyBuiltIn } from 'fast-copy'
import { markRaw, toRaw } from 'vue'
import { warn } from './diagnostics.js'
import { hasPrivateState } from './private-state.js'
import { SMALL_SIZE, TreeWalk } from './tree-walk.js'
import type { AnyData } from './types.js'
import { isRealRef, readFlagField } from './vue-flags.js'
import { isFlagName } from './vue-internals.js'

/** Reads an instance's bookkeeping. It also tells an embedded instance from nested data. */
export const STATE: unique symbol = Symbol()

export const isObject = (value: unknown): value is AnyData => typeof value === 'object' && value !== null

export const hasOwn = Object.hasOwn

export const isEmpty = (value: object): boolean => !Object.keys(value).length

export const toArray = <T>(value: T | readonly T[]): T[] => (Array.isArray(value) ? value : [value as T])

export const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  isObject(value) && typeof value.then === 'function'

const tagOf = (value: unknown) => Object.prototype.toString.call(value)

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
  if (!isObject(value)) return false
  if (Object.getPrototypeOf(value) === Object.prototype) return true
  if (tagOf(value) !== '[object Object]' || isRealRef(value)) return false
  const raw: AnyData & { [STATE]?: unknown } = toRaw(value)
  return !raw[STATE] && !isValueObject(raw)
}

export const isContainer = (value: unknown): value is AnyData => Array.isArray(value) || isStruct(value)

const isCollection = (value: unknown) => value instanceof Map || value instanceof Set

const isEditable = (value: unknown) =>
  value instanceof Date || value instanceof ArrayBuffer || ArrayBuffer.isView(value) || isCollection(value)

/** Keeps a value object from Vue's proxy, behind which it would lose its identity and its private fields. */
export function keepRaw<T>(value: T): T {
  if (!isObject(value) || isRealRef(value)) return value
  const raw = toRaw(value)
  return isValueObject(raw) ? markRaw(raw) : value
}

const copyLeaf = (value: unknown) => (isEditable(value) ? copyBuiltIn(value) : keepRaw(value))

function shallowCopy(value: AnyData): AnyData {
  if (Array.isArray(value)) return [...value] as unknown as AnyData
  const prototype = Object.getPrototypeOf(value)
  return prototype && prototype !== Object.prototype
    ? Object.setPrototypeOf({ ...value }, prototype)
    : { ...value }
}

/** Puts a copy in the place of each object in `result`, which is a shallow copy of `source`. */
function copyChildren(source: AnyData, result: AnyData, copyContainer: (child: AnyData) => unknown) {
  for (const key of Array.isArray(result) ? result.keys() : Object.keys(result)) {
    if (key === '__proto__') {
      delete result[key]
      if (process.env.NODE_ENV !== 'production') warnOfProtoKey()
      continue
    }
    if (typeof key === 'string' && isFlagName(key)) result[key] = readFlagField(source, key)
    const child = result[key]
    if (isObject(child)) result[key] = isContainer(child) ? copyContainer(child) : copyLeaf(child)
  }
}

/** An object that occurs twice is copied twice, so that an edit to one place leaves the other alone. */
function copyTree(value: AnyData, walk: TreeWalk, depth: number): unknown {
  if (walk.isTangled || !walk.enters(value, sizeOf(value), depth)) return value
  const result = shallowCopy(value)
  copyChildren(value, result, (child) => copyTree(child, walk, depth + 1))
  return result
}

/** Copies each object once, and without recursion. The copies refer to each other as the originals do. */
function copyGraph(root: AnyData, copies: Map<object, AnyData>): unknown {
  const unfinished: AnyData[] = []
  const copyOf = (value: AnyData) =>
    cached(copies, value, () => {
      unfinished.push(value)
      return shallowCopy(value)
    })
  const result = copyOf(root)
  for (const source of unfinished) copyChildren(source, copyOf(source), copyOf)
  return result
}

/** Passed to the calls for each field of one record, so that what several fields lead to is walked once. */
export interface Memo {
  copies?: Map<object, AnyData>
  groups?: Map<unknown, unknown>
}

/**
 * A deep copy without `__proto__` keys. Values that cannot be edited in place (Files, ObjectIds) and
 * embedded instances are shared. Plain data is copied here, as fast-copy sets up a cache on each call.
 */
export function copy<T>(value: T, memo?: Memo): T {
  if (!isObject(value)) return value
  if (!isContainer(value)) return copyLeaf(value) as T
  if (memo?.copies?.has(value)) return memo.copies.get(value) as T
  const walk = new TreeWalk()
  const tree = copyTree(value, walk, 0)
  if (!walk.isTangled) return tree as T
  return copyGraph(value, memo ? (memo.copies ??= new Map()) : new Map()) as T
}

const sizeOf = (container: AnyData) => (Array.isArray(container) ? container : Object.keys(container)).length

/** Whether plain recursion through a value would overflow the stack, or take too long. */
export function isTangled(value: unknown, walk = new TreeWalk(), depth = 0): boolean {
  if (!isContainer(value)) return false
  if (!walk.enters(value, sizeOf(value), depth)) return true
  return Object.keys(value).some((key) => isTangled(own(value, key), walk, depth + 1))
}

export function warnOfProtoKey(): void {
  warn('A record has a "__proto__" key, which was left out. Rename that field.')
}

/** What a value is compared by, where that is not the value itself. */
function contentOf(value: AnyData): unknown {
  if (value instanceof Date) return +value
  if (value instanceof RegExp) return `${value}`
  if (isCollection(value)) return [...value]
  if (value instanceof ArrayBuffer) return [...new Uint8Array(value)]
  if (ArrayBuffer.isView(value)) return [...new Uint8Array(value.buffer, value.byteOffset, value.byteLength)]
  if (typeof value.toJSON === 'function') return value.toJSON()
  return tagOf(value) === '[object Object]' && hasOwnText(value) ? `${value}` : value
}

/** Whether two objects are known to be alike or are being compared already. From now on they are. */
function wereJoined(groups: Map<unknown, unknown>, a: unknown, b: unknown): boolean {
  function leaderOf(member: unknown) {
    while (groups.has(member)) {
      const next = groups.get(member)
      groups.set(member, groups.get(next) ?? next)
      member = groups.get(member)
    }
    return member
  }
  const [left, right] = [leaderOf(a), leaderOf(b)]
  if (left !== right) groups.set(left, right)
  return left === right
}

/**
 * Deep equality, where a missing key equals `undefined`. `isAlike` may accept two values that differ.
 * It keeps its own stack and skips pairs that it has met, so neither depth nor cycles hurt.
 */
export function equal(
  a: unknown,
  b: unknown,
  isAlike?: (a: unknown, b: unknown) => boolean,
  memo?: Memo,
): boolean {
  if (a === b) return true
  if (!isObject(a) || !isObject(b)) return Object.is(a, b) || !!isAlike?.(a, b)
  const pairs: unknown[] = [a, b]
  let groups = memo?.groups
  // Pairs are joined before they are proved alike, so only a comparison that succeeds hands its groups on.
  if (memo) memo.groups = undefined
  for (let steps = 0; pairs.length; steps++) {
    const right = pairs.pop()
    const left = pairs.pop()
    if (left === right || Object.is(left, right) || isAlike?.(left, right)) continue
    if (!isObject(left) || !isObject(right) || tagOf(left) !== tagOf(right)) return false
    if (steps + pairs.length > SMALL_SIZE) groups ??= new Map()
    if (groups && wereJoined(groups, left, right)) continue

    if (isContainer(left) && isContainer(right)) {
      if (Array.isArray(left) && left.length !== right.length) return false
      for (const key of Object.keys(left)) pairs.push(own(left, key), own(right, key))
      for (const key of Object.keys(right))
        if (!isField(left, key)) pairs.push(own(left, key), own(right, key))
    } else if (toRaw(left) !== toRaw(right)) {
      const content = contentOf(toRaw(left))
      if (content === toRaw(left)) return false
      pairs.push(content, contentOf(toRaw(right)))
    }
  }
  if (memo) memo.groups = groups
  return true
}

export const isField = (data: object, key: string) => Object.prototype.propertyIsEnumerable.call(data, key)

/** A data field, never a method or a flag of the same name. */
export function own(data: AnyData, key: string): unknown {
  if (isFlagName(key)) return readFlagField(data, key)
  return hasOwn(data, key) ? data[key] : undefined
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
