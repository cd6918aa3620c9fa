/** The state that an app adds to a store, which a reset and a logout put back as it began. */
import { isReactive, isReadonly, isRef, toRaw, type Ref } from 'vue'
import { entryOf } from '../records/entry.js'
import { copy } from '../support/values.js'

export const isState = (member: unknown): member is Ref =>
  isRef(member) && !isReadonly(member) && !('effect' in member)

/** Makes a reactive object, array, Map or Set hold what another of its kind does. */
function refill(target: object, source: object) {
  if (target instanceof Map || target instanceof Set) {
    target.clear()
    ;(source as Map<unknown, unknown>).forEach((value, key) =>
      'add' in target ? target.add(value) : target.set(key, value),
    )
  } else {
    if (Array.isArray(target)) target.length = 0
    for (const key in target) if (!(key in source)) Reflect.deleteProperty(target, key)
    Object.assign(target, source)
  }
}

/** Returns the function that gives some state the values that it has now. */
export function remember(members: unknown[]): () => void {
  // What a composable such as `useFind` returns follows the store by itself.
  const isPlainState = (it: unknown) =>
    isReactive(it) && !isReadonly(it) && !entryOf(it) && !Object.values(toRaw(it as object)).some(isRef)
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
