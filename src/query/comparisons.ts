/** Rewrites a condition so that sift compares its values whatever their forms. sift takes a function for a value. */
import { isObject, mapValues } from '../support/objects.js'
import type { Query } from '../support/types.js'
import { isStruct } from '../support/value-kinds.js'
import { compareForms, numberOf, plainFormOf, signOf } from './value-forms.js'

export type ValueTest = (value: unknown) => boolean

/** Which orders of a value and its bound each range operator accepts. */
export const RANGES: Record<string, (order: number) => boolean> = {
  $lt: (order) => order < 0,
  $lte: (order) => order <= 0,
  $gt: (order) => order > 0,
  $gte: (order) => order >= 0,
}

export const isComparable = (operand: unknown): boolean => plainFormOf(operand).kind !== 'other'

/** Equality is most of what lists ask, so primitives are answered from Sets. */
export function equalsAnyOf(operands: unknown[]): ValueTest {
  const exact = new Set(operands)
  const numbersOf = (values: unknown[]) => new Set(values.map(numberOf).filter((it) => !isNaN(it)))
  const numbers = numbersOf(operands)
  const numbersThatMatchText = numbersOf(
    operands.filter((it) => typeof it === 'number' || typeof it === 'boolean'),
  )
  const forms = operands.map(plainFormOf)
  const slowForms = forms.filter(
    (form, at) => form.kind === 'date' || isObject(operands[at]) || typeof operands[at] === 'bigint',
  )
  const texts = new Set(forms.filter((form) => form.kind === 'text').map((form) => form.value))

  return (value) => {
    if (exact.has(value)) return true
    if (typeof value === 'number' || typeof value === 'boolean') {
      if (numbers.has(+value)) return true
    } else if (typeof value === 'string') {
      if (texts.has(value) || (numbersThatMatchText.size && numbersThatMatchText.has(numberOf(value))))
        return true
    } else {
      const form = plainFormOf(value)
      return form.kind === 'text' ? texts.has(form.value) : forms.some((it) => compareForms(form, it) === 0)
    }
    if (!slowForms.length) return false
    const form = plainFormOf(value)
    return slowForms.some((it) => compareForms(form, it) === 0)
  }
}

export function isWithin(operator: string, bound: unknown): ValueTest {
  const accepts = RANGES[operator]
  const boundForm = plainFormOf(bound)
  const boundText = typeof bound === 'string' ? bound : undefined
  return (value) => {
    if (typeof value === 'number' && typeof bound === 'number')
      return accepts(value === bound ? 0 : value - bound)
    const order = compareForms(plainFormOf(value), boundForm)
    // A bound such as '2028-06' is no date, but still orders dates that are text.
    if (isNaN(order) && typeof value === 'string' && boundText !== undefined)
      return accepts(signOf(value, boundText))
    return accepts(order)
  }
}

const asTest = (operand: unknown) => (isComparable(operand) ? equalsAnyOf([operand]) : operand)

function rewriteOperand(operator: string, operand: unknown): unknown {
  if (operator === '$not' || operator === '$elemMatch') return withLooseEquality(operand, true)
  if (operator === '$eq' || operator === '$ne') return asTest(operand)
  if (!Array.isArray(operand)) return operand
  if (operator === '$all') return operand.map(asTest)
  if (operator === '$in' || operator === '$nin') {
    const comparable = operand.filter(isComparable)
    if (!comparable.length) return operand
    return [equalsAnyOf(comparable), ...operand.filter((it) => !isComparable(it))]
  }
  return ['$and', '$or', '$nor'].includes(operator)
    ? operand.map((it) => withLooseEquality(it, true))
    : operand
}

/** The condition with a test in place of each value that it compares for equality. */
export function withLooseEquality(condition: unknown, isQuery = false): unknown {
  if (!isStruct(condition)) return asTest(condition)
  // An object with no operators is matched whole.
  if (!isQuery && !Object.keys(condition).some((key) => key[0] === '$')) return condition
  return mapValues(condition as Query, (operand, key) =>
    key[0] === '$' ? rewriteOperand(key, operand) : withLooseEquality(operand),
  )
}
