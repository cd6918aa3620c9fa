// Which part of a store's state is saved under each key, and how it is put back.
import { toRaw } from 'vue'
import type { Engine } from '../engine/engine.js'
import { accessTable, announceRestored } from '../engine/stored-records.js'
import { copy } from '../support/copy.js'
import { equal } from '../support/equal.js'
import { hasOwn, pick } from '../support/objects.js'
import type { AnyData } from '../support/types.js'
import { isStruct } from '../support/value-kinds.js'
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

/** Queries and pages are listed under keys that start with a brace, beside the other fields of their parent. */
function withSoundChildren(parent: AnyData, isSound: (child: AnyData) => boolean): AnyData {
  return pick(parent, (key, child) => key[0] !== '{' || (isStruct(child) && isSound(child)))
}

const childrenOf = (parent: AnyData) =>
  Object.entries(parent).filter(([key]) => key[0] === '{') as [string, AnyData][]

const isSoundPage = ({ ids, queriedAt, limit = 0 }: AnyData) =>
  Array.isArray(ids) && typeof queriedAt === 'number' && typeof limit === 'number'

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
  if (engine && (key === 'itemsById' || key === 'tempsById')) return accessTable(store, key, engine)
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
      announceRestored(engine)
      return results.every(Boolean)
    },
  }
}
