import { computed, getCurrentScope, onScopeDispose, type ComputedRef, type MaybeRefOrGetter } from 'vue'
import { equal } from './equal.js'
import { isObject, mapValues } from './objects.js'
import { unrefReal } from './vue-flags.js'

/** Deeper than any query may be, so that the query's own check reports a cycle. */
const MAX_UNWRAP_DEPTH = 70

function unrefDeep(source: unknown, depth: number, seen: Map<unknown, unknown>): unknown {
  const value = unrefReal(source)
  if (!isObject(value) || depth > MAX_UNWRAP_DEPTH) return value
  const prototype = Object.getPrototypeOf(value)
  if (prototype && prototype !== Object.prototype && !Array.isArray(value)) return value
  if (seen.has(value)) return seen.get(value)
  // A cycle with two branches would otherwise double the work at each level.
  seen.set(value, value)

  const unrefItem = (item: unknown) => unrefDeep(item, depth + 1, seen)
  const result = Array.isArray(value) ? value.map(unrefItem) : mapValues(value, unrefItem)
  seen.set(value, result)
  // The library's own marks on params are symbols.
  return depth || Array.isArray(result) ? result : { ...value, ...result }
}

/** A plain copy of a ref, a getter or an object, with the refs inside it read too. */
export const unwrap = <T>(source: unknown): T =>
  unrefDeep(typeof source === 'function' ? source() : unrefReal(source), 0, new Map()) as T

/** A computed that keeps its value while the new one is equal, so an inline object triggers nothing. */
export function computedByValue<T>(source: MaybeRefOrGetter<unknown>): ComputedRef<T> {
  return computed<T>((previous) => {
    const next = unwrap<T>(source)
    return previous !== undefined && equal(previous, next) ? previous : next
  })
}

/** The previous array if it holds the same items, so that nothing renders. */
export function sameOr<T>(previous: T[] | undefined, next: T[]): T[] {
  return previous?.length === next.length && next.every((item, at) => item === previous[at]) ? previous : next
}

/** Cleans up with the current component or scope. Outside of one, that is left to the caller. */
export function onDispose(cleanUp: () => void): void {
  if (getCurrentScope()) onScopeDispose(cleanUp)
}

/** Lets a function serve as a template's event handler, which is called with the DOM event. */
export const unlessEvent = <T>(argument: T | Event): T | undefined =>
  isEvent(argument) ? undefined : argument

export const isEvent = (value: unknown): value is Event =>
  isObject(value) && typeof value.preventDefault === 'function'
