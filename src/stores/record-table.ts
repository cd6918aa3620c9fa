import { customRef, reactive, type Ref } from 'vue'
import { entryOf, PLAIN, PROVISIONAL, STORED, type Entry } from '../records/entry.js'
import { addUnsaved, unsavedOf } from '../records/layers.js'
import type { Records } from '../records/records.js'
import type { AnyData } from '../support/types.js'
import { hasOwn, isObject } from '../support/values.js'

export type RecordTable = Record<string, AnyData>

/** Orders entries as an object orders its keys. */
export const inOrder = (entries: Map<string, Entry>): [string, Entry][] =>
  [...entries].sort(([, a], [, b]) => a.rank - b.rank)

interface Writers {
  put(key: string, row: unknown): void
  drop(entry: Entry): void
}

/** A Map of entries, as the plain object of records that Pinia, devtools and users expect. */
function createTable(entries: Map<string, Entry>, writers?: Writers, hiddenFlags = 0): RecordTable {
  // Vue asks every object for its `__v_` flags, and a miss would depend on that key.
  function find(key: string | symbol) {
    const entry = typeof key === 'string' && !key.startsWith('__v_') ? entries.get(key) : undefined
    return entry?.is(hiddenFlags) ? undefined : entry
  }
  const table = new Proxy<RecordTable>(
    {},
    {
      get: (target, key) => find(key)?.record ?? (key === 'toString' ? target.toString : undefined),
      has: (_, key) => !!find(key),
      ownKeys: () => inOrder(entries).map(([key]) => key),
      getOwnPropertyDescriptor(_, key) {
        const value = find(key)?.record
        return value && { value, enumerable: true, configurable: true, writable: true }
      },
      set: (_, key, row) => (writers?.put(String(key), row), true),
      deleteProperty(_, key) {
        const entry = find(key)
        if (entry) writers?.drop(entry)
        return true
      },
    },
  )
  return reactive(table)
}

/** `itemsById` or `tempsById`. Whatever is written to it, or in its place, goes into the records. */
export function recordTable(records: Records, isTemps: boolean, isSsr?: boolean): Ref<RecordTable> {
  const entries = isTemps ? records.temps : records.items

  /** `$patch` edits a record in place and then puts it back, which is the Model's turn. */
  function convertEdits(entry: Entry) {
    if (!entry.base || entry.is(PLAIN)) return
    addUnsaved(entry, records.intake.convert(entry, unsavedOf(entry), entry.data))
  }

  function put(key: string, row: unknown) {
    const known = records.get(key)
    const own = records.own(row)
    if (own && own === known) return convertEdits(own)
    if (!isObject(row)) return known && records.drop(known)
    if (known && !known.is(PLAIN)) return void records.mergeLocally(known, entryOf(row)?.data ?? row, true)
    const isAdopted = own && !own.is(STORED) && (own.storeKey === key || isTemps)
    const entry = isAdopted ? own : records.intake.createPlain(row)
    if (!isAdopted) entry.flags |= PLAIN
    if (isTemps) entry.tempId = key
    records.store(entry, key)
  }

  // The new record of a form must not travel to the browser, whose form makes its own.
  const table = createTable(entries, { put, drop: (entry) => records.drop(entry) }, isSsr ? PROVISIONAL : 0)

  function replace(rows: RecordTable | undefined) {
    if (rows === table || !isObject(rows)) return
    for (const [key, entry] of [...entries]) if (!hasOwn(rows, key)) records.drop(entry)
    for (const [key, row] of Object.entries(rows)) put(key, row)
  }

  return customRef(() => ({ get: () => table, set: replace }))
}

/** `clonesById`. A clone from outside would have no baseline, so writes to it are ignored. */
export const cloneTable = (entries: Map<string, Entry>): RecordTable => createTable(entries)
