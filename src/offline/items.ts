/** The writes that this tab sends, kept in step with storage from the moment they are made until they are gone. */
import { watch } from 'vue'
import { isCancellation } from '../connection/call-errors.js'
import { isAbandoned } from '../engine/unsaved.js'
import { andThen } from '../persistence/storage.js'
import { cached } from '../support/objects.js'
import { siblingsOf } from '../sync/siblings.js'
import { baselineShownBy } from '../sync/writes/merge-save.js'
import { parentsOf } from '../sync/writes/temp-references.js'
import { describeError, describeWrite } from './describe.js'
import { serialize, type StoredWrite } from './format.js'
import type { Item, Parts } from './item.js'
import { readBlobs } from './values.js'

const isDefined = (tempId: string | undefined) => tempId !== undefined

export function createItems({ connection, shelf, line, isSecret }: Parts) {
  const siblings = siblingsOf(connection.client)
  const byKey = new Map<string, Item>()
  /** The writes that hold a temp id, as their own record's or in their data. */
  const byTempId = new Map<string, Set<Item>>()
  /** Those that wait for something other than the line, and so take their place in it only afterwards. */
  const delayed = new Set<Item>()
  const stopsWatching = new Map<Item, () => void>()

  const has = (item: Item) => byKey.get(item.key) === item
  const ownTempIds = ({ stored }: Item) => stored.tempIds?.filter(isDefined) ?? []
  const allTempIds = (item: Item) => [...ownTempIds(item), ...parentsOf(item.tracked.write)]
  const holdersOf = (tempId: string) => [...(byTempId.get(tempId) ?? [])]

  function store(item: Item, changes: Partial<StoredWrite> = {}): Promise<void> | undefined {
    if (!has(item)) return
    const stored = (item.stored = { ...item.stored, ...changes })
    const text = () => andThen(readBlobs(stored), () => serialize(stored))
    item.tracked.outbox ??= 'storing'
    return (item.storing = shelf.put(item.key, text, () => (item.tracked.outbox = 'stored')))
  }

  const storeAnew = (item: Item) =>
    store(item, describeWrite(item.tracked.write, item.stored.service, siblings, isSecret))

  /** Whether it waits for its undo time, for a create that is not ahead in the line, or for such a write. */
  function isDelayed(item: Item): boolean {
    const { isUndoable, write } = item.tracked
    const isAhead = (tempId: string) =>
      siblings.creations.get(tempId)?.id != null ||
      holdersOf(tempId).some((other) => line.has(other.key) && ownTempIds(other).includes(tempId))
    const isBehind = (other: Item) => !!write.entry && other.tracked.write.entry === write.entry
    return isUndoable || !parentsOf(write).every(isAhead) || [...delayed].some(isBehind)
  }

  function add(item: Item): void {
    byKey.set(item.key, item)
    if (item.stored.progress !== 'failed' && isDelayed(item)) delayed.add(item)
    for (const tempId of allTempIds(item)) cached(byTempId, tempId, () => new Set<Item>()).add(item)
  }

  /** Lets go of a write, and leaves what is stored of it. */
  function release(item: Item): void {
    if (!has(item)) return
    byKey.delete(item.key)
    delayed.delete(item)
    line.leave(item.key)
    stopsWatching.get(item)?.()
    stopsWatching.delete(item)
    for (const tempId of allTempIds(item)) {
      byTempId.get(tempId)?.delete(item)
      if (!byTempId.get(tempId)?.size) byTempId.delete(tempId)
    }
  }

  function remove(item: Item): void {
    if (!has(item)) return
    release(item)
    void shelf.remove(item.key)
  }

  /** The writes that refer to a new record learn its id first, or a crash could leave them a temp id that means nothing. */
  function onSaved(item: Item) {
    release(item)
    const tempIds = ownTempIds(item)
    const dependents = new Set(tempIds.flatMap(holdersOf))
    for (const tempId of tempIds) byTempId.delete(tempId)
    const updates = [...dependents].map(storeAnew)
    void andThen(updates.length ? Promise.all(updates) : undefined, () => shelf.remove(item.key))
    if (item.origin !== 'retried') return
    for (const { stored, tracked } of dependents) {
      if (stored.error?.name === 'DependencyFailed') tracked.retry()?.catch(() => {})
    }
  }

  function onFailed(item: Item) {
    const { tracked } = item
    if (!has(item) || item.session.aborted) return release(item)
    if (isCancellation(tracked.error)) return remove(item)
    line.leave(item.key)
    delayed.delete(item)
    const attempt = tracked.state === 'unknown' ? item.stored.attempt : undefined
    if (item.stored.progress !== 'failed') {
      const baseline = baselineShownBy(tracked.error) ?? item.stored.baseline
      const error = describeError(tracked.error, isSecret)
      void store(item, { progress: 'failed', attempt, baseline, error })
    }
    if (!tracked.write.draft) return
    // The user has reset the form, so the input must not come back after a reload.
    const onAbandoned = () => isAbandoned(tracked) && remove(item)
    stopsWatching.set(
      item,
      watch(() => isAbandoned(tracked), onAbandoned),
    )
    onAbandoned()
  }

  return {
    add,
    has,
    store,
    storeAnew,
    release,
    remove,
    onSaved,
    onFailed,
    hasKey: (key: string): boolean => byKey.has(key),
    all: (): Item[] => [...byKey.values()],
    endDelay: (item: Item): void => void delayed.delete(item),

    /** Gives a write its place in the line, unless it is waiting for something else or has failed. */
    lineUp(item: Item): void {
      if (!delayed.has(item) && item.stored.progress !== 'failed') line.join(item.key)
    },
  }
}

export type Items = ReturnType<typeof createItems>
