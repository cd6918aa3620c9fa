// The kinds of storage, and one shape for them all. To add a kind, list it in `StorageLike` and adapt it in `toKeyValue`.
import { tellOtherTabs, type TabNews } from '../connection/tabs.js'
import { warn } from '../support/diagnostics.js'
import { cached, isThenable } from '../support/objects.js'
import { createSignal, type Signal } from '../support/signal.js'
import { isStoreData } from './recognize.js'

/** Anything shaped like `localStorage`. Its methods may return promises. */
export interface WebStorage {
  getItem(key: string): unknown
  setItem(key: string, value: string): unknown
  removeItem(key: string): unknown
  /** Lists the keys, so that `clearStorage` also finds those of stores that are not in use. */
  keys?(): unknown
}

/** Anything shaped like idb-keyval, such as that module itself. */
export interface KeyValueStorage {
  get(key: string): unknown
  set(key: string, value: string): unknown
  del(key: string): unknown
  /** Lists the keys, so that `clearStorage` also finds those of stores that are not in use. */
  keys?(): unknown
}

/** Where stores are persisted. Default `localStorage`. */
export type StorageLike = WebStorage | KeyValueStorage

/** What the stores that share a storage know of it. */
interface Usage {
  /** The keys that they have used, for a storage that cannot list its own. */
  keys: Set<string>
  /** The latest asynchronous write to each key, which the next call for that key waits for. */
  writes: Map<string, Promise<unknown>>
  /** A key is being cleared. */
  cleared: Signal<TabNews>
}

const usages = new WeakMap<StorageLike, Usage>()

/** Goes on at once with a value, or later with a promise's. */
export function andThen<T>(value: unknown, next: (value: unknown) => T): T | Promise<T> {
  return isThenable(value) ? Promise.resolve(value).then(next) : next(value)
}

/** A failure is a warning, and gives `null`. */
function guarded(what: string, run: () => unknown): unknown {
  function onError(error: unknown) {
    warn(`Could not ${what}. The app goes on without it.`, error)
    return null
  }
  try {
    const result = run()
    return isThenable(result) ? Promise.resolve(result).catch(onError) : result
  } catch (error) {
    return onError(error)
  }
}

export function toKeyValue(storage: StorageLike): Required<KeyValueStorage> {
  function keys() {
    const { length = 0, key } = storage as Partial<Storage>
    // `localStorage.keys` could be a stored item that is named `keys`.
    if (typeof storage.keys === 'function') return storage.keys()
    return Array.from({ length }, (_, at) => key?.call(storage, at))
  }
  const isWeb = 'getItem' in storage
  return {
    keys,
    get: (key) => (isWeb ? storage.getItem(key) : storage.get(key)),
    set: (key, text) => (isWeb ? storage.setItem(key, text) : storage.set(key, text)),
    del: (key) => (isWeb ? storage.removeItem(key) : storage.del(key)),
  }
}

export type OpenStorage = NonNullable<ReturnType<typeof openStorage>>

/** One shape for every storage, which never throws. Its calls are synchronous where the storage's are. */
export function openStorage(given?: StorageLike) {
  const found = given ?? (guarded('open localStorage', () => globalThis.localStorage) as WebStorage | null)
  if (!found) return
  const storage = toKeyValue(found)
  const { keys, writes, cleared } = cached(usages, found, (): Usage => {
    return { keys: new Set(), writes: new Map(), cleared: createSignal() }
  })

  const inTurn = (key: string, what: string, run: () => unknown) =>
    andThen(writes.get(key), () => guarded(what, run))

  function write(key: string, what: string, run: () => unknown): unknown {
    const result = inTurn(key, what, run)
    if (!(result instanceof Promise)) return result
    writes.set(key, result)
    return result.finally(() => writes.get(key) === result && writes.delete(key))
  }

  const remove = (key: string) => write(key, `remove "${key}" from storage`, () => storage.del(key))

  /** Removes a key, and tells all who sync it. `owner` is the user whose logout is the reason. */
  function forget(key: string, owner?: string): unknown {
    cleared.emit({ key, owner })
    return andThen(remove(key), () => tellOtherTabs({ key, owner }))
  }

  const read = (key: string) => inTurn(key, `read "${key}" from storage`, () => storage.get(key))

  return {
    remove,
    forget,
    onClear: cleared.on,

    get(key: string): unknown {
      keys.add(key)
      return read(key)
    },

    /** Gives `true` if it worked. */
    set: (key: string, text: string): unknown =>
      write(key, `write "${key}" to storage, which may be full`, () =>
        andThen(storage.set(key, text), () => true),
      ),

    /**
     * Removes the keys that stores use, and those that hold a store's data. `isStoreId` narrows that to certain stores,
     * and `owner` is the user whose logout is the reason.
     */
    async clear(isStoreId?: (key: string) => boolean, owner?: string): Promise<void> {
      const isWanted = (key: unknown): key is string => typeof key === 'string' && (isStoreId?.(key) ?? true)
      // The keys in use go at once, so that what their stores write from here on stays.
      const removals = [...keys].filter(isWanted).map((key) => forget(key, owner))
      const removeIfOurs = (key: string) =>
        andThen(read(key), (stored) => {
          if (!keys.has(key) && isStoreData(key, stored, isStoreId?.(key))) return forget(key, owner)
        })
      function removeUnused(listed: unknown) {
        const unused = [...((listed ?? []) as unknown[])].filter(isWanted).filter((key) => !keys.has(key))
        return Promise.all(unused.map(removeIfOurs))
      }
      await Promise.all([...removals, andThen(guarded('list the storage', storage.keys), removeUnused)])
    },
  }
}

/**
 * Removes every store's persisted data, and nothing else.
 *
 * @example
 * await clearStorage() // localStorage, which is already clear when the call returns
 */
export async function clearStorage(storage?: StorageLike): Promise<void> {
  await openStorage(storage)?.clear()
}
