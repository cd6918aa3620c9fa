import type { Entry } from '../../records/entry.js'
import { confirmedOf } from '../../records/layers.js'
import { hasOwn } from '../../support/objects.js'
import type { AnyData } from '../../support/types.js'

const NONE: string[] = []

/**
 * A record keeps the fields that an event lacks, though the server may have unset or changed them. This notes
 * those, and gives the ones that the row brings again: what the record held for them may have been wrong.
 */
export function noteOmitted(entry: Entry, row: AnyData, isRead: boolean): string[] {
  const regained = entry.omittedFields?.filter((field) => hasOwn(row, field)) ?? NONE
  const candidates = isRead ? entry.omittedFields : Object.keys(confirmedOf(entry))
  const omittedFields = candidates?.filter((field) => !hasOwn(row, field))
  if (omittedFields?.length || entry.omittedFields)
    entry.omittedFields = omittedFields?.length ? omittedFields : undefined
  return regained
}

/** Whether a member, such as an association, stands where the server may have a field. */
export const isVirtual = ({ data }: Entry, field: string): boolean =>
  field in data && !Object.prototype.propertyIsEnumerable.call(data, field)
