// Keeps one store and its key in storage in step: restores it once, writes in batches, and follows who is signed in.
import { effectScope, onScopeDispose, watch } from 'vue'
import type { Connection } from '../connection/connection.js'
import { onTabNews, type TabNews } from '../connection/tabs.js'
import { claimsOf, storedToken } from '../connection/token.js'
import type { Engine } from '../engine/engine.js'
import { connectionIn } from '../engine/stored-records.js'
import { onPageHide, onRemovedElsewhere } from '../support/browser-events.js'
import { contain, noop, warn } from '../support/diagnostics.js'
import { createTimer } from '../support/timer.js'
import type { AnyData } from '../support/types.js'
import { deserialize, serialize } from './format.js'
import type { StorageStatus } from './status.js'
import { andThen, type OpenStorage } from './storage.js'
import { accessState } from './store-state.js'

const BATCH_MS = 200
/** A large store is written less often, so that writing takes about a tenth of the time at most. */
const REST_PER_WRITE = 10

/** Turns the text to store into another, such as a compressed one, and back. */
export interface Codec {
  pack(text: string): string
  unpack(stored: string): string
}

/** Who holds the client's token, which is known before the server has confirmed it. */
export function presumedOwner({ owner, client }: Connection): unknown {
  if (owner !== undefined || !client.authentication) return owner
  return andThen(storedToken(client.authentication), (token) => claimsOf(token)?.sub)
}

export function createMirror(
  store: AnyData,
  keys: readonly string[],
  engine: Engine | undefined,
  storage: OpenStorage,
  codec?: Codec,
) {
  const id = store.$id as string
  const state = accessState(store, keys, engine)
  const batch = createTimer(flush, 'pacing')
  const scope = effectScope(true)
  let status: StorageStatus = { name: 'unread' }
  /** Whether the key was in storage when this tab last read or wrote it. */
  let isStored = false
  /** Whose data the store holds. It outlasts a logout that clears nothing. */
  let owner = connectionIn(engine)?.owner
  /** The text that need not be written. */
  let written: string | undefined
  let writing: unknown
  let delay = BATCH_MS

  const canWrite = () => status.name === 'writable' && scope.active

  function currentText() {
    owner = connectionIn(engine)?.owner ?? owner
    return contain(() => serialize(state.read(), owner))
  }

  function write() {
    const start = Date.now()
    const text = currentText()
    if (text === undefined || text === written) return
    written = text
    writing = andThen(storage.set(id, codec?.pack(text) ?? text), (hasWorked) => {
      if (written !== text) return
      if (hasWorked) isStored = true
      else written = undefined
    })
    delay = Math.max(BATCH_MS, (Date.now() - start) * REST_PER_WRITE)
  }

  /** Looks whether the user's data is still in storage. It is synchronous where the storage is. */
  function checkStored(): unknown {
    if (!isStored || owner === undefined) return
    return andThen(storage.get(id), (stored) => {
      if (stored != null || !isStored) return
      if (status.name === 'writable') status = { name: 'vanished' }
      void connectionIn(engine)?.checkToken()
    })
  }

  /** `isLastChance`: the page or the store may be gone before an asynchronous storage answers a read. */
  async function flush(isLastChance = false) {
    batch.stop()
    if (canWrite()) {
      const checked = checkStored()
      if (checked instanceof Promise && !isLastChance) await checked
      if (canWrite()) write()
    }
    await writing
  }

  const warnOfDamage = () =>
    warn(`"${id}" in storage is damaged or is not this store's. What cannot be read is dropped.`)

  function startWriting(saved?: AnyData) {
    status = { name: 'writable' }
    if (saved && !contain(() => state.restore(saved))) warnOfDamage()
    batch.start(delay)
  }

  /** Restores the data that waits for its owner, or removes it if the user is another. */
  function settleOwner(user: unknown) {
    if (status.name !== 'awaiting-owner' || user == null || !scope.active) return
    if (String(user) !== status.owner) {
      isStored = false
      written = undefined
      void storage.remove(id)
      return startWriting()
    }
    owner = status.owner
    const connection = connectionIn(engine)
    if (connection) connection.owner ??= owner
    startWriting(status.state)
  }

  function textOf(stored: unknown): string {
    if (typeof stored === 'string') return codec?.unpack(stored) ?? stored
    return contain(() => JSON.stringify(stored)) ?? ''
  }

  function restore(stored: unknown) {
    if (status.name !== 'unread' || !scope.active) return
    if (stored == null) return startWriting()
    isStored = true
    written = textOf(stored)
    const saved = deserialize(written, keys)
    if (saved.kind === 'newer') {
      status = { name: 'newer-format' }
      warn(
        `"${id}" in storage was written by a newer release, and is left alone. Upgrade, or call clearStorage().`,
      )
    } else if (saved.kind === 'unreadable') {
      warnOfDamage()
      startWriting()
    } else if (saved.owner === undefined) startWriting(saved.state)
    else {
      status = { name: 'awaiting-owner', owner: saved.owner, state: saved.state }
      const connection = connectionIn(engine)
      return connection && andThen(presumedOwner(connection), settleOwner)
    }
  }

  /** The stored data is going, and comes back only when the store changes. */
  function startAfresh() {
    status = { name: 'writable' }
    isStored = false
    written = currentText()
  }

  function onSignIn() {
    owner = connectionIn(engine)?.owner
    settleOwner(owner)
  }

  function onUserLeft() {
    const departure = connectionIn(engine)?.departure
    owner = undefined
    startAfresh()
    if (departure?.isFromOtherTab) void removeDataOf(departure.owner)
    else void storage.forget(id, departure?.owner)
  }

  /** A write of this tab may have crossed the other tab's logout. Or the key may be the next user's by now. */
  function removeDataOf(user: string | undefined) {
    return andThen(storage.get(id), (stored) => {
      const saved = stored == null ? undefined : deserialize(textOf(stored), keys)
      if (saved?.kind === 'state' && saved.owner === user) return storage.remove(id)
    })
  }

  /** The key is gone from this very storage. */
  function onCleared(news: TabNews) {
    if (news.key !== id) return
    const connection = connectionIn(engine)
    if (news.owner !== undefined && news.owner === connection?.owner) connection.followOtherTab()
    else startAfresh()
  }

  /** The key is gone from some storage, which may be this one. */
  async function onNews(news: TabNews) {
    if (news.key !== id) return
    await checkStored()
    if (status.name === 'vanished' && scope.active) onCleared(news)
  }

  function onChange() {
    // A store that found its client late has missed the login.
    settleOwner(connectionIn(engine)?.owner)
    if (status.name === 'writable') batch.start(delay)
  }

  scope.run(() => {
    watch(state.sources, onChange, { deep: true })
    onPageHide(() => void flush(true))
    onScopeDispose(engine?.seam.signedIn.on(onSignIn) ?? noop)
    onScopeDispose(engine?.seam.userLeft.on(onUserLeft) ?? noop)
    onScopeDispose(storage.onClear(onCleared))
    if (!engine?.remote) return
    onScopeDispose(onTabNews(onNews))
    onRemovedElsewhere(id, checkStored)
  })

  function stop() {
    void flush(true)
    scope.stop()
  }

  return { load: () => andThen(storage.get(id), restore), flush, stop }
}
