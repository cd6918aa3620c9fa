import { toRaw } from 'vue'
import type { Engine } from '../live/engine.js'
import { confirmedOf } from '../records/layers.js'
import type { AnyData } from '../support/types.js'
import { copy, equal, hasOwn, isStruct } from '../support/values.js'
import { pagesOf, type PaginationState, type QueryState } from '../sync/pagination.js'

const isTable = (key: string) => key === 'itemsById' || key === 'tempsById'

/** The persisted keys of a store, which need not be one of ours. */
export function accessState(store: AnyData, keys: readonly string[], engine: Engine | undefined) {
  const records = engine?.local.records
  const plainKeys = keys.filter((key) => !records || !isTable(key))
  const startVersion = records?.log.version ?? 0
  const startValues = copy(plainKeys.map((key) => store[key]))

  function read(key: string): unknown {
    if (!records || !isTable(key)) return toRaw(store[key])
    // An item is stored as the server confirmed it. A temp is all the user's own.
    const rows =
      key === 'itemsById'
        ? records.confirmedItems().map((entry) => [entry.key, confirmedOf(entry)])
        : [...records.rawTemps].map(([tempId, entry]) => [tempId, entry.data])
    return Object.fromEntries(rows)
  }

  /** Adds the rows that the store has heard nothing of. */
  function restoreRows(table: AnyData, rows: AnyData, isTemp: boolean, touched: Set<string>) {
    for (const [key, row] of Object.entries(rows)) {
      const isKnown = records!.get(key) || touched.has(key) || engine!.remote?.ledger.removals.has(key)
      if (!isKnown && isStruct(row) && (isTemp || row[records!.idField] != null)) table[key] = row
    }
    engine!.local.eviction.trim()
  }

  function restorePages(pagination: PaginationState, saved: AnyData) {
    for (const [qid, queries] of Object.entries(saved)) {
      if (!isStruct(queries) || qid === '__proto__') continue
      for (const page of Object.values(queries)
        .filter(isStruct)
        .flatMap((query) => pagesOf(query as QueryState))) {
        if (isStruct(page)) page.ssr = false
      }
      pagination[qid] = { ...queries, ...pagination[qid] }
    }
  }

  return {
    read: (): AnyData => Object.fromEntries(keys.map((key) => [key, read(key)])),
    /** What to watch, deeply. The change log stands for the records, so they are never walked. */
    sources: (): unknown[] => [records?.log.track(), ...plainKeys.map((key) => store[key])],

    /** Never overwrites what has arrived or changed since the sync began. */
    restore(state: AnyData): void {
      const changed = records?.log.since(startVersion)
      const touched = new Set(changed?.map((entry) => entry.key))
      for (const key of keys.filter((key) => hasOwn(state, key))) {
        const value = state[key]
        const isOurs = records && (isTable(key) || key === 'pagination')
        if (!isOurs) {
          if (equal(store[key], startValues[plainKeys.indexOf(key)])) store[key] = value
        } else if (changed && isStruct(value)) {
          if (isTable(key)) restoreRows(store[key] as AnyData, value, key === 'tempsById', touched)
          else restorePages(store[key] as PaginationState, value)
        }
      }
      engine?.remote?.upsets.emit('restored')
    },
  }
}
