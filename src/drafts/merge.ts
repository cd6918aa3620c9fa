/** The three-way merge, which applies the rules in conflict-rules.ts down through a field's objects. */
import { copy } from '../support/copy.js'
import { keysOfBoth, mapValues, own } from '../support/objects.js'
import type { AnyData } from '../support/types.js'
import { isContainer, isStruct } from '../support/value-kinds.js'
import { decideValue, type Sides } from './conflict-rules.js'

interface MergeOptions {
  isAnswerToOwnSave?: boolean
  onConflict?(path: string[], base: unknown): void
}

export function mergeThreeWays(sides: Sides, options: MergeOptions = {}, path: string[] = []): unknown {
  const { isAnswerToOwnSave, onConflict } = options
  const { action } = decideValue({ ...sides, isAnswerToOwnSave, isNested: path.length > 0 })
  if (action === 'take-theirs') return sides.theirs
  if (action === 'merge-each-key') return mergeEachKey(sides, options, path)
  if (action === 'conflict') onConflict?.(path, sides.base)
  return sides.mine
}

function mergeEachKey(sides: Sides, options: MergeOptions, path: string[]): AnyData {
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

/** Copies of the fields changed since `base`. An object takes along what `theirs` has changed inside it. */
export function mergeInto(theirs: AnyData, changes: AnyData, base: AnyData): AnyData {
  return mapValues(changes, (value, field) => {
    const sides = sidesAt(field, base, changes, theirs)
    return copy(isStruct(value) && isStruct(sides.theirs) ? mergeThreeWays(sides) : value)
  })
}

export const sidesAt = (key: string, base: AnyData, mine: AnyData, theirs: AnyData): Sides => ({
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
