/** The items of an array that have an `id` or `_id`, and paths that find such an item wherever it has moved. */
import { keyOfId } from '../query/key.js'
import { own, valueAt } from '../support/objects.js'
import { isStruct } from '../support/value-kinds.js'

/** A key, or the item of an array that has this id. */
export type Step = string | { id: string }

export function idOfItem(item: unknown): string | undefined {
  const id = isStruct(item) ? (own(item, 'id') ?? own(item, '_id')) : undefined
  return id == null ? undefined : keyOfId(id)
}

export const indexOfId = (items: unknown, id: string): number =>
  Array.isArray(items) ? items.findIndex((item) => idOfItem(item) === id) : -1

export const itemsById = (items: unknown[]) => new Map(items.map((item) => [idOfItem(item), item]))

/** Whether no two items share an id. With `allowsNew`, an object may still lack one. */
export function hasDistinctIds(items: unknown, allowsNew = false): items is unknown[] {
  if (!Array.isArray(items) || !items.every(isStruct)) return false
  const ids = items.map(idOfItem).filter((id) => id !== undefined)
  return new Set(ids).size === (allowsNew ? ids.length : items.length)
}

/**
 * Finds the item of `others` that stands for one of `items`: that with its id, or else that in its place,
 * unless items have come or gone.
 */
export function pairItems(items: unknown[], others: unknown): (index: number) => unknown {
  const candidates: unknown[] = Array.isArray(others) ? others : []
  const byId = itemsById(candidates)
  return (index) => {
    const id = idOfItem(items[index])
    if (id !== undefined) return byId.get(id)
    const isInPlace = candidates.length === items.length && idOfItem(candidates[index]) === undefined
    return isInPlace ? candidates[index] : undefined
  }
}

/** The keys and indexes that some steps come to in `data`. An item that is not there has the index -1. */
export function locate(data: unknown, steps: Step[]): string[] {
  return steps.map((step) => {
    const key = typeof step === 'string' ? step : String(indexOfId(data, step.id))
    data = valueAt(data, [key])
    return key
  })
}

export const valueAtSteps = (data: unknown, steps: Step[]): unknown => valueAt(data, locate(data, steps))
