/**
 * Where the matches of a filter can lie. `{ projectId: 3, done: false }` can only match a record whose `projectId` is
 * 3, so no other needs testing. Slots may hold more than the matches, and never less.
 */
import { hasOwn, isObject } from '../support/objects.js'
import type { AnyData, Query } from '../support/types.js'
import { isStruct } from '../support/value-kinds.js'
import { isOperators } from './match.js'
import { numberOf, plainFormOf } from './value-forms.js'

/** One value of a field. */
export interface KeySlot {
  field: string
  value: unknown
  key: unknown
}

/** A span of numbers or instants, with both ends. */
export interface RangeSlot {
  field: string
  low: number
  high: number
}

export type Slot = KeySlot | RangeSlot

/** Stands for a value that any slot of its field may hold, such as an object. */
export const ANYWHERE = Symbol()

/** Values that may equal each other share a key: `true`, 1 and '1', or a Date and its text. */
export function keyOfValue(value: unknown): unknown {
  if (value == null) return null
  if (typeof value === 'number') return value
  const form = plainFormOf(value)
  if (form.kind === 'other') return ANYWHERE
  const number = numberOf(form.value)
  return isNaN(number) ? form.value : number
}

/** An array matches by any of its items. */
export const keysOfValue = (value: unknown): unknown[] =>
  Array.isArray(value) && value.length ? value.map(keyOfValue) : [keyOfValue(value)]

/** Where a value lies among the ranges. `NaN` is in none. Text may be ordered as text, so it has no one place. */
export function positionOf(value: unknown): number | typeof ANYWHERE {
  if (typeof value === 'number') return value
  if (value == null) return NaN
  const form = plainFormOf(value)
  return form.kind === 'number' || form.kind === 'date' ? Number(form.value) : ANYWHERE
}

/** Reads a field or a dotted path. A path through an array or another record gives `ANYWHERE`. */
export function readerOf(field: string): (row: AnyData) => unknown {
  const path = field.split('.')
  if (path.length === 1) return (row) => row[field]
  const [first, ...rest] = path
  function step(value: unknown, key: string) {
    if (value == null) return value
    return isStruct(value) ? value[key] : ANYWHERE
  }
  return (row) => rest.reduce(step, row[first])
}

function keySlots(field: string, values: unknown): Slot[] | undefined {
  if (!Array.isArray(values)) return undefined
  const slots = values.map((value) => ({ field, value, key: keyOfValue(value) }))
  return slots.some(({ key }) => key === ANYWHERE) ? undefined : slots
}

function rangeSlots(field: string, { $gt, $gte, $lt, $lte }: Query): Slot[] | undefined {
  const positionsOf = (bounds: unknown[]) =>
    bounds.map(positionOf).filter((it): it is number => it !== ANYWHERE && !isNaN(it))
  const [lows, highs] = [positionsOf([$gt, $gte]), positionsOf([$lt, $lte])]
  if (!lows.length && !highs.length) return undefined
  return [{ field, low: Math.max(...lows), high: Math.min(...highs) }]
}

export interface SlotOptions {
  /** How crowded a slot is. */
  costOf(slot: Slot): number
  /** The app's own operators, which may replace ours. */
  customOperators?: AnyData
}

/** The least crowded slots that hold every match between them, or nothing if a match may be anywhere. */
export function slotsOf(filter: Query, options: SlotOptions): Slot[] | undefined {
  const choices = Object.entries(filter)
    .flatMap(([key, condition]) => choicesFor(key, condition, options))
    .filter((slots) => slots !== undefined)
  if (choices.length < 2) return choices[0]
  const costs = choices.map((slots) => slots.reduce((sum, slot) => sum + options.costOf(slot), 0))
  return choices[costs.indexOf(Math.min(...costs))]
}

function choicesFor(key: string, condition: unknown, options: SlotOptions): (Slot[] | undefined)[] {
  if (key === '$and' || key === '$or') {
    const branches = (condition as Query[]).map((branch) => slotsOf(branch, options))
    if (key === '$and') return branches
    return branches.every((slots) => slots !== undefined) ? [branches.flat()] : []
  }
  if (key[0] === '$') return []
  if (!isOperators(condition)) return [keySlots(key, [condition])]
  const { customOperators } = options
  if (isObject(customOperators) && Object.keys(condition).some((name) => hasOwn(customOperators, name)))
    return []
  const listed = hasOwn(condition, '$eq') ? [condition.$eq] : condition.$in
  return [keySlots(key, listed) ?? rangeSlots(key, condition)]
}
