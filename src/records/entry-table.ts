/** Where a store's entries are kept. It alone moves them in and out, and it announces every change. */
import { shallowReactive, shallowRef, toRaw, triggerRef } from 'vue'
import { ChangeLog } from './change-log.js'
import type { Entry } from './entry.js'
import { Followers, type Follower } from './followers.js'

/** Ranks follow an object's key order, as the memory adapter's ties do: whole numbers, then the rest. */
const OTHER_RANKS = 2 ** 32
const TEMP_RANKS = 2 ** 40

/** The `__key` of each record whose id does not give it: one that has changed its id, or has taken the id that such a record left. */
const fixedKeys = new WeakMap<Entry, string>()

/** A key that stays the same for a record's whole life, whatever becomes of its id. */
export const lifelongKeyOf = (entry: Entry): string => entry.tempId ?? fixedKeys.get(entry) ?? entry.storeKey

export class EntryTable {
  readonly log = new ChangeLog()
  /** Reading these tracks single keys. `get` tracks nothing. */
  readonly items = shallowReactive(new Map<string, Entry>())
  readonly temps = shallowReactive(new Map<string, Entry>())
  readonly rawItems = toRaw(this.items)
  readonly rawTemps = toRaw(this.temps)
  /** Each is triggered when a record of its table changes, comes or goes. */
  readonly signals = { items: shallowRef(null), temps: shallowRef(null) }
  /** Found by `get`, but in neither table: hidden records, and saved ones under the temp id that they had. */
  private readonly unlisted = new Map<string, Entry>()
  readonly followers = new Followers()
  /** Hears of each record that is stored, changed or read. */
  onUse?: (entry: Entry) => void
  private storedCount = 0
  /** The keys that records have moved away from, and still have as their `__key`. */
  private readonly vacatedKeys = new Set<string>()

  get(key: string): Entry | undefined {
    return this.rawItems.get(key) ?? this.rawTemps.get(key) ?? this.unlisted.get(key)
  }

  /** The entry that shows under a key. The running computed follows it. */
  lookUp(key: string): Entry | undefined {
    const entry = this.items.get(key) ?? this.temps.get(key) ?? this.unlisted.get(key)
    // Found by its old temp id, it is followed under its id.
    if (entry && entry.key !== key) this.items.get(entry.key)
    return entry?.life === 'hidden' ? undefined : entry
  }

  /** Stores an entry under its key, in place of whatever was there. */
  store(entry: Entry, key = entry.storeKey, rank?: number): Entry {
    const replaced = this.get(key)
    if (replaced && replaced !== entry) {
      replaced.moveTo('unstored')
      this.log.push(replaced)
    }
    if (!entry.key && this.vacatedKeys.has(key)) fixedKeys.set(entry, `${key}-${++this.storedCount}`)
    entry.key = key
    entry.moveTo('stored')
    if (entry.defaulted || entry.classFields) entry.defaulted = entry.classFields = undefined
    entry.rank = rank ?? this.nextRank(entry)
    if (this.unlisted.size) this.unlisted.delete(key)
    if (entry.tempId && !entry.isTemp) {
      this.unlisted.set(entry.tempId, entry)
      // It leaves the temps first, so that not even a synchronous watcher sees it twice.
      if (this.temps.delete(entry.tempId)) triggerRef(this.signals.temps)
    }
    this.tableOf(entry).set(key, entry)
    this.touch(entry)
    return entry
  }

  /** Brings back a record that was evicted between its answer and its use. */
  keep(entry: Entry): void {
    if (entry.key && entry.life === 'unstored' && !this.get(entry.key)) this.store(entry)
  }

  /** Stores an entry under another key. Its followers and its `__key` stay with it. */
  protected move(entry: Entry, key: string): void {
    this.followers.move(entry.key, key)
    const oldKey = entry.key
    if (!oldKey || oldKey === key || entry.isTemp) {
      this.store(entry, key)
      return
    }

    fixedKeys.set(entry, lifelongKeyOf(entry))
    this.vacatedKeys.add(oldKey)
    // It is under its new key first, so that a get or a form on it never finds it gone.
    this.store(entry, key)
    if (this.get(oldKey) !== entry) return
    this.unlisted.delete(oldKey)
    this.items.delete(oldKey)
  }

  drop(entry: Entry, life: 'unstored' | 'removed' = 'unstored'): void {
    if (!entry.isStored) return
    entry.moveTo(life)
    this.unlisted.delete(entry.key)
    if (entry.tempId) this.unlisted.delete(entry.tempId)
    this.tableOf(entry).delete(entry.key)
    this.touch(entry)
  }

  setHidden(entry: Entry, isHidden: boolean): void {
    if (!entry.isStored || (entry.life === 'hidden') === isHidden) return
    if (!isHidden) {
      this.store(entry, entry.key, entry.rank)
      return
    }
    entry.moveTo('hidden')
    this.unlisted.set(entry.key, entry)
    this.tableOf(entry).delete(entry.key)
    this.touch(entry)
  }

  /** The items, with those that an eager remove hides. */
  confirmedItems(): Entry[] {
    const hidden = [...this.unlisted].filter(([key, entry]) => entry.key === key && !entry.isTemp)
    return [...this.rawItems.values(), ...hidden.map(([, entry]) => entry)]
  }

  follow(key: string, follower: Follower): void {
    this.followers.add(key, follower)
  }

  unfollow(key: string, follower: Follower): void {
    this.followers.remove(key, follower)
  }

  /** Whether a clone depends on the record. */
  isFollowed(key: string): boolean {
    return [...(this.followers.get(key) ?? [])].some(({ isWeak }) => !isWeak)
  }

  /** Empties the store. After `expire`, what it held can never be saved or stored again. */
  clear(expire = false): void {
    const entries = [...this.rawItems.values(), ...this.rawTemps.values(), ...this.unlisted.values()]
    for (const entry of entries) entry.moveTo(expire ? 'expired' : 'unstored')
    for (const table of [this.unlisted, this.items, this.temps]) table.clear()
    for (const entry of entries) this.followers.notify(entry)
    this.log.reset()
    if (entries.length) Object.values(this.signals).forEach(triggerRef)
  }

  expectChange(entry: Entry): void {
    this.log.router?.expect(entry)
  }

  touch(entry: Entry, isVisible = true): void {
    this.log.push(entry)
    this.onUse?.(entry)
    this.followers.notify(entry)
    if (isVisible) triggerRef(entry.isTemp ? this.signals.temps : this.signals.items)
  }

  private nextRank(entry: Entry): number {
    const wholeNumber = +entry.key >>> 0
    if (`${wholeNumber}` === entry.key) return wholeNumber
    return ++this.storedCount + (entry.isTemp ? TEMP_RANKS : OTHER_RANKS)
  }

  private tableOf(entry: Entry) {
    return entry.isTemp ? this.temps : this.items
  }
}
