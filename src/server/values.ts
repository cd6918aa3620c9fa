import { createHash } from 'node:crypto'
import type { HookContext } from '@feathersjs/feathers'

export type Row = Record<string, unknown>

export const isRow = (value: unknown): value is Row =>
  typeof value === 'object' && value !== null && !Array.isArray(value)

/** A value as a client receives it, so without what a model's `toJSON` hides. */
export const asJson = (value: unknown): unknown => JSON.parse(JSON.stringify(value) ?? 'null')

/** What a transport sends. `result` may hold fields that only `dispatch` hides. */
export const answerOf = (context: HookContext): unknown =>
  context.dispatch === undefined ? context.result : context.dispatch

export function idFieldOf({ service }: HookContext, row: Row): string {
  if (typeof service.id === 'string') return service.id
  return 'id' in row || !('_id' in row) ? 'id' : '_id'
}

const byKey = ([a]: [string, unknown], [b]: [string, unknown]) => (a < b ? -1 : 1)
const withSortedKeys = (_key: string, value: unknown) =>
  isRow(value) ? Object.fromEntries(Object.entries(value).sort(byKey)) : value

/** 32 hex digits, whatever the order of keys. They are the same under any collation. */
export const digest = (...parts: unknown[]) =>
  createHash('sha256').update(JSON.stringify(parts, withSortedKeys)).digest('hex').slice(0, 32)
