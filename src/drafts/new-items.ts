/** Recognises an item that was sent without an id when it comes back with one. */
import { isEquivalent } from '../support/equivalence.js'
import { isEmpty, own } from '../support/objects.js'
import type { AnyData } from '../support/types.js'
import type { Sides } from './conflict-rules.js'
import { hasDistinctIds, idOfItem, itemsById } from './items.js'

const isNew = (item: unknown) => idOfItem(item) === undefined
const trimmed = (value: unknown) => (typeof value === 'string' ? value.trim() : value)

const isTwin = (sent: AnyData, saved: AnyData) =>
  Object.keys(sent).every(
    (key) => sent[key] == null || isEquivalent(trimmed(sent[key]), trimmed(own(saved, key))),
  )

function addedTo(items: unknown[], theirs: unknown[]): AnyData[] {
  const known = itemsById(items)
  return theirs.filter((item) => !known.has(idOfItem(item))) as AnyData[]
}

/** Replaces each new item with its twin in `theirs`, as after a save whose answer was lost, so that it is not added twice. */
export function withGivenIds(items: unknown[], theirs: unknown[], base: unknown[] = []): unknown[] {
  const added = new Set(addedTo([...base, ...items], theirs))
  return (items as AnyData[]).map((item) => {
    if (!isNew(item) || isEmpty(item)) return item
    const twin = [...added].find((other) => isTwin(item, other))
    return twin && added.delete(twin) ? twin : item
  })
}

/**
 * A base that holds new items is a save that has left. Once `theirs` has given each of them an id, the saved items
 * take their places, in the base and wherever the user has left them alone, and the array can be merged item by item.
 */
export function withSavedItems(sides: Sides, isAnswerToOwnSave?: boolean): Sides {
  const { base, mine, theirs } = sides
  if (!hasDistinctIds(base, true) || !base.some(isNew)) return sides
  if (!hasDistinctIds(mine, true) || !hasDistinctIds(theirs)) return sides

  let saved = withGivenIds(base, theirs)
  // The server may have changed them beyond recognition, but its own answer has them in their order.
  const unknown = addedTo(saved, theirs)
  if (isAnswerToOwnSave && unknown.length === saved.filter(isNew).length)
    saved = saved.map((item) => (isNew(item) ? unknown.shift() : item))
  if (saved.some(isNew)) return sides

  const inMine = itemsById(mine)
  const open = new Set([...base.keys()].filter((at) => isNew(base[at]) && !inMine.has(idOfItem(saved[at]))))
  const withIds = mine.map((item) => {
    const place = [...open].find((at) => isEquivalent(base[at], item))
    return place !== undefined && open.delete(place) ? saved[place] : item
  })
  return { base: saved, mine: withIds, theirs }
}
