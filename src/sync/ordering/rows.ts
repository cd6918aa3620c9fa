/** What can be told of a row from the server by its content alone. */
import { isEquivalent } from '../../support/equivalence.js'
import { hasOwn } from '../../support/objects.js'
import type { AnyData } from '../../support/types.js'

/**
 * Whether two rows say the same in the fields that both have. An event may lack an answer's relations, and a
 * database may give `1` for the `true` that was sent.
 */
export const agree = (a: AnyData, b: AnyData): boolean =>
  Object.keys(a).every((field) => !hasOwn(b, field) || isEquivalent(a[field], b[field]))

/** Whether a row only names its record. */
export const isIdOnly = (row: AnyData, idField: string): boolean =>
  Object.keys(row).every((field) => field === idField)
