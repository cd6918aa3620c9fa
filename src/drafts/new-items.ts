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
 * After a save, the base may hold items that were sent without an id. This replaces them with the server's items, so
 * that the array can be merged by id. It does the same in `mine`, for those that the user has not edited since.
 */
export function withSavedItems(sides: Sides, isAnswerToOwnSave?: boolean): Sides {
  const { base, mine, theirs } = sides
  if (!hasDistinctIds(base, true) || !base.some(isNew)) return sides
  if (!hasDistinctIds(mine, true) || !hasDistinctIds(theirs)) return sides

  let saved = withGivenIds(base, theirs)
  // The answer to this very save keeps the order of the new items, even if the server has rewritten them.
  const unmatched = addedTo(saved, theirs)
  if (isAnswerToOwnSave && unmatched.length === saved.filter(isNew).length)
    saved = saved.map((item) => (isNew(item) ? unmatched.shift() : item))
  if (saved.some(isNew)) return sides

  const inMine = itemsById(mine)
  const unclaimed = new Set(
    [...base.keys()].filter((at) => isNew(base[at]) && !inMine.has(idOfItem(saved[at]))),
  )
  const withIds = mine.map((item) => {
    const place = [...unclaimed].find((at) => isEquivalent(base[at], item))
    return place !== undefined && unclaimed.delete(place) ? saved[place] : item
  })
  return { base: saved, mine: withIds, theirs }
}
