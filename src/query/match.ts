/** Turns a filter into the test that the store runs on each record. */
import { hasOwn, isObject, mapValues, pick, toArray } from '../support/objects.js'
import type { AnyData, Query } from '../support/types.js'
import { isContainer, isStruct } from '../support/value-kinds.js'
import {
  equalsAnyOf,
  isComparable,
  isWithin,
  RANGES,
  withLooseEquality,
  type ValueTest,
} from './comparisons.js'
import { keyOfId } from './key.js'
import { compileLike } from './like.js'
import { sift } from './sift.js'
import { instantOf, isDateText } from './value-forms.js'

export type Matcher = (row: AnyData) => boolean

type SiftOptions = NonNullable<Parameters<typeof sift.createQueryTester>[1]>

/** `$where` is left out, as it would run a string as code. */
const SIFT_OPERATORS = [
  '$all',
  '$and',
  '$elemMatch',
  '$eq',
  '$exists',
  '$in',
  '$mod',
  '$ne',
  '$nin',
  '$nor',
  '$not',
  '$options',
  '$or',
  '$regex',
  '$size',
  '$type',
]

const like =
  (ignoreCase: boolean, expected: boolean) =>
  (pattern: unknown, owner: unknown, options: Required<SiftOptions>) => {
    const fits = compileLike(String(pattern), ignoreCase)
    const test = (value: unknown) => typeof value === 'string' && fits(value) === expected
    return sift.createEqualsOperation(test, owner, options)
  }

const range = (name: string) => (bound: unknown, owner: unknown, options: Required<SiftOptions>) =>
  isComparable(bound)
    ? sift.createEqualsOperation(isWithin(name, bound), owner, options)
    : sift[name as '$lt'](bound, owner, options, name)

/** Every operator that the store runs. */
export const OPERATORS: AnyData = {
  ...Object.fromEntries(SIFT_OPERATORS.map((name) => [name, (sift as AnyData)[name]])),
  ...mapValues(RANGES, (_, name) => range(name)),
  $like: like(false, true),
  $notLike: like(false, false),
  $notlike: like(false, false),
  $iLike: like(true, true),
  $ilike: like(true, true),
  $notILike: like(true, false),
  $notilike: like(true, false),
}

export const isLogical = (key: string): boolean => key === '$and' || key === '$or' || key === '$nor'

export const isOperators = (condition: unknown): condition is Query =>
  isStruct(condition) && Object.keys(condition).some((key) => key[0] === '$')

export const isScalar = (value: unknown): boolean =>
  value != null && typeof value !== 'object' && typeof value !== 'function'

/** The values that a condition allows, if it lists them. */
export function listedValues(condition: unknown): unknown[] | undefined {
  if (!isOperators(condition)) return Array.isArray(condition) ? undefined : [condition]
  if (Object.keys(condition).length === 1 && Array.isArray(condition.$in)) return condition.$in
}

const holds = (value: unknown, test: (value: unknown) => boolean): boolean =>
  isContainer(value) ? Object.values(value).some((item) => holds(item, test)) : test(value)

function withDates(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withDates)
  if (isStruct(value)) return mapValues(value, withDates)
  return isDateText(value) ? new Date(instantOf(value)) : value
}

const isDate = (value: unknown) => value instanceof Date

/** Compiles a filter that `parseQuery` has checked. */
export function compileFilter(filter: Query, idField: string, customOperators?: AnyData): Matcher {
  const options = { operations: { ...OPERATORS, ...customOperators } } as SiftOptions
  const testerFor = (key: string, condition: unknown) =>
    sift.createQueryTester({ [key]: condition }, options) as Matcher

  function compileField(key: string, given: unknown): Matcher {
    const testValue = key.includes('.') || key[0] === '$' ? undefined : compileScalarTest(given)
    if (!testValue) return compileWithSift(key, given)
    // sift is only needed to walk paths and arrays, and costs many times what the test does.
    let testObject: Matcher | undefined
    return (row) =>
      isObject(row[key]) ? (testObject ??= compileWithSift(key, given))(row) : testValue(row[key])
  }

  /** The test of a list of values or of a range, which are most of what lists ask. */
  function compileScalarTest(condition: unknown): ValueTest | undefined {
    const listed = listedValues(condition)
    if (listed) return listed.every(isComparable) ? equalsAnyOf(listed) : undefined
    const bounds = isOperators(condition) ? Object.entries(condition) : []
    const isRange = ([name, bound]: [string, unknown]) =>
      hasOwn(RANGES, name) && !customOperators?.[name] && isComparable(bound)
    if (!bounds.length || !bounds.every(isRange)) return undefined
    const tests = bounds.map(([name, bound]) => isWithin(name, bound))
    return (value) => tests.every((test) => test(value))
  }

  function compileWithSift(key: string, given: unknown): Matcher {
    const condition = (withLooseEquality({ [key]: given }, true) as Query)[key]
    const test = testerFor(key, condition)
    const [field] = key.split('.')
    // What is left are dates inside an object that is matched whole, or those given to a custom operator.
    const others = isOperators(condition) ? pick(condition, (name) => !hasOwn(RANGES, name)) : condition
    const hasDate = holds(others, isDate)
    if (hasDate || holds(others, isDateText)) {
      const testInstants = testerFor(key, withDates(condition))
      // An operator in a field's place, such as `$not`, reads the whole row.
      if (key[0] === '$') return (row) => testInstants(mapValues(row, withDates))
      return (row) =>
        hasDate || holds(row[field], isDate) ? testInstants({ [field]: withDates(row[field]) }) : test(row)
    }
    return test
  }

  function compileId(operator: string, operand: unknown, condition: Query): Matcher {
    if (operator === '$not' && isOperators(operand)) {
      const test = compile({ [idField]: operand })
      return (row) => !test(row)
    }
    const isList = operator === '$in' || operator === '$nin'
    if (!isList && operator !== '$eq' && operator !== '$ne') {
      const isRegex = operator === '$regex' || operator === '$options'
      return compileField(idField, isRegex ? condition : { [operator]: operand })
    }
    const keyOf = (id: unknown) => (id == null ? null : keyOfId(id))
    const keys = new Set((isList ? toArray(operand) : [operand]).map(keyOf))
    const isNegated = operator === '$ne' || operator === '$nin'
    return (row) => keys.has(keyOf(row[idField])) !== isNegated
  }

  function compile(branch: Query): Matcher {
    const tests = Object.entries(branch).flatMap(([key, condition]): Matcher | Matcher[] => {
      if (isLogical(key)) {
        const branches = (condition as Query[]).map(compile)
        if (key === '$and') return branches
        return (row) => branches.some((test) => test(row)) === (key === '$or')
      }
      if (key !== idField || condition instanceof RegExp) return compileField(key, condition)
      const operators = isOperators(condition) ? condition : { $eq: condition }
      return Object.entries(operators).map(([operator, operand]) => compileId(operator, operand, operators))
    })
    return tests.length === 1 ? tests[0] : (row) => tests.every((test) => test(row))
  }

  return compile(filter)
}
