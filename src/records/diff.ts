/** Which fields differ between two versions of a record. */
import { equal } from '../support/equal.js'
import { areFormsOfOneValue } from '../support/equivalence.js'
import { keysOfBoth, own } from '../support/objects.js'
import type { Memo } from '../support/tree-walk.js'
import type { AnyData } from '../support/types.js'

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
