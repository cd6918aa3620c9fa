import lz from 'lz-string'
import type { StorageLike } from './storage.js'
import { persist, type PersistedStore, type StorageSync } from './sync.js'

/** Also reads plain JSON and lz-string's raw form, so that an app can turn compression on and keep its data. */
function unpack(stored: string): string {
  for (const decompress of [String, lz.decompressFromUTF16, lz.decompress]) {
    try {
      const text = decompress(stored)
      if (text?.startsWith('{"')) return text
    } catch {
      // Not this form.
    }
  }
  return stored
}

/**
 * `syncWithStorage`, compressed with lz-string: it takes less room and more time.
 *
 * @example
 * syncWithStorageCompressed(useTasks(), ['itemsById'])
 */
export function syncWithStorageCompressed(
  store: PersistedStore,
  keys: readonly string[],
  storage?: StorageLike,
): StorageSync {
  return persist(store, keys, storage, { pack: lz.compressToUTF16, unpack })
}
