import { customRef, getCurrentInstance, reactive, toRaw, type Ref } from 'vue'
import { entryOf, type Entry } from '../records/entry.js'
import { addUnsaved, beneathEdits, unsavedOf } from '../records/layers.js'
import type { Records } from '../records/records.js'
import { equal } from '../support/equal.js'
import { hasOwn, isObject, mapValues, own, pick } from '../support/objects.js'
import type { AnyData } from '../support/types.js'
import { isFlagName, SKIP_FLAG } from '../support/vue-internals.js'

export type RecordTable = Record<string, AnyData>

/** Orders entries as an object orders its keys. */
export const inOrder = (entries: Map<string, Entry>): [string, Entry][] =>
  [...entries].sort(([, a], [, b]) => a.rank - b.rank)

/** A deep watcher goes through all that it watches at each change, which with more records than this stalls the app. */
const WALKED_RECORDS = 200

const tables = new WeakSet<object>()

export const isTable = (value: unknown): boolean => tables.has(toRaw(value as object))

interface TableOptions {
  put?(key: string, row: unknown): void
  drop?(entry: Entry): void
  /** Whether to leave out the new records that are stored only for a form. */
  hidesProvisional?(): boolean | undefined
  /** Triggered by every change to one of the records. */
  signal?: Ref
}

/** A Map of entries, as the plain object of records that Pinia, devtools and users expect. */
function createTable(
  entries: Map<string, Entry>,
  { put, drop, hidesProvisional, signal }: TableOptions = {},
): RecordTable {
  // Vue asks every object for its `__v_` flags, and a miss would depend on that key.
  function find(key: string | symbol) {
    const entry = typeof key === 'string' && !isFlagName(key) ? entries.get(key) : undefined
    return entry?.isProvisional && hidesProvisional?.() ? undefined : entry
  }
  const table: RecordTable = new Proxy<RecordTable>(
    {},
    {
      get(target, key) {
        // Vue does not walk what has this flag, so `$subscribe` and deep watchers depend on the one signal instead.
        if (key === SKIP_FLAG) {
          if (!tables.has(table) || !signal || toRaw(entries).size <= WALKED_RECORDS) return false
          void signal.value
          return true
        }
        return find(key)?.record ?? (key === 'toString' || key === 'hasOwnProperty' ? target[key] : undefined)
      },
      has: (_, key) => !!find(key),
      ownKeys: () => inOrder(entries).map(([key]) => key),
      getOwnPropertyDescriptor(_, key) {
        const value = find(key)?.record
        return value && { value, enumerable: true, configurable: true, writable: true }
      },
      set: (_, key, row) => (put?.(String(key), row), true),
      deleteProperty(_, key) {
        const entry = find(key)
        if (entry) drop?.(entry)
        return true
      },
    },
  )
  const proxy = reactive(table)
  tables.add(table)
  return proxy
}

/** `itemsById` or `tempsById`. Whatever is written to it, or in its place, goes into the records. */
export function recordTable(records: Records, isTemps: boolean, isSsr?: boolean): Ref<RecordTable> {
  const entries = isTemps ? records.temps : records.items

  /** `$patch` edits a record in place and then assigns it again. That is when the Model converts the edits. */
  function convertEdits(entry: Entry) {
    if (!entry.base || entry.isPlain) return
    addUnsaved(entry, records.intake.convert(entry, unsavedOf(entry), entry.data))
  }

  /** Replaces the record's data. An unsaved edit that equals the row stays unsaved, and the others are dropped. */
  function overwrite(entry: Entry, row: AnyData) {
    const repeated = pick(unsavedOf(entry), (field, value) => equal(value, own(row, field)))
    const beneath = (fields: AnyData) => mapValues(fields, (_, field) => own(beneathEdits(entry), field))
    records.mergeLocally(entry, { ...row, ...beneath(repeated) }, true)
    if (entry.base) addUnsaved(entry, { ...beneath(unsavedOf(entry)), ...repeated })
  }

  function put(key: string, row: unknown) {
    const known = records.get(key)
    const given = records.own(row)
    if (given && given === known) return convertEdits(given)
    if (!isObject(row)) return known && records.drop(known)
    if (known && !known.isPlain) return overwrite(known, entryOf(row)?.data ?? row)
    const isAdopted =
      given && !given.isStored && given.life !== 'expired' && (given.storeKey === key || isTemps)
    const entry = isAdopted ? given : records.intake.createPlain(row)
    if (!isAdopted) entry.notePlain()
    if (isTemps) entry.tempId = key
    records.store(entry, key)
  }

  const table = createTable(entries, {
    put,
    drop: (entry) => records.drop(entry),
    // The new record of a form must not travel to the browser, whose form makes its own. Components do see it,
    // so that they render what they will in the browser.
    hidesProvisional: () => isSsr && !getCurrentInstance(),
    signal: records.signals[isTemps ? 'temps' : 'items'],
  })

  function replace(rows: RecordTable | undefined) {
    if (toRaw(rows) === toRaw(table) || !isObject(rows)) return
    for (const [key, entry] of [...entries]) if (!hasOwn(rows, key)) records.drop(entry)
    for (const [key, row] of Object.entries(rows)) put(key, row)
  }

  return customRef(() => ({ get: () => table, set: replace }))
}

/** `clonesById`. A clone from outside would have no baseline, so writes to it are ignored. */
export const cloneTable = (entries: Map<string, Entry>): RecordTable => createTable(entries)
