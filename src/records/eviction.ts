import { isEmpty } from '../support/values.js'
import { STORED, type Entry } from './entry.js'
import { unsavedOf } from './layers.js'
import type { Records } from './records.js'

/** Keeps a store within `maxItems`. Without that option it does nothing. */
export function createEviction(records: Records) {
  const { maxItems = Infinity } = records.options
  /** Least recently used first. */
  const recent = new Set<Entry>()
  const holders = new Set<() => Iterable<string>>()

  if (maxItems < Infinity) {
    records.onUse = (entry) => {
      recent.delete(entry)
      if (entry.is(STORED) && !entry.isTemp) recent.add(entry)
    }
  }

  function trim(): void {
    if (records.rawItems.size <= maxItems) return
    const held = new Set([...holders].flatMap((keys) => [...keys()]))
    for (const entry of recent) {
      if (records.rawItems.size <= maxItems) break
      const isInUse = held.has(entry.key) || records.isFollowed(entry.key) || !isEmpty(unsavedOf(entry))
      if (!entry.is(STORED)) recent.delete(entry)
      else if (!isInUse) records.drop(entry)
    }
  }

  return {
    trim,
    /** Protects the records that `keys` names at the time. Returns the function that lets go of them. */
    hold(keys: () => Iterable<string>): () => void {
      if (maxItems < Infinity) holders.add(keys)
      return () => void (holders.delete(keys) && trim())
    },
    clear: (): void => recent.clear(),
  }
}
