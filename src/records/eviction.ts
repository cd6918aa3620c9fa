import { isEmpty } from '../support/objects.js'
import type { Entry } from './entry.js'
import { unsavedOf } from './layers.js'
import type { Records } from './records.js'

/** Keeps a store within `maxItems`. Without that option it does nothing. */
export function createEviction(records: Records) {
  const { maxItems = Infinity } = records.options
  /** Least recently used first. */
  const recent = new Set<Entry>()
  const holders = new Set<() => Iterable<string>>()
  let isTrimDue = false

  if (maxItems < Infinity) {
    records.onUse = (entry) => {
      recent.delete(entry)
      if (entry.isStored && !entry.isTemp) recent.add(entry)
    }
  }

  function trim(): void {
    if (records.rawItems.size <= maxItems) return
    const held = new Set([...holders].flatMap((keys) => [...keys()]))
    for (const entry of recent) {
      if (records.rawItems.size <= maxItems) break
      const isInUse = held.has(entry.key) || records.isFollowed(entry.key) || !isEmpty(unsavedOf(entry))
      if (!entry.isStored) recent.delete(entry)
      else if (!isInUse) records.drop(entry)
    }
  }

  /** One pass serves all the lists and gets that a page change closes. */
  function trimSoon(): void {
    if (isTrimDue || maxItems === Infinity) return
    isTrimDue = true
    queueMicrotask(() => {
      isTrimDue = false
      trim()
    })
  }

  return {
    trim,
    trimSoon,
    /** Protects the records that `keys` names at the time. Returns the function that lets go of them. */
    hold(keys: () => Iterable<string>): () => void {
      if (maxItems < Infinity) holders.add(keys)
      return () => {
        if (holders.delete(keys)) trimSoon()
      }
    },
    clear: (): void => recent.clear(),
  }
}
