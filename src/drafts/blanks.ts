/** What an emptied input means. It gives `''` whatever its field held, and the clone keeps that for it to show. */
import { isTangled } from '../support/copy.js'
import { keysOfBoth, own } from '../support/objects.js'
import type { AnyData } from '../support/types.js'
import { isContainer, isStruct } from '../support/value-kinds.js'
import { pairItems } from './items.js'

const cannotBeText = (value: unknown) => typeof value === 'number' || value instanceof Date

/** `sample` tells the types of a value that has no baseline: for a new item, it is an older one. */
function read(typed: unknown, base: unknown, hasBase: boolean, sample = base): unknown {
  if (hasBase && base == null && (typed === '' || typed == null)) return base
  if (typed === '') return cannotBeText(sample) ? null : typed

  if (Array.isArray(typed) && Array.isArray(sample)) {
    const baseOf = pairItems(typed, base)
    return typed.map((item, index) => {
      const before = baseOf(index)
      return read(item, before, before !== undefined, before ?? sample[0])
    })
  }
  if (!isStruct(typed) || !isStruct(sample)) return typed
  const before: AnyData | undefined = isStruct(base) ? base : undefined
  const result: AnyData = Object.create(Object.getPrototypeOf(typed))
  for (const key of keysOfBoth(typed, before ?? {})) {
    const value = read(own(typed, key), before && own(before, key), !!before, own(sample, key))
    if (value !== undefined) result[key] = value
  }
  return result
}

/** A field's value, in which what was `null` or absent and is erased is so again, and an emptied number or Date is `null`. */
export function readBlanks(typed: unknown, base: unknown): unknown {
  return isContainer(typed) && isTangled(typed) ? typed : read(typed, base, true)
}
