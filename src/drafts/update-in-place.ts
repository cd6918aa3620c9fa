/** Brings a merge into a clone without replacing its objects, so that a dialog that holds one stays bound. */
import { unproxied } from '../records/record-proxy.js'
import { isTangled } from '../support/copy.js'
import { equal } from '../support/equal.js'
import { hasOwn, own } from '../support/objects.js'
import type { AnyData } from '../support/types.js'
import { isContainer, isStruct } from '../support/value-kinds.js'

/** The objects that were copied for a clone. Any other was put there by the app, which may share it. */
const copies = new WeakSet<object>()

export function markAsCopy<T>(value: T): T {
  const unmarked: unknown[] = [value]
  for (const next of unmarked) {
    if (!isContainer(next) || copies.has(unproxied(next))) continue
    copies.add(unproxied(next))
    for (const child of Object.values(next)) unmarked.push(child)
  }
  return value
}

const idOf = (item: unknown) => (isStruct(item) ? (own(item, 'id') ?? own(item, '_id')) : undefined)

/** For each new item, the old one that it stands for: by its id, else by its content, else by its order. */
function pairItems(olds: unknown[], news: unknown[]): unknown[] {
  const unpaired = new Set(olds.filter(isContainer))
  const paired: unknown[] = []
  function pair(isSame: (old: AnyData, item: unknown) => boolean) {
    news.forEach((item, at) => {
      if (paired[at] || !isContainer(item)) return
      for (const old of unpaired) {
        if (!isSame(old, item)) continue
        paired[at] = old
        unpaired.delete(old)
        return
      }
    })
  }
  pair((old, item) => idOf(old) != null && equal(idOf(old), idOf(item)))
  pair((old, item) => equal(old, item))
  // Where items have also come or gone, their order no longer tells which is which.
  if (olds.length === news.length) pair((old) => idOf(old) == null)
  return paired
}

function updateItems(array: unknown[], news: unknown[]) {
  const olds = pairItems(array, news)
  news.forEach((item, at) => {
    // An item that the app has added is one that it edits, as a new line of an order is.
    array[at] = update(olds[at], item, true)
  })
  array.length = news.length
}

function updateFields(target: AnyData, next: AnyData) {
  for (const key of Object.keys(target)) if (!hasOwn(next, key)) delete target[key]
  for (const key of Object.keys(next)) target[key] = update(own(target, key), own(next, key))
}

function update(current: unknown, next: unknown, isItem = false): unknown {
  if (equal(current, next)) return current
  const isWritable =
    isContainer(current) && !Object.isFrozen(current) && (isItem || copies.has(unproxied(current)))
  if (Array.isArray(current) && Array.isArray(next)) {
    const array = isWritable ? current : markAsCopy([] as unknown[])
    if (!isWritable) current.forEach((item) => array.push(item))
    updateItems(array, next)
    return array
  }
  if (!isWritable || !isStruct(current) || !isStruct(next)) return next
  updateFields(current, next)
  return current
}

/** Makes `current` equal to `next`, which is a fresh copy. Returns the value that the field is to hold. */
export function updateInPlace(current: unknown, next: unknown): unknown {
  markAsCopy(next)
  return isTangled(current) || isTangled(next) ? next : update(current, next)
}
