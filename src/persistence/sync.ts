import { effectScope, onScopeDispose, watch } from 'vue'
import type { Connection } from '../connection/connection.js'
import { onTabNews, type TabNews } from '../connection/tabs.js'
import { claimsOf, storedToken } from '../connection/token.js'
import { ENGINE, type Bound } from '../engine/source.js'
import { contain, fail, noop, warn } from '../support/diagnostics.js'
import { createTimer } from '../support/timer.js'
import type { AnyData } from '../support/types.js'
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
function presumedOwner({ owner, client }: Connection): unknown {
  if (owner !== undefined || !client.authentication) return owner
  return andThen(storedToken(client.authentication), (token) => claimsOf(token)?.sub)
}

/** Calls `run` when the page hides, which is the last moment that a browser promises. */
function onPageHide(run: () => void) {
  const listener = ({ type }: Event) =>
    (type === 'pagehide' || document.visibilityState === 'hidden') && run()
  const apply = (change: 'addEventListener' | 'removeEventListener') => {
    globalThis.window?.[change]?.('pagehide', listener)
    globalThis.document?.[change]?.('visibilitychange', listener)
  }
  apply('addEventListener')
  onScopeDispose(() => apply('removeEventListener'))
}

/** Calls `run` when another tab removes the key from `localStorage`. */
function onRemovedElsewhere(id: string, run: () => void) {
  const listener = ({ key, newValue }: StorageEvent) => (key ?? id) === id && newValue === null && run()
  globalThis.window?.addEventListener?.('storage', listener)
  onScopeDispose(() => globalThis.window?.removeEventListener?.('storage', listener))
}

function checkArguments(store: PersistedStore, keys: readonly string[]) {
  if (typeof store?.$id !== 'string')
    fail('syncWithStorage needs a Pinia store, such as api.service(path).store.')
  const unknownKey = Array.isArray(keys) ? keys.find((key) => !(key in store)) : String(keys)
  if (unknownKey)
    fail(`The store "${store.$id}" has no state "${unknownKey}". List state keys, such as ['itemsById'].`)
}

export function persist(
  store: PersistedStore,
  keys: readonly string[],
  given?: StorageLike,
  codec?: Codec,
): StorageSync {
  checkArguments(store, keys)
  const id = store.$id
  const engine = (store as Partial<Bound>)[ENGINE]
  const remote = engine?.remote
  const storage = engine?.options.ssr ? undefined : openStorage(given)
  if (!storage) return Object.assign(Promise.resolve(), { flush: async () => {}, stop: noop })

  const state = accessState(store as unknown as AnyData, keys, engine)
  const batch = createTimer(flush)
  const scope = effectScope(true)
  /**
   * Nothing is written over data that is unread, of a newer format, or of a user who may yet sign in. Nor is a user's
   * data put back once it has vanished, as they may have logged out in another tab.
   */
  let blocker: 'unread' | 'newer' | 'vanished' | { owner: string; state: AnyData } | undefined = 'unread'
  /** Whether the key was in storage when this tab last read or wrote it. */
  let isStored = false
  /** Whose data the store holds. It outlasts a logout that clears nothing. */
  let owner = remote?.connection()?.owner
  /** The text that need not be written. */
  let written: string | undefined
  let writing: unknown
  let delay = BATCH_MS

  function currentText() {
    owner = remote?.connection()?.owner ?? owner
    return contain(() => serialize(state.read(), owner))
  }

  function write() {
    const start = Date.now()
    const text = currentText()
    if (text === undefined || text === written) return
    written = text
    writing = andThen(storage!.set(id, codec?.pack(text) ?? text), (hasWorked) => {
      if (written !== text) return
      if (hasWorked) isStored = true
      else written = undefined
    })
    delay = Math.max(BATCH_MS, (Date.now() - start) * REST_PER_WRITE)
  }

  /** Looks whether the user's data is still in storage. It is synchronous where the storage is. */
  function checkStored(): unknown {
    if (!isStored || owner === undefined) return
    return andThen(storage!.get(id), (stored) => {
      if (stored != null || !isStored) return
      blocker ??= 'vanished'
      void remote?.connection()?.checkToken()
    })
  }

  /** `isLastChance`: the page or the store may be gone before an asynchronous storage answers a read. */
  async function flush(isLastChance = false) {
    batch.stop()
    if (!blocker && scope.active) {
      const checked = checkStored()
      if (checked instanceof Promise && !isLastChance) await checked
      if (!blocker && scope.active) write()
    }
    await writing
  }

  const warnOfDamage = () =>
    warn(`"${id}" in storage is damaged or is not this store's. What cannot be read is dropped.`)

  function unblock(saved?: AnyData) {
    blocker = undefined
    if (saved && !contain(() => state.restore(saved))) warnOfDamage()
    batch.start(delay)
  }

  /** Restores the data that waits for its owner, or removes it if the user is another. */
  function meet(user: unknown) {
    if (typeof blocker !== 'object' || user == null || !scope.active) return
    if (String(user) !== blocker.owner) {
      isStored = false
      void storage!.remove(id)
      return unblock()
    }
    owner = blocker.owner
    const connection = remote?.connection()
    if (connection) connection.owner ??= owner
    unblock(blocker.state)
  }

  function parse(stored: unknown) {
    const text =
      typeof stored === 'string' ? (codec?.unpack(stored) ?? stored) : contain(() => JSON.stringify(stored))
    return deserialize(text ?? '', keys)
  }

  function restore(stored: unknown) {
    if (blocker !== 'unread' || !scope.active) return
    if (stored == null) return unblock()
    isStored = true
    const saved = parse(stored)
    if (saved.kind === 'newer') {
      blocker = 'newer'
      warn(
        `"${id}" in storage was written by a newer release, and is left alone. Upgrade, or call clearStorage().`,
      )
    } else if (saved.kind === 'unreadable') {
      warnOfDamage()
      unblock()
    } else if (saved.owner === undefined) unblock(saved.state)
    else {
      blocker = { owner: saved.owner, state: saved.state }
      const connection = remote?.connection()
      return connection && andThen(presumedOwner(connection), meet)
    }
  }

  /** The stored data is going, and comes back only when the store changes. */
  function startAfresh() {
    blocker = undefined
    isStored = false
    written = currentText()
  }

  function onSignIn() {
    owner = remote!.connection()?.owner
    meet(owner)
  }

  function onUserLeft() {
    const departure = remote!.connection()?.departure
    owner = undefined
    startAfresh()
    if (departure?.isFromOtherTab) void removeDataOf(departure.owner)
    else void storage!.forget(id, departure?.owner)
  }

  /** A write of this tab may have crossed the other tab's logout. Or the key may be the next user's by now. */
  function removeDataOf(user: string | undefined) {
    return andThen(storage!.get(id), (stored) => {
      const saved = stored == null ? undefined : parse(stored)
      if (saved?.kind === 'state' && saved.owner === user) return storage!.remove(id)
    })
  }

  /** The key is gone from this very storage. */
  function onCleared(news: TabNews) {
    if (news.key !== id) return
    const connection = remote?.connection()
    if (news.owner !== undefined && news.owner === connection?.owner) connection.followOtherTab()
    else startAfresh()
  }

  /** The key is gone from some storage, which may be this one. */
  async function onNews(news: TabNews) {
    if (news.key !== id) return
    await checkStored()
    if (blocker === 'vanished' && scope.active) onCleared(news)
  }

  function onChange() {
    // A store that found its client late has missed the login.
    meet(remote?.connection()?.owner)
    if (!blocker) batch.start(delay)
  }

  scope.run(() => {
    watch(state.sources, onChange, { deep: true })
    onPageHide(() => void flush(true))
    onScopeDispose(engine?.seam.signedIn.on(onSignIn) ?? noop)
    onScopeDispose(engine?.seam.userLeft.on(onUserLeft) ?? noop)
    onScopeDispose(storage.onClear(onCleared))
    if (!remote) return
    onScopeDispose(onTabNews(onNews))
    onRemovedElsewhere(id, checkStored)
  })

  function stop() {
    void flush(true)
    scope.stop()
  }

  const { $dispose } = store
  if ($dispose) {
    store.$dispose = () => {
      stop()
      $dispose()
    }
  }
  return Object.assign(Promise.resolve(andThen(storage.get(id), restore)).then(noop), {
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
