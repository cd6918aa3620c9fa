/** Rows that lack the id field. An acknowledgement such as `{ ok: true }`, or a summary, rightly has none. */
import { isObject } from '../support/objects.js'
import { advise } from './advise.js'
import type { KnownRecords } from './stray-params.js'

function adviseIdField(records: KnownRecords, path: string | undefined) {
  advise(
    records,
    `A row from "${path}" has no "${records.idField}" field, so it is shown as given but not stored. ` +
      'Set idField to the field that identifies its records.',
  )
}

/** A single row is taken for a record only if it has an id under another name. */
export function checkRowWithoutId(records: KnownRecords, path: string | undefined, row: unknown): void {
  const isOtherId = (key: string) => key !== records.idField && /^(_?id|uuid)$/i.test(key)
  if (isObject(row) && Object.keys(row).some(isOtherId)) adviseIdField(records, path)
}

export function checkFoundIds(
  records: KnownRecords,
  path: string | undefined,
  rows: readonly unknown[],
): void {
  if (rows.some((row) => isObject(row) && row[records.idField] == null)) adviseIdField(records, path)
}
