/** Whether a row matches a filter on the server, whichever database runs it. */
import { isEmpty, isObject, toArray } from '../../support/objects.js'
import type { AnyData, Query } from '../../support/types.js'
import { isStruct } from '../../support/value-kinds.js'
import { RANGES } from '../comparisons.js'
import { isLogical, isOperators, type Matcher } from '../match.js'
import type { Scalar } from './columns.js'
import type { Evidence } from './evidence.js'
import {
  allOf,
  anyOf,
  not,
  readComparison,
  readLike,
  readNulls,
  toScalar,
  type Certainty,
  type Readings,
} from './readings.js'

export interface ServerFilter {
  matches(row: AnyData): Certainty
  /** Takes a row that the server has answered with, and rules out the readings under which it would not match. */
  learnFrom(row: AnyData): void
}

const EQUALITY = /^\$(eq|ne|in|nin)$/
const LIKE = /^\$(not)?(i)?like$/i

/** The values at a path. As in MongoDB, an array on the way stands for each of its items. */
function valuesAt(data: unknown, [key, ...rest]: string[]): unknown[] {
  if (key === undefined) return Array.isArray(data) ? data : [data]
  if (Array.isArray(data) && !/^\d+$/.test(key)) return data.flatMap((item) => valuesAt(item, [key, ...rest]))
  return valuesAt(isObject(data) ? data[key] : undefined, rest)
}

const negated = (readings: Readings<boolean>): Readings<boolean> =>
  readings.map(([name, result]) => [name, not(result)])

export function compileServerFilter(
  filter: Query,
  evidence: Evidence,
  /** The store's own test, for operators that only document databases have. */
  compileLocally: (filter: Query) => Matcher,
): ServerFilter {
  /** The readings of a condition for one value, or nothing where the operator has no readings. */
  function readerFor(field: string, operator: string, operand: unknown) {
    const like = LIKE.exec(operator)
    if (like) {
      return (value: Scalar | null): Readings<boolean> => {
        if (value === null) return [['no text', false]]
        const readings = typeof value === 'string' ? readLike(value, String(operand), !!like[2]) : []
        return like[1] ? negated(readings) : readings
      }
    }
    const isRange = operator in RANGES
    const given = operator === '$in' || operator === '$nin' ? toArray(operand) : [operand]
    const operands = given.filter((it) => it !== null).map(toScalar)
    const isReadable = (isRange || EQUALITY.test(operator)) && !operands.includes(undefined)
    if (!isReadable) return undefined

    return (value: Scalar | null): Readings<boolean> => {
      const hasNull = operands.length < given.length
      if (isRange && hasNull) return []
      if (isRange && value === null) return [['no value', false]]
      const readings = value === null ? [] : readComparison(value, operator, operands as Scalar[])
      if (value === null || hasNull)
        return readNulls(value, operator, given, evidence.agreedOn(field, readings))
      return operator === '$ne' || operator === '$nin' ? negated(readings) : readings
    }
  }

  /** A document database may differ from the store on nulls, and a validator may coerce the operand. */
  function compileUnread(field: string, condition: Query): ServerFilter {
    const test = compileLocally({ [field]: condition })
    const path = field.split('.')
    const matches = (row: AnyData) => (valuesAt(row, path).includes(null) ? undefined : test(row))
    return { matches, learnFrom() {} }
  }

  function compileOperator(
    field: string,
    operator: string,
    operand: unknown,
    condition: Query,
  ): ServerFilter {
    if (operator === '$all' && Array.isArray(operand) && operand.length)
      return all(operand.map((item) => compileField(field, item)))
    if (operator === '$not' && isOperators(operand)) return none([compileField(field, operand)])
    const read = readerFor(field, operator, operand)
    const isRegex = operator === '$regex' || operator === '$options'
    if (!read) return compileUnread(field, isRegex ? condition : { [operator]: operand })

    const path = field.split('.')
    const combine = operator === '$ne' || operator === '$nin' ? allOf : anyOf
    // An object may be a record that the server put in place of the id that it filtered by.
    const readingsOf = (value: unknown) => {
      const scalar = value == null ? null : toScalar(value)
      return scalar === undefined ? [] : read(scalar)
    }
    return {
      matches: (row) =>
        combine(valuesAt(row, path).map((value) => evidence.agreedOn(field, readingsOf(value)))),
      learnFrom(row) {
        const values = valuesAt(row, path)
        if (values.length === 1 && values[0] !== undefined)
          evidence.ruleOut(field, readingsOf(values[0]), (isMatch) => !isMatch)
      },
    }
  }

  function compileField(field: string, condition: unknown): ServerFilter {
    // SQL adapters pass over an empty condition, and others match nothing with it.
    if (isStruct(condition) && isEmpty(condition)) return UNKNOWN
    const operators = isOperators(condition) ? condition : { $eq: condition }
    return all(
      Object.entries(operators).map(([name, operand]) => compileOperator(field, name, operand, operators)),
    )
  }

  function compileKey(key: string, condition: unknown): ServerFilter {
    if (!isLogical(key)) {
      if (key[0] !== '$') return compileField(key, condition)
      return { matches: compileLocally({ [key]: condition }), learnFrom() {} }
    }
    if (key === '$and') return all((condition as Query[]).map(compile))
    // SQL adapters pass over an empty `$or`, and over an empty branch of one.
    const branches = (condition as Query[]).map((branch) => (isEmpty(branch) ? UNKNOWN : compile(branch)))
    if (!branches.length) return UNKNOWN
    return key === '$or' ? some(branches) : none(branches)
  }

  const compile = (branch: Query): ServerFilter =>
    all(Object.entries(branch).map(([key, condition]) => compileKey(key, condition)))

  return compile(filter)
}

const UNKNOWN: ServerFilter = { matches: () => undefined, learnFrom() {} }

const all = (parts: ServerFilter[]): ServerFilter => ({
  matches: (row) => allOf(parts.map((part) => part.matches(row))),
  learnFrom: (row) => parts.forEach((part) => part.learnFrom(row)),
})

const some = (parts: ServerFilter[]): ServerFilter => ({
  matches: (row) => anyOf(parts.map((part) => part.matches(row))),
  learnFrom(row) {
    const candidates = parts.filter((part) => part.matches(row) !== false)
    if (candidates.length === 1) candidates[0].learnFrom(row)
  },
})

const none = (parts: ServerFilter[]): ServerFilter => ({
  matches: (row) => not(some(parts).matches(row)),
  learnFrom() {},
})
