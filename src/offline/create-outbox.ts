import { OPEN_OUTBOX, type Outbox } from '../engine/outbox.js'
import { checkOutboxOptions } from '../mistakes/store-options.js'
import type { StorageLike } from '../persistence/storage.js'
import { fail } from '../support/diagnostics.js'
import { openOutbox } from './open-outbox.js'
import { secretsNamed } from './secrets.js'

/** Where an outbox keeps writes, and which it leaves out. */
export interface OutboxOptions {
  /** Anything shaped like `localStorage` or idb-keyval. Default: an IndexedDB database of its own. */
  storage?: StorageLike
  /** More fields that must never be stored, besides passwords, tokens and keys. A write that sets one is only sent. */
  secretFields?: readonly string[]
}

const SHAPES = [
  ['getItem', 'setItem', 'removeItem'],
  ['get', 'set', 'del'],
]

const isStorage = (value: unknown) =>
  SHAPES.some((names) => names.every((name) => typeof Object(value)[name] === 'function'))

/**
 * Keeps writes in storage until the server has them, so that they outlast a reload or a crash.
 *
 * @example
 * const api = createPiniaClient(feathersClient, { pinia, outbox: createOutbox() })
 */
export function createOutbox(options: OutboxOptions = {}): Outbox {
  const { storage, secretFields = [] } = options
  if (isStorage(options)) fail('createOutbox takes options. Pass the storage as { storage }.')
  if (storage !== undefined && !isStorage(storage))
    fail(
      "The outbox's storage needs getItem, setItem and removeItem, or get, set and del. Omit it for IndexedDB.",
    )
  if (!Array.isArray(secretFields)) fail("secretFields is a list of field names, such as ['pin'].")
  if (process.env.NODE_ENV !== 'production') checkOutboxOptions(options)
  return { [OPEN_OUTBOX]: (host) => openOutbox(host, storage, secretsNamed(secretFields)) }
}
