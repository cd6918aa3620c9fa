import { areFormsOfOneValue, isEquivalent } from '../support/equivalence.js'
import type { AnyData } from '../support/types.js'
import {
  copy,
  equal,
  isContainer,
  isStruct,
  isTangled,
  keysOfBoth,
  mapValues,
  own,
  type Memo,
} from '../support/values.js'

/** A path that the user and someone else have both changed. */
export interface Conflict {
  /** The value that both started from. */
  base: unknown
  /** The user's value, which the form still holds. */
  mine: unknown
  /** The value that the record has now. */
  theirs: unknown
}

/** The top-level fields in which `after` differs. A deleted one is `undefined`. */
export function changesBetween(
  before: AnyData,
  after: AnyData,
  isAlike?: typeof areFormsOfOneValue,
): AnyData {
  const changes: AnyData = {}
  const memo: Memo = {}
  for (const field of keysOfBoth(before, after)) {
    const value = own(after, field)
    if (!equal(own(before, field), value, isAlike, memo)) changes[field] = value
  }
  return changes
}

/** The same for a user's input, in which another form of a value, such as `true` for 1, is no change. */
export const editsBetween = (before: AnyData, after: AnyData): AnyData =>
  changesBetween(before, after, areFormsOfOneValue)

/** Merges down through objects. An array or tangled data is one value, and where both sides changed a value, mine stays. */
export function mergeThreeWays(
  sides: Conflict,
  onClash?: (path: string[], base: unknown) => void,
  path: string[] = [],
): unknown {
  const { base, mine, theirs } = sides
  if (isEquivalent(base, theirs) || isEquivalent(mine, theirs)) return mine
  if (isEquivalent(base, mine)) return theirs
  const areTangled = !path.length && (isTangled(mine) || isTangled(theirs))
  if (areTangled || !isStruct(mine) || !isStruct(theirs)) {
    onClash?.(path, base)
    return mine
  }
  const merged: AnyData = Object.create(Object.getPrototypeOf(mine))
  for (const key of keysOfBoth(mine, theirs)) {
    const inner = sidesAt(key, isStruct(base) ? base : {}, mine, theirs)
    const value = mergeThreeWays(inner, onClash, [...path, key])
    if (value !== undefined) merged[key] = value
  }
  return merged
}

/** Copies of the fields changed since `base`. An object takes along what `theirs` has changed inside it. */
export function mergeInto(theirs: AnyData, changes: AnyData, base: AnyData): AnyData {
  return mapValues(changes, (value, field) => {
    const sides = sidesAt(field, base, changes, theirs)
    return copy(isStruct(value) && isStruct(sides.theirs) ? mergeThreeWays(sides) : value)
  })
}

export const sidesAt = (key: string, base: AnyData, mine: AnyData, theirs: AnyData): Conflict => ({
  base: own(base, key),
  mine: own(mine, key),
  theirs: own(theirs, key),
})

/** A copy of `data` with another value at a path. `undefined` deletes. */
export function withValueAt(data: unknown, [key, ...rest]: string[], value: unknown): unknown {
  if (key === undefined) return value
  const parent = isContainer(data) ? copy(data) : {}
  const child = withValueAt(own(parent, key), rest, value)
  if (child === undefined) delete parent[key]
  else parent[key] = child
  return parent
}
