/** Deep copies of data, however deep it is and whatever cycles it has. */
import { copy as copyBuiltIn } from 'fast-copy'
import { warn } from './diagnostics.js'
import { cached, isObject, own } from './objects.js'
import { TreeWalk, type Memo } from './tree-walk.js'
import type { AnyData } from './types.js'
import { isCollection, isContainer, keepRaw } from './value-kinds.js'
import { readFlagField } from './vue-flags.js'
import { isFlagName } from './vue-internals.js'

const isEditable = (value: unknown) =>
  value instanceof Date || value instanceof ArrayBuffer || ArrayBuffer.isView(value) || isCollection(value)

function copyLeaf(value: object): unknown {
  if (value.constructor === Date) return new Date(+value)
  return isEditable(value) ? copyBuiltIn(value) : keepRaw(value)
}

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

/** A plain deep copy of a record's data. */
export const snapshot = (data: AnyData): AnyData => copy({ ...data })
