/** A value comes back from the wire and the database in another form: `true` as 1, a Date as text. */
import { toRaw } from 'vue'
import { copy, isTangled } from './copy.js'
import { equal } from './equal.js'
import { isObject, own } from './objects.js'
import type { Memo } from './tree-walk.js'
import { isContainer } from './value-kinds.js'

/** Without a zone, a text names no instant. */
const INSTANT = /^\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)$/
const DECIMAL = /^-?\d+\.\d+$/

/** A decimal column pads 10.5 to '10.50'. Comparing texts loses no digit, as `Number` would. */
function withoutPadding(text: string): string {
  if (!DECIMAL.test(text)) return text
  let end = text.length
  while (text[end - 1] === '0') end--
  return text.slice(0, text[end - 1] === '.' ? end - 1 : end)
}

/** What a Date, a Decimal or the like is sent as. */
function textOf(value: unknown): string | undefined {
  if (isContainer(value) || !isObject(value)) return undefined
  const raw = toRaw(value)
  const json: unknown = typeof raw.toJSON === 'function' ? raw.toJSON() : undefined
  return typeof json === 'string' || typeof json === 'number' ? String(json) : undefined
}

function comesBackAs(value: unknown, other: unknown): boolean {
  if (typeof value === 'boolean') return other === Number(value)
  if (typeof value === 'number')
    return typeof other === 'string' && DECIMAL.test(other) && withoutPadding(other) === String(value)

  const text = typeof value === 'bigint' ? String(value) : textOf(value)
  if (text === undefined) return false
  const otherText = typeof other === 'string' || typeof other === 'number' ? String(other) : textOf(other)
  if (otherText === undefined) return false
  if (INSTANT.test(text) && INSTANT.test(otherText)) return Date.parse(text) === Date.parse(otherText)
  return withoutPadding(text) === withoutPadding(otherText)
}

export const areFormsOfOneValue = (a: unknown, b: unknown) => comesBackAs(a, b) || comesBackAs(b, a)

/**
 * Deep equality that takes these for the same: `true` and 1, `false` and 0, a Date and an ISO string of its
 * instant, 10.5 and '10.50', and a BigInt or a value class and its text. Two texts must match exactly.
 */
export const isEquivalent = (a: unknown, b: unknown, memo?: Memo): boolean =>
  equal(a, b, areFormsOfOneValue, memo)

function adoptForms(known: unknown, value: unknown): unknown {
  if (!isContainer(known) || !isContainer(value)) return isEquivalent(known, value) ? copy(known) : value
  for (const key of Object.keys(value)) value[key] = adoptForms(own(known, key), value[key])
  return value
}

/** A copy of `value` that has the parts of `known` where the two are equivalent. */
export function keepForms(known: unknown, value: unknown): unknown {
  return isTangled(value) ? copy(value) : adoptForms(known, copy(value))
}

/**
 * A field's next value in the form of the one before, so that an input can go on showing it: a checkbox takes
 * 1 for unticked. Inside an object a value may really change its type, so only what is equivalent is kept there.
 */
export function inFormOf(known: unknown, value: unknown): unknown {
  if (typeof known === 'boolean' && (value === 0 || value === 1)) return value === 1
  if (known instanceof Date && typeof value === 'string' && INSTANT.test(value)) return new Date(value)
  return keepForms(known, value)
}
