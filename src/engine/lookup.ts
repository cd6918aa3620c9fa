// Reading single records by id, for composables that hold an id and no record.
import type { Engine } from './engine.js'

export const idFieldIn = ({ local }: Engine) => local.records.idField

/** The stored record with this id. Reactive. */
export const recordIn = ({ local }: Engine, id: Parameters<Engine['local']['getFromStore']>[0]) =>
  local.getFromStore(id)

/** Keeps the records with these keys from being evicted. Returns the function that ends this. */
export const keepInStore = ({ local }: Engine, keys: () => string[]) => local.eviction.hold(keys)
