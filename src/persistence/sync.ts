// `syncWithStorage`: checks its arguments, and ties a mirror (mirror.ts) to the life of a store.
// A new kind of storage belongs in storage.ts, and a new encoding is a `Codec`, as in compressed.ts.
import { ENGINE, type Bound } from '../engine/source.js'
import { fail, noop } from '../support/diagnostics.js'
import type { AnyData } from '../support/types.js'
import { createMirror, type Codec } from './mirror.js'
import { openStorage, type StorageLike } from './storage.js'

/** Resolves once the stored data has been read. */
export interface StorageSync extends Promise<void> {
  /** Writes now, instead of with the next batch. */
  flush(): Promise<void>
  /** Writes what is left, and stops. Disposing the store does this too. */
  stop(): void
}

/** Any Pinia store. */
export interface PersistedStore {
  $id: string
  $dispose?(): void
}

function checkArguments(store: PersistedStore, keys: readonly string[]) {
  if (typeof store?.$id !== 'string')
    fail('syncWithStorage needs a Pinia store, such as api.service(path).store.')
  // Apps for feathers-pinia 0.x list `ids`, which `itemsById` makes needless.
  const unknownKey = Array.isArray(keys) ? keys.find((key) => !(key in store) && key !== 'ids') : String(keys)
  if (unknownKey)
    fail(`The store "${store.$id}" has no state "${unknownKey}". List state keys, such as ['itemsById'].`)
}

export function persist(
  store: PersistedStore,
  listed: readonly string[],
  given?: StorageLike,
  codec?: Codec,
): StorageSync {
  checkArguments(store, listed)
  const keys = listed.filter((key) => key in store)
  const engine = (store as Partial<Bound>)[ENGINE]
  const storage = engine?.options.ssr ? undefined : openStorage(given)
  if (!storage) return Object.assign(Promise.resolve(), { flush: async () => {}, stop: noop })

  const { load, flush, stop } = createMirror(store as unknown as AnyData, keys, engine, storage, codec)
  const { $dispose } = store
  if ($dispose) {
    store.$dispose = () => {
      stop()
      $dispose()
    }
  }
  return Object.assign(Promise.resolve(load()).then(noop), {
    flush: () => flush(),
    stop,
  })
}

/**
 * Keeps some of a store's state in storage, under the store's id. A synchronous storage is restored before
 * the call returns.
 *
 * @example
 * syncWithStorage(useTasks(), ['itemsById', 'pagination'])
 */
export function syncWithStorage(
  store: PersistedStore,
  keys: readonly string[],
  storage?: StorageLike,
): StorageSync {
  return persist(store, keys, storage)
}
