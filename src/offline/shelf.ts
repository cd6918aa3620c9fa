/** The outbox's part of a storage: one key for each write, so that tabs never overwrite each other. It never throws. */
import { createStore, del, get, getMany, keys, setMany } from 'idb-keyval'
import { andThen, toKeyValue, type KeyValueStorage, type StorageLike } from '../persistence/storage.js'
import { warn } from '../support/diagnostics.js'
import { isThenable } from '../support/objects.js'
import type { Tabs } from './tabs.js'

type Keyed = Required<KeyValueStorage>

/** A database of its own, so that an app which clears idb-keyval's default one loses no write. */
function defaultStorage() {
  if (typeof indexedDB === 'undefined') {
    if (!globalThis.localStorage) throw new Error('There is no IndexedDB and no localStorage.')
    return localStorage
  }
  const store = createStore('feathers-pinia-kit-outbox', 'writes')
  let batch: { entries: [string, string][]; stored: Promise<void> } | undefined

  /** The writes of one tick share a transaction, which costs far more than its entries do. */
  function set(key: string, text: string) {
    if (!batch) {
      const entries: [string, string][] = []
      const stored = Promise.resolve().then(() => {
        batch = undefined
        return setMany(entries, store)
      })
      batch = { entries, stored }
    }
    batch.entries.push([key, text])
    return batch.stored
  }

  return {
    get: (key: string) => get(key, store),
    getMany: (all: string[]) => getMany(all, store),
    set,
    del: (key: string) => del(key, store),
    keys: () => keys(store),
  }
}

/** For a storage that cannot list its keys: keeps that list under one more key. */
function withIndex(storage: Keyed, indexKey: string, tabs: Tabs): Keyed {
  const changes = new Map<string, boolean>()
  let latest: Promise<unknown> = Promise.resolve()
  let next: Promise<unknown> | undefined

  async function list() {
    const text = await storage.get(indexKey)
    return typeof text === 'string' ? text.split('\n') : []
  }

  async function flush() {
    const listed = new Set(await list().finally(() => (next = undefined)))
    for (const [key, isThere] of changes) listed[isThere ? 'add' : 'delete'](key)
    changes.clear()
    await (listed.size ? storage.set(indexKey, [...listed].join('\n')) : storage.del(indexKey))
  }

  function note(key: string, isThere: boolean) {
    changes.set(key, isThere)
    const run = () => tabs.alone(flush)
    return (next ??= latest = latest.then(run, run))
  }

  return {
    keys: () => latest.then(list, list),
    get: storage.get,
    set: (key, text) => andThen(storage.set(key, text), () => note(key, true)),
    del: (key) => andThen(storage.del(key), () => note(key, false)),
  }
}

export function openShelf(given: StorageLike | undefined, prefix: string, tabs: Tabs) {
  /** The latest asynchronous change to each key, which the next call for that key waits for. */
  const changing = new Map<string, Promise<unknown>>()
  const warnings = new Set<string>()
  let opened: (Keyed & { getMany?(keys: string[]): unknown }) | undefined

  function open() {
    if (opened) return opened
    const found: StorageLike & { getMany?(keys: string[]): unknown } = given ?? defaultStorage()
    const canList = typeof found.keys === 'function' || ('key' in found && 'length' in found)
    const storage = canList ? toKeyValue(found) : withIndex(toKeyValue(found), `${prefix}keys`, tabs)
    return (opened = { ...storage, getMany: found.getMany?.bind(found) })
  }

  /** A failure gives `undefined`, and one warning of its kind. Stays synchronous where the storage is. */
  function guarded(problem: string, run: () => unknown): unknown {
    function onError(error: unknown) {
      if (!warnings.has(problem)) warn(`The outbox could not ${problem}.`, error)
      warnings.add(problem)
    }
    try {
      const result = run()
      return isThenable(result) ? Promise.resolve(result).catch(onError) : result
    } catch (error) {
      return onError(error)
    }
  }

  async function change(key: string, problem: string, run: () => unknown): Promise<void> {
    const result = andThen(changing.get(key), () => guarded(problem, run))
    if (result instanceof Promise) {
      changing.set(key, result)
      await result
      if (changing.get(key) === result) changing.delete(key)
    }
    tabs.tell(key)
  }

  const UNREADABLE = 'read its storage, so the writes of earlier visits are not sent'

  return {
    /** Oldest first. */
    async keys(): Promise<string[]> {
      const all = (await guarded(UNREADABLE, () => open().keys())) as Iterable<unknown> | undefined
      return [...(all ?? [])].filter((key): key is string => String(key).startsWith(prefix)).sort()
    },

    async read(all: string[]): Promise<unknown[]> {
      await Promise.all(all.flatMap((key) => changing.get(key) ?? []))
      const readAll = () => open().getMany?.(all) ?? Promise.all(all.map((key) => open().get(key)))
      return ((await guarded(UNREADABLE, readAll)) ?? []) as unknown[]
    },

    /** `text` may give a promise, and keeps its place among the changes to that key. */
    put: (key: string, text: () => unknown, onStored?: () => void): Promise<void> =>
      change(key, 'store a write, so a reload would lose it. Its storage may be full', () =>
        andThen(text(), (ready) => andThen(open().set(key, ready as string), () => onStored?.())),
      ),

    remove: (key: string): Promise<void> =>
      change(key, 'remove a write from its storage', () => open().del(key)),
  }
}

export type Shelf = ReturnType<typeof openShelf>
