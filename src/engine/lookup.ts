// Reading single records by id, for composables that hold an id and no record.
import type { AnyData } from '../support/types.js'
import type { Engine } from './engine.js'

/** The id field of a store, which may be told by its first row. */
export function idFieldIn({ local: { records } }: Engine, row?: AnyData): string {
  if (row) records.identity.learn(row)
  return records.idField
}

/** The stored record with this id. Reactive. */
export const recordIn = ({ local }: Engine, id: Parameters<Engine['local']['getFromStore']>[0]) =>
  local.getFromStore(id)

/** Keeps the records with these keys from being evicted. Returns the function that ends this. */
export const keepInStore = ({ local }: Engine, keys: () => string[]) => local.eviction.hold(keys)
