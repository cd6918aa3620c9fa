/**
 * The kinds of column that may hold a value, and how each compares it.
 *
 * A client sees only JSON. The text '10.50' may come from a decimal column, where it equals 10.5 and is above 9, or
 * from a text column, where it is neither. So every kind that could have given the value is asked.
 */
import { compareNumbers, instantOf, isDateText, isNumeral, numberOf, signOf } from '../value-forms.js'

export type Scalar = string | number | boolean

/**
 * How a value relates to another: by a sign, or
 * - `unequal`: they differ, in an order that we do not know.
 * - `unrelated`: they differ, and neither comes first.
 * - `unknown`: we cannot even tell whether they are equal.
 */
export type Relation = number | 'unequal' | 'unrelated' | 'unknown'

export interface ColumnKind {
  name: string
  couldHold(value: Scalar): boolean
  compare(value: Scalar, operand: Scalar): Relation
  /** How two of its own values sort, where that is more certain than `compare`. */
  sort?(a: Scalar, b: Scalar): Relation
}

const QUARTER_HOUR_MS = 900_000
/** A day, and the most by which two time zones differ. */
const DAY_BLUR_MS = 50 * 3_600_000
const EXACT_INSTANT = /T\d\d:\d\d:\d\d(\.\d{1,3})?Z$/
const TIME_OF_DAY = /^\d\d?:\d\d/
/** A uuid or an ObjectId. */
const HEX_ID = /^[\da-f-]{24,36}$/

const isText = (value: Scalar) => typeof value === 'string'

export const withoutCaseAndAccents = (text: string): string =>
  text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase()

let looseCollator: Intl.Collator | undefined

/** MySQL ignores case and accents, some of its collations ignore trailing spaces, and a uuid may lack its hyphens. */
function mayBeEqual(a: string, b: string): boolean {
  looseCollator ??= new Intl.Collator('en', { sensitivity: 'base', ignorePunctuation: true })
  return looseCollator.compare(a, b) === 0
}

/** Collations agree on plain letters and digits, and on little else. */
function compareByLanguage(a: string, b: string): Relation {
  if (a === b) return 0
  if (mayBeEqual(a, b)) return 'unknown'
  const [left, right] = [withoutCaseAndAccents(a), withoutCaseAndAccents(b)]
  let at = 0
  while (at < left.length && left[at] === right[at]) at++
  const [x, y] = [left.charAt(at), right.charAt(at)]
  return x !== y && /^[a-z\d]*$/.test(x + y) ? signOf(x, y) : 'unequal'
}

function compareAsNumbers(value: Scalar, operand: Scalar): Relation {
  const number = typeof operand === 'string' && operand.trim() ? Number(operand) : NaN
  const order = compareNumbers(value, isNaN(numberOf(operand)) ? number : operand)
  if (!isNaN(order)) return order
  // SQLite keeps a Date as its milliseconds, and MySQL reads '12 apples' as 12 and 'apples' as 0.
  const isSuspect = isDateText(operand) || numberOf(value) === (parseFloat(String(operand)) || 0)
  return isSuspect ? 'unknown' : 'unequal'
}

/** A date column compares days, in a time zone that we do not know. Its rows hold that zone's midnight. */
function compareAsDates(value: Scalar, operand: Scalar): Relation {
  if (!isDateText(value) || !isDateText(operand)) return 'unknown'
  if (value === operand && !value.includes('T')) return 0
  const distance = instantOf(value) - instantOf(operand)
  const isExact =
    EXACT_INSTANT.test(value) && EXACT_INSTANT.test(operand) && instantOf(value) % QUARTER_HOUR_MS !== 0
  return isExact || Math.abs(distance) > DAY_BLUR_MS ? Math.sign(distance) : 'unknown'
}

const sortAsDates = (a: Scalar, b: Scalar) => signOf(instantOf(String(a)), instantOf(String(b)))

export const ENUM: ColumnKind = {
  name: 'enum',
  couldHold: (value) => isText(value) && !isDateText(value) && !isNumeral(value) && !HEX_ID.test(value),
  compare(value, operand) {
    const relation = compareByLanguage(String(value), String(operand))
    return relation === 0 || relation === 'unknown' ? relation : 'unequal'
  },
}

export const COLUMN_KINDS: ColumnKind[] = [
  {
    // MongoDB and the memory adapter, where a value matches only one of its own type.
    name: 'untyped',
    couldHold: () => true,
    compare: (value, operand) => (typeof value === typeof operand ? signOf(value, operand) : 'unrelated'),
  },
  {
    name: 'number',
    couldHold: (value) => !isText(value) || isNumeral(value),
    compare: compareAsNumbers,
  },
  {
    name: 'binary text',
    couldHold: isText,
    compare: (value, operand) => signOf(String(value), String(operand)),
  },
  {
    name: 'collated text',
    couldHold: isText,
    compare: (value, operand) => compareByLanguage(String(value), String(operand)),
  },
  ENUM,
  { name: 'date', couldHold: isDateText, compare: compareAsDates, sort: sortAsDates },
  {
    // MongoDB's own dates match no text, and a query can carry nothing else.
    name: 'BSON date',
    couldHold: (value) => isText(value) && EXACT_INSTANT.test(value),
    compare: () => 'unrelated',
    sort: sortAsDates,
  },
  {
    name: 'time',
    couldHold: (value) => isText(value) && TIME_OF_DAY.test(value),
    compare: (value, operand) =>
      String(value).length === String(operand).length ? signOf(value, operand) : 'unknown',
  },
]
