/** Deep equality of data, however deep it is and whatever cycles it has. */
import { toRaw } from 'vue'
import { isField, isObject, own } from './objects.js'
import { SMALL_SIZE, type Memo } from './tree-walk.js'
import type { AnyData } from './types.js'
import { hasOwnText, isCollection, isContainer, tagOf } from './value-kinds.js'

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
