/** Pure decisions about the answer to a write: which record it speaks of, and what becomes of the sent fields. */
import { isObject } from '../../support/objects.js'
import type { AnyData } from '../../support/types.js'
import { hasOwnText, isContainer } from '../../support/value-kinds.js'

/** What a server says in place of an answer. */
const STATUS_TEXT = /^(ok|created|accepted|success|done|true)?$|\s/i

/** Whether an answer or an event is an id by itself. `knownId` is the id of any other record of the service. */
export function isBareId(value: unknown, knownId?: unknown): boolean {
  if (isObject(value)) return !Array.isArray(value) && hasOwnText(value)
  if (typeof value !== 'string') return typeof value === 'number'
  return typeof knownId === 'number' ? /^\d+$/.test(value) : !STATUS_TEXT.test(value)
}

/** What is known of a field that a write sent and its answer lacks. */
export interface FieldFacts {
  /** The service has shown this field before, on any record. */
  wasShown: boolean
  /** The answer may have left out a field that the server does show: it is trimmed, or no record at all. */
  isInconclusive: boolean
  /** Users see the field now, so it would flicker if it left and came back. */
  isOnScreen: boolean
}

/**
 * - `assumed`: it counts as confirmed until the record has been fetched.
 * - `withheld`: it shows until then, but stays out of the confirmed record and so out of storage.
 * - `deferred`: it shows only if that fetch brings it.
 * - `dropped`: the server never shows it, so it leaves the record at once.
 */
export type FieldFate = 'assumed' | 'withheld' | 'deferred' | 'dropped'

export function decideField({ wasShown, isInconclusive, isOnScreen }: FieldFacts): FieldFate {
  if (wasShown) return 'assumed'
  if (!isInconclusive) return 'dropped'
  return isOnScreen ? 'withheld' : 'deferred'
}

/** The objects and arrays of a value with nothing in them, so that `v-model="clone.login.password"` still binds. */
export function emptyShapeOf(value: AnyData): object {
  if (Array.isArray(value)) return []
  const branches = Object.entries(value).filter(([, inner]) => isContainer(inner))
  return Object.fromEntries(branches.map(([key, inner]) => [key, emptyShapeOf(inner as AnyData)]))
}
