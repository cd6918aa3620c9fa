/** The three-way merge, which applies the rules in conflict-rules.ts down through a field's objects and items. */
import { copy } from '../support/copy.js'
import { keysOfBoth, mapValues, own } from '../support/objects.js'
import type { AnyData } from '../support/types.js'
import { isContainer, isStruct } from '../support/value-kinds.js'
import { decideValue, type Sides } from './conflict-rules.js'
import { hasDistinctIds, idOfItem, indexOfId, itemsById, type Step } from './items.js'
import { withGivenIds, withSavedItems } from './new-items.js'

interface MergeOptions {
  isAnswerToOwnSave?: boolean
  onConflict?(path: Step[], base: unknown): void
}

export function mergeThreeWays(given: Sides, options: MergeOptions = {}, path: Step[] = []): unknown {
  const { isAnswerToOwnSave, onConflict } = options
  const sides = withSavedItems(given, isAnswerToOwnSave)
  const { action } = decideValue({ ...sides, isAnswerToOwnSave, isNested: path.length > 0 })
  if (action === 'take-theirs') return sides.theirs
  if (action === 'merge-each-key') return mergeEachKey(sides, options, path)
  if (action === 'merge-each-item') return mergeEachItem(sides, options, path)
  if (action === 'conflict') onConflict?.(path, sides.base)
  return sides.mine
}

function mergeEachKey(sides: Sides, options: MergeOptions, path: Step[]): AnyData {
  const base = isStruct(sides.base) ? sides.base : {}
  const mine = sides.mine as AnyData
  const theirs = sides.theirs as AnyData
  const merged: AnyData = Object.create(Object.getPrototypeOf(mine))
  for (const key of keysOfBoth(mine, theirs)) {
    const value = mergeThreeWays(sidesAt(key, base, mine, theirs), options, [...path, key])
    if (value !== undefined) merged[key] = value
  }
  return merged
}

/** An item that one side has removed and the other has changed is a conflict, as any value would be. */
function mergeEachItem(sides: Sides, options: MergeOptions, path: Step[]): unknown[] {
  const lists = [sides.base ?? [], sides.mine, sides.theirs] as unknown[][]
  lists[1] = withGivenIds(lists[1], lists[2], lists[0])
  const [base, mine, theirs] = lists.map(itemsById)
  return mergeOrder(lists.map((items) => items.map((item) => idOfItem(item) ?? item))).flatMap((id) => {
    // An item that the user has added may have no id yet, and then stands for itself.
    if (typeof id !== 'string') return [id]
    const item = { base: base.get(id), mine: mine.get(id), theirs: theirs.get(id) }
    const merged = mergeThreeWays(item, options, [...path, { id }])
    return merged === undefined ? [] : [merged]
  })
}

/** The user's order if they have moved items, else the other's. The rest follow the item that they came after. */
function mergeOrder([base, mine, theirs]: unknown[][]): unknown[] {
  const sharedWith = (ids: unknown[], others: Set<unknown>) => ids.filter((id) => others.has(id))
  const kept = sharedWith(base, new Set(mine))
  const hasMoved = sharedWith(mine, new Set(base)).some((id, index) => id !== kept[index])
  const [order, rest] = hasMoved ? [[...mine], theirs] : [[...theirs], mine]
  const inRest = new Set(rest)
  let place = 0
  for (const id of rest) {
    const index = order.indexOf(id)
    if (index >= 0) {
      place = index + 1
      continue
    }
    // Where both have added items in one place, those of the side whose order counts come first.
    while (place < order.length && !inRest.has(order[place])) place++
    order.splice(place++, 0, id)
  }
  return order
}

/** Copies of the fields changed since `base`. An object, or an array of items with ids, takes along what `theirs` has changed inside it. */
export function mergeInto(theirs: AnyData, changes: AnyData, base: AnyData): AnyData {
  return mapValues(changes, (value, field) => {
    const sides = sidesAt(field, base, changes, theirs)
    return copy(hasParts(value) && hasParts(sides.theirs) ? mergeThreeWays(sides) : value)
  })
}

/** Whether a value is merged part by part, and not as a whole. */
export const hasParts = (value: unknown): boolean => isStruct(value) || hasDistinctIds(value, true)

export const sidesAt = (key: string, base: AnyData, mine: AnyData, theirs: AnyData): Sides => ({
  base: own(base, key),
  mine: own(mine, key),
  theirs: own(theirs, key),
})

/** A copy of `data` with another value at a path. `undefined` deletes. */
export function withValueAt(data: unknown, [key, ...rest]: Step[], value: unknown): unknown {
  if (key === undefined) return value
  if (typeof key !== 'string') {
    const items: unknown[] = Array.isArray(data) ? [...data] : []
    const index = indexOfId(items, key.id)
    const item = withValueAt(items[index], rest, value)
    items.splice(index < 0 ? items.length : index, 1, ...(item === undefined ? [] : [item]))
    return items
  }
  const parent = isContainer(data) ? copy(data) : {}
  const child = withValueAt(own(parent, key), rest, value)
  if (child === undefined) delete parent[key]
  else parent[key] = child
  return parent
}
