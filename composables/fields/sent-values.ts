/** What a form sends in place of what was typed: a cleared field as the app wants it, and the schema's output. */
import { idOfItem, pairItems } from '../../src/engine/editing.js'
import { isTangled } from '../../src/support/copy.js'
import { equal } from '../../src/support/equal.js'
import { isEquivalent } from '../../src/support/equivalence.js'
import { hasOwn, mapValues, own, pick } from '../../src/support/objects.js'
import type { AnyData } from '../../src/support/types.js'
import { isStruct } from '../../src/support/value-kinds.js'
import type { FormSettings } from '../form-types.js'

const withoutUndefined = (data: AnyData) => pick(data, (_, value) => value !== undefined)

/** Replaces each `null` that the baseline does not have. For a new record there is no baseline. */
export function withCleared(data: AnyData, baseline: AnyData, cleared: FormSettings['cleared']): AnyData {
  if (!cleared || cleared === 'null' || isTangled(data)) return data

  function replace(value: unknown, base: unknown, path: string[]): unknown {
    if (value === null && base !== null)
      return typeof cleared === 'function' ? cleared(path.join('.')) : undefined
    if (Array.isArray(value)) {
      const baseOf = pairItems(value, base)
      // An array cannot leave out a place.
      return value.map((item, index) => replace(item, baseOf(index), [...path, `${index}`]) ?? item)
    }
    if (!isStruct(value)) return value
    const before = isStruct(base) ? base : {}
    return withoutUndefined(
      mapValues(value, (child, key) => replace(child, own(before, key), [...path, key])),
    )
  }
  return replace(data, baseline, []) as AnyData
}

/**
 * Gives `value` what the schema has made of `checked`. They differ where a save takes along someone else's change.
 * Keys that the schema does not know, such as an item's id, stay: many schemas strip those.
 */
function overlay(value: unknown, checked: unknown, output: unknown): unknown {
  if (equal(checked, output)) return value
  if (isStruct(value) && isStruct(checked) && isStruct(output)) {
    const parsed = mapValues(output, (child, key) => overlay(own(value, key), own(checked, key), child))
    return withoutUndefined({ ...value, ...parsed })
  }
  if (Array.isArray(value) && Array.isArray(checked) && Array.isArray(output) && isInStep(checked, output)) {
    const checkedOf = pairItems(value, checked)
    return value.map((item, index) => {
      const place = equal(item, checked[index]) ? index : checked.indexOf(checkedOf(index))
      return place < 0 ? item : overlay(item, checked[place], output[place])
    })
  }
  return isEquivalent(value ?? null, checked ?? null) ? output : value
}

/** Whether a schema has kept an array's items in their places, and neither sorted nor filtered them. */
const isInStep = (checked: unknown[], output: unknown[]) =>
  checked.length === output.length &&
  output.every((item, index) => [undefined, idOfItem(checked[index])].includes(idOfItem(item)))

/** A whole record also gets the fields that the schema adds, such as defaults. A patch gets none. */
export function withOutput(data: AnyData, checked: AnyData, output: unknown, isWhole: boolean): AnyData {
  if (!isStruct(output) || isTangled(checked)) return data
  if (isWhole) return overlay(data, checked, output) as AnyData
  return mapValues(data, (value, field) =>
    hasOwn(output, field) ? (overlay(value, own(checked, field), output[field]) ?? null) : value,
  )
}
