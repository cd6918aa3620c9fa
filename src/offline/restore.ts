/** Reads storage: takes up the user's writes that no open tab has, and keeps the places of those that one has. */
import { QUEUES, type CallParams } from '../connection/params.js'
import type { ServiceEngine } from '../engine/engine.js'
import { keyOfId } from '../query/key.js'
import { addPendingWrite, removePendingWrite } from '../records/layers.js'
import { noop, warn } from '../support/diagnostics.js'
import { cached } from '../support/objects.js'
import { siblingsOf } from '../sync/siblings.js'
import { deserialize, LEFT_IN_DOUBT, partsOf, type Reading, type StoredWrite } from './format.js'
import type { Item, Parts } from './item.js'
import type { Items } from './items.js'
import { resumeWrite } from './resume.js'
import { isCheckable } from './rules.js'

interface RestoreParts extends Parts {
  items: Items
  engineAt(path: string): ServiceEngine
  /** Runs `start`, and takes the write that it starts for the stored one. */
  adopt(key: string, stored: StoredWrite, start: () => void): Item | undefined
  /** Makes later writes sort after this one, whatever the clock says. */
  noteOrder(order: number): void
}

const recordKeyOf = ({ service, id }: StoredWrite) => (id == null ? undefined : `${service} ${keyOfId(id)}`)

export function createRestorer(parts: RestoreParts) {
  const { prefix, connection, shelf, tabs, line, items, engineAt, adopt, noteOrder } = parts
  /** The keys of the user's writes that other tabs send. */
  const { elsewhere } = siblingsOf(connection.client)
  const tabOf = (key: string) => partsOf(prefix, key)!.tab
  const listKeys = async () =>
    (await shelf.keys()).filter((key) => partsOf(prefix, key) && !items.hasKey(key))

  async function read(keys: string[]): Promise<[string, Reading][]> {
    const texts = await shelf.read(keys)
    return keys.map((key, at) => [key, deserialize(texts[at])])
  }

  function noteElsewhere(key: string, write: StoredWrite | undefined) {
    if (write) elsewhere.add(key)
    else elsewhere.delete(key)
    if (write?.isInLine && write.progress !== 'failed') line.join(key)
    else line.leave(key)
  }

  /**
   * A create that has left may have happened, and so waits for the user. So do the writes to its record, each of which
   * would create that again.
   */
  function failIfUnknowable(write: StoredWrite, doubtfulTemps: Set<unknown>): StoredWrite {
    const isUnknowable = write.progress === 'sent' && !write.attempt?.key && !isCheckable(write)
    if (!isUnknowable && !write.tempIds?.some((tempId) => tempId && doubtfulTemps.has(tempId))) return write
    for (const tempId of write.tempIds ?? []) doubtfulTemps.add(tempId)
    return { ...write, progress: 'failed', error: LEFT_IN_DOUBT }
  }

  /** A new row keeps one temp id through every reload, since later writes may refer to it. */
  function withTempIds(key: string, write: StoredWrite): StoredWrite {
    if (write.method !== 'create') return write
    const { order, tab } = partsOf(prefix, key)!
    const rows = Array.isArray(write.data) ? write.data : [write.data]
    return {
      ...write,
      tempIds: rows.map((_, at) => write.tempIds?.[at] ?? `temp-${order.toString(36)}-${tab}${at}`),
    }
  }

  /** `later` are this tab's writes to the same record. It goes past them in the record's queue, and shows beneath them. */
  function takeUp(key: string, write: StoredWrite, later: Item[]): Item | undefined {
    const [first] = later
    const params: CallParams | undefined = first && { [QUEUES]: first.tracked.write.params[QUEUES] }
    const entry = first?.tracked.write.entry
    const onTop = (first && entry?.pendingWrites?.slice(-later.length)) ?? []
    const engine = engineAt(write.service)
    const item: Item | undefined = adopt(key, write, () => {
      resumeWrite(engine, write, { current: () => item!.stored, params }).catch(noop)
    })
    for (const pendingWrite of onTop) {
      removePendingWrite(entry!, pendingWrite, false)
      addPendingWrite(entry!, pendingWrite)
    }
    return item
  }

  function takeUpAll(writes: [string, StoredWrite][]): Item[] {
    const doubtfulTemps = new Set<unknown>()
    const waiting = new Map<string | undefined, Item[]>()
    for (const item of items.all()) {
      const recordKey = recordKeyOf(item.stored)
      if (recordKey && item.stored.progress === 'unsent')
        cached(waiting, recordKey, (): Item[] => []).push(item)
    }
    return writes.flatMap(([key, write]) => {
      const later = waiting.get(recordKeyOf(write))?.filter((item) => item.key > key) ?? []
      noteElsewhere(key, undefined)
      try {
        return takeUp(key, failIfUnknowable(withTempIds(key, write), doubtfulTemps), later) ?? []
      } catch (error) {
        warn(`The outbox could not take up a write to "${write.service}". It stays stored.`, error)
        return []
      }
    })
  }

  return {
    /** Gives the writes that it has taken up. `isCurrent` tells whether `owner` is still the user. */
    async restore(owner: string | undefined, isCurrent: () => boolean): Promise<Item[]> {
      const found = await listKeys()
      await Promise.all([...new Set(found.map(tabOf))].map(tabs.claim))
      // A tab that was closing may have changed its writes until its lock was ours.
      const keys = found.length ? await listKeys() : []
      const ours = new Set(keys.filter((key) => tabs.holds(tabOf(key))))
      const readings = await read(keys)
      if (!isCurrent()) return []

      const writes: [string, StoredWrite][] = []
      for (const [key, reading] of readings) {
        noteOrder(partsOf(prefix, key)!.order)
        const write = reading.kind === 'write' && reading.write.owner === owner ? reading.write : undefined
        if (write && ours.has(key)) writes.push([key, write])
        else noteElsewhere(key, write)
        if (write && owner !== undefined) connection.owner ??= owner
      }
      const keysOf = (kind: string) => readings.flatMap(([key, it]) => (it.kind === kind ? key : []))
      const damaged = keysOf('damaged')
      if (damaged.length) warn(`The outbox has dropped ${damaged.length} damaged writes from its storage.`)
      for (const key of damaged) void shelf.remove(key)
      if (keysOf('newer').length)
        warn('The outbox holds writes from a newer release. They wait for that release.')
      return takeUpAll(writes)
    },

    /** Looks at a key that another tab has changed. Tells whether its tab has closed, so that it is ours to restore. */
    async follow(key: string, owner: () => string | undefined): Promise<boolean> {
      if (!partsOf(prefix, key) || items.hasKey(key)) return false
      const [[, reading]] = await read([key])
      if (items.hasKey(key)) return false
      noteOrder(partsOf(prefix, key)!.order)
      const write = reading.kind === 'write' && reading.write.owner === owner() ? reading.write : undefined
      noteElsewhere(key, write)
      return !!write && tabs.claim(tabOf(key))
    },

    /** Removes a user's writes, and those of nobody, whichever tab has made them. */
    async removeAllOf(owner: string | undefined): Promise<void> {
      const readings = await read(await listKeys())
      const isTheirs = (reading: Reading) =>
        reading.kind === 'write' && (reading.write.owner ?? owner) === owner
      await Promise.all(readings.map(([key, reading]) => isTheirs(reading) && shelf.remove(key)))
    },

    forgetOtherTabs: (): void => elsewhere.clear(),
  }
}
