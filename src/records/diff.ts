/** Which fields differ between two versions of a record. */
import { areFormsOfOneValue } from '../support/equivalence.js'
import type { AnyData } from '../support/types.js'
import { equal, keysOfBoth, own, type Memo } from '../support/values.js'

/* eslint-disable no-restricted-imports -- for importers that do not use the paths in drafts/ yet */
export type { Conflict } from '../drafts/conflict-rules.js'
export { mergeInto } from '../drafts/merge.js'
/* eslint-enable no-restricted-imports */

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
