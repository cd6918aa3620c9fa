/** One value has many forms: a database gives 1 for `true`, a URL gives '20' for 20, and JSON gives text for a Date. */
import { isObject } from '../support/objects.js'
import { hasOwnText, isContainer } from '../support/value-kinds.js'

/** ISO 8601, also with SQL's space in place of the `T`, or with the zone name that Temporal adds. */
const DATE_TEXT = /^\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:?\d\d)?(\[.+\])?)?$/
/** A number as programs write it. A leading zero, as in a postcode, makes it text. */
const NUMERAL = /^-?(0|[1-9]\d*)(\.\d+)?(e[+-]\d+)?$/

export const isDateText = (value: unknown): value is string =>
  typeof value === 'string' && value[4] === '-' && DATE_TEXT.test(value)

export const isNumeral = (value: unknown): value is string => typeof value === 'string' && NUMERAL.test(value)

export const instantOf = (text: string): number => Date.parse(text.replace(' ', 'T').replace(/\[.+/, ''))

export function signOf<T>(a: T, b: T): number {
  if (a < b) return -1
  return a > b ? 1 : 0
}

/** The text that stands for an object of a value class, such as a Decimal, an ObjectId or a dayjs date. */
export function textOfValueClass(value: unknown): string | undefined {
  const isOneValue: boolean = !isContainer(value) && !(value instanceof RegExp)
  if (!isOneValue || !isObject(value)) return undefined
  const json: unknown = typeof value.toJSON === 'function' ? value.toJSON() : undefined
  if (typeof json === 'string' || typeof json === 'number') return String(json)
  return hasOwnText(value) ? value.toString() : undefined
}

/** The number that a value stands for, or `NaN`. */
export function numberOf(value: unknown): number {
  if (typeof value === 'number') return value
  if (typeof value === 'boolean' || typeof value === 'bigint' || isNumeral(value)) return Number(value)
  if (value === 'true' || value === 'false') return Number(value === 'true')
  return NaN
}

const withoutPadding = (numeral: string) =>
  numeral.includes('.') ? numeral.replace(/\.?0{1,64}$/, '') : numeral

/** Orders two values as numbers, or gives `NaN`. Digits that a JavaScript number has no room for still count. */
export function compareNumbers(a: unknown, b: unknown): number {
  const [x, y] = [numberOf(a), numberOf(b)]
  const isBit = (number: number) => number === 0 || number === 1
  if ((typeof a === 'boolean' && !isBit(y)) || (typeof b === 'boolean' && !isBit(x))) return NaN
  if (x !== y) return Math.sign(x - y)
  if (typeof a === 'number' || typeof b === 'number' || !isNumeral(`${a}`) || !isNumeral(`${b}`)) return 0
  return signOf(withoutPadding(`${a}`), withoutPadding(`${b}`)) * Math.sign(x) || 0
}

/** A value as it is compared: by its instant, its number or its text. Anything else is of kind `other`. */
export type PlainForm =
  | { kind: 'date'; value: number }
  | { kind: 'number'; value: unknown }
  | { kind: 'text'; value: string }
  | { kind: 'other'; value: unknown }

export function plainFormOf(value: unknown): PlainForm {
  if (value instanceof Date) return { kind: 'date', value: +value }
  if (typeof value === 'number' || typeof value === 'boolean' || typeof value === 'bigint')
    return { kind: 'number', value }
  const text = typeof value === 'string' ? value : textOfValueClass(value)
  if (text === undefined) return { kind: 'other', value }
  const instant = isDateText(text) ? instantOf(text) : NaN
  if (!isNaN(instant)) return { kind: 'date', value: instant }
  // An ObjectId may happen to have only digits.
  const isDecimal = isObject(value) && isNumeral(text) && !('toHexString' in value)
  return isDecimal ? { kind: 'number', value: text } : { kind: 'text', value: text }
}

/** Orders two values whatever their forms. Gives `NaN` where they have none in common. */
export function compareForms(a: PlainForm, b: PlainForm): number {
  if (a.kind === 'other' || b.kind === 'other') return NaN
  // Two texts stay texts: '1.10' is not '1.1'.
  if (a.kind === 'text' && b.kind === 'text') return signOf(a.value, b.value)
  const mixesDateAndText = a.kind !== b.kind && a.kind !== 'number' && b.kind !== 'number'
  return mixesDateAndText ? NaN : compareNumbers(a.value, b.value)
}
