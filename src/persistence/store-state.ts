import { toRaw } from 'vue'
import type { Engine } from '../engine/engine.js'
import { type Entry } from '../records/entry.js'
import { confirmedOf } from '../records/layers.js'
import { SERVICE } from '../records/pending.js'
import type { AnyData } from '../support/types.js'
import { copy, equal, hasOwn, isObject, isStruct, pick } from '../support/values.js'
import type { PaginationState } from '../sync/reads/pagination.js'

/** How one state key is saved and restored. */
interface Slot {
  read(): unknown
  /** What to watch, deeply. */
  source(): unknown
  /** Never overwrites what has arrived or changed since the slot was made. Tells whether `saved` was sound. */
  restore(saved: unknown): boolean
}

function plainSlot(store: AnyData, key: string): Slot {
  const start = copy(store[key])
  return {
    read: () => toRaw(store[key]),
    source: () => store[key],
    restore(saved) {
      if (equal(store[key], start)) store[key] = saved
      return true
    },
  }
}

function tableSlot(store: AnyData, key: string, { local, remote }: Engine): Slot {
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
        ? [...records.rawTemps.values()].filter((it) => !pending.has(it.key, ['create']))
        : records.confirmedItems().filter((it) => !isBeingCreated(it))
      // An item is stored as the server confirmed it. Any other record is all the user's own.
      const dataOf = (entry: Entry) => (remote && !isTemps ? confirmedOf(entry) : entry.data)
      return Object.fromEntries(entries.map((entry) => [entry.key, { ...dataOf(entry) }]))
    },

    // The change log stands for the records, so they are never walked.
    source: () => [records.log.track(), pending.has(SERVICE, ['create'])],

    restore(saved) {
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

/** Queries and pages are listed under keys that start with a brace, beside the other fields of their parent. */
function withSoundChildren(parent: AnyData, isSound: (child: AnyData) => boolean): AnyData {
  return pick(parent, (key, child) => key[0] !== '{' || (isStruct(child) && isSound(child)))
}

const childrenOf = (parent: AnyData) =>
  Object.entries(parent).filter(([key]) => key[0] === '{') as [string, AnyData][]

const isSoundPage = ({ ids, queriedAt, limit = 0 }: AnyData) =>
  Array.isArray(ids) && !ids.some(isStruct) && typeof queriedAt === 'number' && typeof limit === 'number'

/** Pages are only a head start, so one that is damaged or of another library's making is left out in silence. */
function paginationSlot(store: AnyData): Slot {
  return {
    ...plainSlot(store, 'pagination'),
    restore(saved) {
      if (!isStruct(saved)) return false
      const pagination = store.pagination as PaginationState
      for (const [qid, listed] of Object.entries(saved)) {
        if (!isStruct(listed) || qid in Object.prototype) continue
        const queries = withSoundChildren(listed, ({ total }) => typeof total === 'number')
        for (const [queryId, query] of childrenOf(queries)) {
          const pages = withSoundChildren(query, isSoundPage)
          for (const [, page] of childrenOf(pages)) page.ssr = false
          queries[queryId] = pages
        }
        pagination[qid] = { ...queries, ...pagination[qid] }
      }
      return true
    },
  }
}

function slotFor(store: AnyData, key: string, engine: Engine | undefined): Slot {
  if (engine && (key === 'itemsById' || key === 'tempsById')) return tableSlot(store, key, engine)
  return engine?.remote && key === 'pagination' ? paginationSlot(store) : plainSlot(store, key)
}

/** The persisted keys of a store, which need not be one of ours. */
export function accessState(store: AnyData, keys: readonly string[], engine: Engine | undefined) {
  const slots = keys.map((key) => [key, slotFor(store, key, engine)] as const)
  return {
    read: (): AnyData => Object.fromEntries(slots.map(([key, slot]) => [key, slot.read()])),
    sources: (): unknown[] => slots.map(([, slot]) => slot.source()),
    /** Tells whether all of it was sound. */
    restore(state: AnyData): boolean {
      const results = slots.map(([key, slot]) => !hasOwn(state, key) || slot.restore(state[key]))
      engine?.remote?.notices.emit('restored')
      return results.every(Boolean)
    },
  }
}
