/** Lets a save through only if its fields still hold what the client started from. */
import type { HookContext } from '@feathersjs/feathers'
import { fingerprint } from '../protocol/fingerprint.js'
import { ownGet } from './own-get.js'
import { codeOf, refuse } from './refusals.js'
import { isRow, type Row } from './values.js'

/** MongoDB takes `'address.city'` for a path. */
function valueAt(row: Row, field: string): unknown {
  let value: unknown = row
  for (const key of Object.hasOwn(row, field) ? [field] : field.split('.')) {
    if (typeof value !== 'object' || value === null || !Object.hasOwn(value, key)) return undefined
    value = (value as Row)[key]
  }
  return value
}

/** A fingerprint does not name its field, so each is looked for among the fields of the data and the row. */
function holdsAll(row: Row, data: unknown, fingerprints: string[]): boolean {
  const missing = new Set(fingerprints)
  for (const field of new Set([...Object.keys(isRow(data) ? data : {}), ...Object.keys(row)])) {
    const value = valueAt(row, field)
    if (!missing.delete(fingerprint(field, value))) missing.delete(fingerprint(field, value, true))
    if (missing.size === 0) return true
  }
  return false
}

/** Gives the record as the caller sees it, or throws. */
export async function compare(context: HookContext, fingerprints: string[]): Promise<Row> {
  const row = await ownGet(context, context.id).catch((error: unknown) => {
    throw codeOf(error) === 405 ? refuse('cannot-compare') : error
  })
  if (!isRow(row)) throw refuse('cannot-compare')
  if (!holdsAll(row, context.data, fingerprints)) throw refuse('changed')
  return row
}
