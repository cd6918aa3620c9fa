import { warn } from '../support/diagnostics.js'
import { cached, isThenable } from '../support/values.js'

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

/** The keys that stores have used in each storage, for one that cannot list its own. */
const usedKeys = new WeakMap<object, Set<string>>()
/** The latest asynchronous write to each storage, which the next one waits for. */
const lastWrites = new WeakMap<object, PromiseLike<unknown>>()

/** Goes on at once with a value, or later with a promise's. */
export function andThen<T>(value: unknown, next: (value: unknown) => T): T | Promise<T> {
  return isThenable(value) ? Promise.resolve(value).then(next) : next(value)
}

/** One shape for every storage. Each failure is a warning, and gives `undefined`. */
export function openStorage(given?: StorageLike) {
  const guarded = (what: string, run: () => unknown): unknown => {
    const onError = (error: unknown) => warn(`Could not ${what}. The app goes on without it.`, error)
    try {
      const result = run()
      return isThenable(result) ? Promise.resolve(result).catch(onError) : result
    } catch (error) {
      onError(error)
    }
  }
  const storage =
    given ?? (guarded('open localStorage', () => globalThis.localStorage) as WebStorage | undefined)
  if (!storage) return
  const used = cached(usedKeys, storage, () => new Set<string>())

  function write(what: string, run: () => unknown): unknown {
    const result = andThen(lastWrites.get(storage!), () => guarded(what, run))
    if (!isThenable(result)) return
    lastWrites.set(storage!, result)
    return result.then(() => lastWrites.get(storage!) === result && lastWrites.delete(storage!))
  }

  const remove = (key: string) =>
    write(`remove "${key}" from storage`, () =>
      'getItem' in storage ? storage.removeItem(key) : storage.del(key),
    )

  return {
    remove,
    get(key: string): unknown {
      used.add(key)
      return guarded(`read "${key}" from storage`, () =>
        'getItem' in storage ? storage.getItem(key) : storage.get(key),
      )
    },
    set: (key: string, text: string): unknown =>
      write(`write "${key}" to storage, which may be full`, () =>
        'getItem' in storage ? storage.setItem(key, text) : storage.set(key, text),
      ),
    /** Removes the keys that `isOurs` accepts. It is told whether a store has used the key. */
    async clear(isOurs: (key: string, isUsed: boolean) => boolean): Promise<void> {
      const { length = 0, key } = storage as Partial<Storage>
      const list = () => storage.keys?.() ?? Array.from({ length }, (_, at) => key?.call(storage, at))
      await andThen(guarded('list the storage', list), (listed) => {
        const keys = new Set([...used, ...((listed ?? []) as unknown[])])
        return Promise.all(
          [...keys].map((it) => typeof it === 'string' && isOurs(it, used.has(it)) && remove(it)),
        )
      })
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
  await openStorage(storage)?.clear((key, isUsed) => isUsed || /^([^:]+:)?service[:.]/.test(key))
}
