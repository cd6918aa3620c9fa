// What persistence may know of an engine: its records as plain rows, and the connection that knows their owner.
import { toRaw } from 'vue'
import { entryOf, type Entry } from '../records/entry.js'
import { confirmedOf } from '../records/layers.js'
import { SERVICE } from '../records/pending.js'
import { isObject } from '../support/objects.js'
import type { AnyData } from '../support/types.js'
import { isStruct } from '../support/value-kinds.js'
import type { Engine } from './engine.js'

export { defineField } from '../support/objects.js'

/** What the server has confirmed of a record. Nothing for any other value. */
export function confirmedRowOf(value: unknown): AnyData | undefined {
  const entry = entryOf(value)
  return entry && confirmedOf(entry)
}

/** The connection knows who is signed in. A local store has none, and another may find its client late. */
export const connectionIn = (engine: Engine | undefined) => engine?.remote?.connection()

/** Tells the lists that stored records and pages have come back. */
export const announceRestored = (engine: Engine | undefined) => engine?.remote?.notices.emit('restored')

/** Reads and restores one table. Restoring never overwrites what has arrived or changed since this call. */
export function accessTable(store: AnyData, key: 'itemsById' | 'tempsById', { local, remote }: Engine) {
  const { records, pending, eviction } = local
  const isTemps = key === 'tempsById'
  const startVersion = records.log.version
  const isBeingCreated = (entry: Entry) => entry.isUnsent && pending.has(entry.key, ['create'])

  /** The key of a stored item, or nothing if the row is damaged. An id that is an object may have had another key. */
  function keyOfStored(row: AnyData, storedKey: string): string | undefined {
    records.identity.learn(row)
    const key = records.keyOf(row)
    return key === storedKey || isObject(row[records.idField]) ? key : undefined
  }

  return {
    read() {
      const entries = isTemps
        ? [...records.rawTemps.values()].filter((it) => !it.isProvisional && !pending.has(it.key, ['create']))
        : records.confirmedItems().filter((it) => !it.isProvisional && !isBeingCreated(it))
      // An item is stored as the server confirmed it. Any other record is all the user's own.
      const dataOf = (entry: Entry) => (remote && !isTemps ? confirmedOf(entry) : entry.data)
      return Object.fromEntries(entries.map((entry) => [entry.key, { ...dataOf(entry) }]))
    },

    // The change log stands for the records, so they are never walked.
    source: () => [records.log.track(), pending.has(SERVICE, ['create'])],

    /** Tells whether `saved` was sound. */
    restore(saved: unknown): boolean {
      if (!isStruct(saved)) return false
      if (records.log.resetAt > startVersion) return true
      const touched = new Set(records.log.since(startVersion)?.map((entry) => entry.key))
      const isKnown = (id: string) => records.get(id) || touched.has(id) || remote?.reconciler.isGone(id)
      const rows = Object.entries(saved)
      const sound = rows.flatMap(([storedKey, row]) => {
        if (!isStruct(row)) return []
        const key = isTemps ? storedKey : keyOfStored(row, storedKey)
        return key === undefined ? [] : [{ key, row }]
      })
      const table = store[key] as AnyData
      for (const { key, row } of sound) if (!isKnown(key)) toRaw(table)[key] = row
      eviction.trim()
      return sound.length === rows.length
    },
  }
}
