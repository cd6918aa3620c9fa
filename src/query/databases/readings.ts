/** The ways in which a database may read one condition or one pair of sorted values, and what each way gives. */
import { isObject } from '../../support/objects.js'
import { RANGES } from '../comparisons.js'
import { compileLike } from '../like.js'
import { textOfValueClass } from '../value-forms.js'
import { COLUMN_KINDS, withoutCaseAndAccents, type Relation, type Scalar } from './columns.js'

/** Yes, no, or `undefined` where only the server can tell. */
export type Certainty = boolean | undefined

/** What each way of reading gives, by its name. An answer that contradicts a reading rules it out. */
export type Readings<Result> = [name: string, result: Result | undefined][]

export const not = (certainty: Certainty): Certainty => (certainty === undefined ? undefined : !certainty)

export function anyOf(certainties: Certainty[]): Certainty {
  if (certainties.includes(true)) return true
  return certainties.includes(undefined) ? undefined : false
}

export const allOf = (certainties: Certainty[]): Certainty => not(anyOf(certainties.map(not)))

/** A value as JSON carries it, or `undefined` for an array or an object of fields. */
export function toScalar(value: unknown): Scalar | undefined {
  if (typeof value === 'bigint') return String(value)
  return isObject(value) ? textOfValueClass(value) : (value as Scalar)
}

function satisfies(relation: Relation, operator: string): Certainty {
  if (relation === 'unknown') return undefined
  if (relation === 'unrelated') return false
  if (!(operator in RANGES)) return relation === 0
  return relation === 'unequal' ? undefined : RANGES[operator](relation)
}

/** For `$in` or a range, and a value that is not null. */
export function readComparison(value: Scalar, operator: string, operands: Scalar[]): Readings<boolean> {
  // A long `$in` usually holds the very value, which saves comparing it with the rest.
  const relevant = operands.includes(value) ? [value] : operands
  return COLUMN_KINDS.filter((kind) => kind.couldHold(value)).map((kind) => [
    kind.name,
    anyOf(relevant.map((operand) => satisfies(kind.compare(value, operand), operator))),
  ])
}

/**
 * For `$eq`, `$ne`, `$in` or `$nin` where the value or an operand is null. In SQL a null is neither in a list nor
 * outside it, and a validator may turn a query's `null` into 0, '' or `false`.
 */
export function readNulls(
  value: Scalar | null,
  operator: string,
  operands: unknown[],
  isAmongOthers: Certainty,
): Readings<boolean> {
  const isNegated = operator === '$ne' || operator === '$nin'
  const isList = operator === '$in' || operator === '$nin'
  const hasNull = operands.includes(null)
  const result = (isListed: Certainty) => (isNegated ? not(isListed) : isListed)
  const inDocuments = result(value === null ? hasNull : isAmongOthers)
  let inSql = inDocuments
  if (value === null && (isList || !hasNull)) inSql = isNegated && !operands.length
  if (hasNull && operator === '$nin') inSql = false

  const readings: Readings<boolean> = [
    ['document nulls', inDocuments],
    ['SQL nulls', inSql],
  ]
  if (!hasNull) return readings
  const isZero = value !== null && !Number(value) && !isNaN(Number(value))
  return [...readings, ['coerced nulls', value === null ? false : result(isZero || isAmongOthers)]]
}

const isAscii = (text: string) => /^[ -~\s]*$/.test(text)
const lowerAscii = (text: string) => text.replace(/[A-Z]/g, (letter) => letter.toLowerCase())
/** MySQL also takes a letter with a stroke for the plain one. */
const asMySqlMay = (text: string) =>
  withoutCaseAndAccents(text).replace(/[øłđð]/g, (letter) => 'oldd'['øłđð'.indexOf(letter)])

export function readLike(text: string, pattern: string, ignoresCase: boolean): Readings<boolean> {
  const fits = (fold: (text: string) => string) => compileLike(fold(pattern), ignoresCase)(fold(text))
  const exactly = fits(String)
  const loosely = fits(asMySqlMay)
  return [
    [ignoresCase ? 'Unicode ILIKE' : 'exact LIKE', exactly],
    // SQLite, which has no escape character, and ILIKE in PostgreSQL's C locale.
    [
      'ASCII LIKE',
      pattern.includes('\\') ? undefined : compileLike(lowerAscii(pattern), false)(lowerAscii(text)),
    ],
    ['collated LIKE', loosely === exactly || isAscii(text + pattern) ? loosely : undefined],
  ]
}

/** The order of two different values of one field. */
export function readOrder(a: Scalar | null, b: Scalar | null): Readings<number> {
  if (a === null || b === null) {
    const order = a === null ? -1 : 1
    return [
      ['nulls first', order],
      ['nulls last', -order],
    ]
  }
  if (typeof a !== typeof b) return []
  return COLUMN_KINDS.filter((kind) => kind.couldHold(a) && kind.couldHold(b)).map((kind) => {
    const relation = (kind.sort ?? kind.compare)(a, b)
    return [kind.name, typeof relation === 'number' ? relation : undefined]
  })
}
