import { effectScope, onScopeDispose, watch } from 'vue'
import { ENGINE, type Bound } from '../live/source.js'
import { contain, fail, noop, warn } from '../support/diagnostics.js'
import { createTimer } from '../support/timer.js'
import type { AnyData } from '../support/types.js'
import type { Link } from '../sync/link.js'
import { claimsOf } from '../sync/token.js'
import { deserialize, serialize } from './format.js'
import { andThen, openStorage, type StorageLike } from './storage.js'
import { accessState } from './store-state.js'

const BATCH_MS = 200
/** A large store is written less often, so that writing takes about a tenth of the time at most. */
const REST_PER_WRITE = 10

/** Resolves once the stored data has been read. */
export interface StorageSync extends Promise<void> {
  /** Writes now, instead of with the next batch. */
  flush(): Promise<void>
  /** Writes what is left, and stops. Disposing the store does this too. */
  stop(): void
}

export interface Codec {
  pack(text: string): string
  unpack(stored: string): string
}

/** Any Pinia store. */
export interface PersistedStore {
  $id: string
  $dispose?(): void
}

/** Who holds the client's token, which is known before the server has confirmed it. */
function presumedOwner({ owner, client }: Link): unknown {
  const { storage, options } = client.authentication ?? {}
  if (owner !== undefined || !storage) return owner
  const token = contain(() => (storage.storage ?? storage).getItem(options!.storageKey))
  return andThen(token, (value) => claimsOf(value)?.sub)
}

export function persist(
  store: PersistedStore,
  keys: readonly string[],
  given?: StorageLike,
  codec?: Codec,
): StorageSync {
  const id = store.$id
  const unknownKey = Array.isArray(keys) ? keys.find((key) => !(key in store)) : String(keys)
  if (unknownKey)
    fail(`The store "${id}" has no state "${unknownKey}". List state keys, such as ['itemsById'].`)
  const engine = (store as Partial<Bound>)[ENGINE]
  const remote = engine?.remote
  const storage = engine?.options.ssr ? undefined : openStorage(given)
  if (!storage) return Object.assign(Promise.resolve(), { flush: async () => {}, stop: noop })

  const state = accessState(store as unknown as AnyData, keys, engine)
  const batch = createTimer(flush)
  const scope = effectScope(true)
  /** Nothing is written over data that is unread, of a newer format, or of a user who may yet sign in. */
  let blocker: 'unread' | 'newer' | { owner: string; state: AnyData } | undefined = 'unread'
  let written: string | undefined
  let delay = BATCH_MS

  const currentText = () => contain(() => serialize(state.read(), remote?.link()?.owner))

  async function flush() {
    batch.stop()
    const start = Date.now()
    const text = blocker ? undefined : currentText()
    if (text === undefined || text === written) return
    written = text
    const writing = storage!.set(id, codec?.pack(text) ?? text)
    delay = Math.max(BATCH_MS, (Date.now() - start) * REST_PER_WRITE)
    await writing
  }

  function unblock(saved?: AnyData) {
    blocker = undefined
    if (saved) contain(() => state.restore(saved))
    batch.start(delay)
  }

  function settleOwner(owner: unknown) {
    if (typeof blocker !== 'object' || owner == null || !scope.active) return
    const isSameUser = `${owner}` === blocker.owner
    const link = remote?.link()
    if (isSameUser && link) link.owner ??= blocker.owner
    if (!isSameUser) void storage!.remove(id)
    unblock(isSameUser ? blocker.state : undefined)
  }

  function restore(stored: unknown) {
    if (blocker !== 'unread' || !scope.active) return
    if (stored == null) return unblock()
    const text = typeof stored === 'string' ? (codec?.unpack(stored) ?? stored) : JSON.stringify(stored)
    const saved = deserialize(text, keys)
    if (saved.kind === 'newer') {
      blocker = 'newer'
      warn(
        `"${id}" in storage was written by a newer release, and is left alone. Upgrade, or call clearStorage().`,
      )
    } else if (saved.kind === 'unreadable') {
      warn(`"${id}" in storage is damaged or is not this store's. It is ignored, and will be replaced.`)
      unblock()
    } else if (saved.owner === undefined) unblock(saved.state)
    else {
      blocker = { owner: saved.owner, state: saved.state }
      const link = remote?.link()
      return link && andThen(presumedOwner(link), settleOwner)
    }
  }

  function forgetUser() {
    if (blocker !== 'newer') blocker = undefined
    written = currentText()
    void storage!.remove(id)
  }

  scope.run(() => {
    watch(state.sources, () => blocker || batch.start(delay), { deep: true })
    const stopListening = remote?.linkEvents.on((event) => {
      if (event.type === 'leave' && engine!.options.clearOnLogout !== false) forgetUser()
      if (event.type === 'login') settleOwner(remote.link()?.owner)
    })
    const onHide = (event: Event) =>
      (event.type === 'pagehide' || document.visibilityState === 'hidden') && flush()
    const listenTo = (change: 'addEventListener' | 'removeEventListener') => {
      globalThis.window?.[change]?.('pagehide', onHide)
      globalThis.document?.[change]?.('visibilitychange', onHide)
    }
    listenTo('addEventListener')
    onScopeDispose(() => {
      void flush()
      stopListening?.()
      listenTo('removeEventListener')
    })
  })

  const stop = () => scope.stop()
  const { $dispose } = store
  if ($dispose) {
    store.$dispose = () => {
      stop()
      $dispose()
    }
  }
  return Object.assign(Promise.resolve(andThen(storage.get(id), restore)).then(noop), { flush, stop })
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
