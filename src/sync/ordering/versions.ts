import { compareValues } from '../../query/order.js'

/** Big integers arrive as strings, and a Model may have turned a stored timestamp into a Date. */
const toNumber = (version: unknown) =>
  typeof version === 'string' && /^\d{4}-\d\d-/.test(version) ? Date.parse(version) : Number(version)

/** Positive if `a` is the newer version, negative if it is the older, 0 if they are equal or do not tell. */
export function compareVersions(a: unknown, b: unknown): number {
  if (a == null || b == null) return 0
  // Two strings may still differ in digits that a number has no room for.
  return (
    toNumber(a) - toNumber(b) || (typeof a === 'string' && typeof b === 'string' ? compareValues(a, b) : 0)
  )
}
