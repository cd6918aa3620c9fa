import { entryOf } from '../records/entry.js'
import { copy } from '../support/copy.js'
import { own, setField } from '../support/objects.js'
import type { AnyData } from '../support/types.js'

/** The record's own types win, and the fields that have a default are no longer optional. */
type WithDefaults<Defaults, Data> = Data & {
  [K in keyof Defaults]: K extends keyof Data ? Exclude<Data[K], undefined> : Defaults[K]
}

/**
 * Fills the fields that a record lacks, each with its own copy of the default, and returns the record.
 *
 * @example
 * setupInstance: (task) => useInstanceDefaults({ title: '', tags: [] }, task)
 */
export function useInstanceDefaults<Defaults extends object, Data extends object>(
  defaults: Defaults,
  data: Data,
): WithDefaults<Defaults, Data> {
  const record = data as AnyData
  const fields = entryOf(record)?.data ?? record
  for (const field of Object.getOwnPropertyNames(defaults)) {
    if (own(fields, field) !== undefined) continue
    const member = Object.getOwnPropertyDescriptor(defaults, field)!
    if ('value' in member) setField(record, field, copy(member.value))
    else Object.defineProperty(record, field, { ...member, enumerable: false })
  }
  return data as WithDefaults<Defaults, Data>
}
