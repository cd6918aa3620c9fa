/** The state that an app adds to a store, which a reset and a logout put back as it began. */
import { isReactive, isReadonly, isRef, toRaw, type Ref } from 'vue'
import { entryOf } from '../records/entry.js'
import { copy } from '../support/copy.js'
import { keysOfBoth } from '../support/objects.js'
import { isComputedRef } from '../support/vue-internals.js'
import { isTable } from './record-table.js'

export const isState = (member: unknown): member is Ref =>
  isRef(member) && !isReadonly(member) && !isComputedRef(member)

/** Makes a reactive object, array, Map or Set hold what another of its kind does. */
function refill(target: object, source: object) {
  if (target instanceof Map || target instanceof Set) {
    target.clear()
    ;(source as Map<unknown, unknown>).forEach((value, key) =>
      'add' in target ? target.add(value) : target.set(key, value),
    )
  } else {
    if (Array.isArray(target)) target.length = 0
    for (const key of keysOfBoth(target, source)) {
      if (Object.getOwnPropertyDescriptor(target, key)?.get) continue
      if (key in source) Reflect.set(target, key, Reflect.get(source, key))
      else Reflect.deleteProperty(target, key)
    }
  }
}

/** Takes a snapshot of some state, and returns the function that restores it. */
export function remember(members: unknown[]): () => void {
  // Records, their tables and what a composable returns are reset by their own stores.
  const isPlainState = (it: unknown) =>
    isReactive(it) &&
    !isReadonly(it) &&
    !entryOf(it) &&
    !isTable(it) &&
    !Object.values(toRaw(it as object)).some(isRef)
  const initial = members
    .filter((it) => isState(it) || isPlainState(it))
    .map((state) => ({ state, value: copy(isRef(state) ? state.value : toRaw(state)) }))
  return () => {
    for (const { state, value } of initial) {
      if (isRef(state)) state.value = copy(value)
      else refill(state as object, copy(value as object))
    }
  }
}
