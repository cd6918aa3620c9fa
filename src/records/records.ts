import { shallowReactive, shallowRef, toRaw, triggerRef } from 'vue'
import type { Draft } from '../drafts/draft.js'
import { keyOfId } from '../query/key.js'
import type { QueryOptions } from '../query/parse.js'
import type { AnyData } from '../support/types.js'
import {
  cached,
  copy,
  hasOwn,
  hasOwnText,
  isEmpty,
  isObject,
  isStruct,
  mapValues,
  pick,
} from '../support/values.js'
import { ChangeLog } from './change-log.js'
import { entryOf } from './entry.js'
import type { Entry, EntryOwner } from './entry.js'
import { Identity } from './identity.js'
import { Intake } from './intake.js'
import { addUnsaved, confirm, confirmedOf, unsavedOf } from './layers.js'

/** How a store keeps its records. */
export interface RecordOptions extends QueryOptions {
  /** The name under which an instance gives its temp id. Default `__tempId`. */
  tempIdField?: string
  /** Drop the fields that an incoming record lacks, instead of keeping them. Default `false`. */
  replaceItems?: boolean
  /** Evict the least recently used records beyond this many, apart from those in use. */
  maxItems?: number
}

/** Something that follows one record, across the objects that stand for it. */
export interface Follower {
  /** The record changed, left the store, or came back as another entry. */
  follow(entry: Entry): void
  /** It does not keep the record from being evicted. */
  isWeak?: boolean
  /** The clone that it follows for, if any. */
  draft?: Draft
}

/** Ranks follow an object's key order, as the memory adapter's ties do: whole numbers, then the rest. */
const OTHER_RANKS = 2 ** 32
const TEMP_RANKS = 2 ** 40

/** The `__key` of each record whose id does not give it: one that has changed its id, or took such a record's. */
const fixedKeys = new WeakMap<Entry, string>()

/** A key that stays the same for a record's whole life, whatever becomes of its id. */
export const lifelongKeyOf = (entry: Entry): string => entry.tempId ?? fixedKeys.get(entry) ?? entry.storeKey

const withoutDefaults = ({ data, defaulted }: Entry) => pick(data, (field) => !defaulted?.has(field))

/** The items and temps of one store. */
export class Records implements EntryOwner {
  readonly options: RecordOptions
  readonly identity: Identity
  readonly intake: Intake
  readonly log = new ChangeLog()
  /** Reading these tracks single keys. `get` tracks nothing. */
  readonly items = shallowReactive(new Map<string, Entry>())
  readonly temps = shallowReactive(new Map<string, Entry>())
  readonly rawItems = toRaw(this.items)
  readonly rawTemps = toRaw(this.temps)
  /** Each is triggered when a record of its table changes, comes or goes. */
  readonly signals = { items: shallowRef(), temps: shallowRef() }
  /** Hidden records, and saved ones by the temp id they had. */
  private readonly others = new Map<string, Entry>()
  readonly followers = new Map<string, Set<Follower>>()
  /** Hears of each record that is stored, changed or read. */
  onUse?: (entry: Entry) => void
  /** Wraps the making of an instance from a plain row. */
  aroundHydrate = (build: () => Entry): Entry => build()
  private storedCount = 0
  /** The keys that records have moved away from, and still have as their `__key`. */
  private readonly vacatedKeys = new Set<string>()

  constructor(options: RecordOptions) {
    const intake = new Intake(this, options.tempIdField ?? '__tempId')
    const identity = new Identity(options.idField, (row) =>
      intake.hasModel ? intake.build(row).data : undefined,
    )
    this.intake = intake
    this.identity = identity
    this.options = {
      ...options,
      get idField() {
        return identity.field
      },
    }
  }

  get idField(): string {
    return this.identity.field
  }

  get(key: string): Entry | undefined {
    return this.rawItems.get(key) ?? this.rawTemps.get(key) ?? this.others.get(key)
  }

  /** The entry that shows under a key. The running computed follows it. */
  lookUp(key: string): Entry | undefined {
    const entry = this.items.get(key) ?? this.temps.get(key) ?? this.others.get(key)
    // Found by its old temp id, it is followed under its id.
    if (entry && entry.key !== key) this.items.get(entry.key)
    return entry?.life === 'hidden' ? undefined : entry
  }

  /** The entry of an instance of this store. */
  own(value: unknown): Entry | undefined {
    const entry = entryOf(value)
    return entry?.owner === this ? entry : undefined
  }

  /** The key of an id, an instance or a plain row. */
  keyOf(value: unknown): string | undefined {
    const entry = this.own(value)
    if (entry) return entry.storeKey
    const isRow = isStruct(value) ? !hasOwnText(value) : entryOf(value)
    if (!isRow || !isObject(value)) return value == null ? undefined : keyOfId(value)
    this.identity.learn(value)
    const id = value[this.idField] ?? value[this.options.tempIdField ?? '__tempId']
    return id == null ? this.keyOfObjectId(value) : keyOfId(id)
  }

  /** An object with no id is either a new row or itself an id. It is an id if a record has it. */
  private keyOfObjectId(value: AnyData): string | undefined {
    const [first] = this.rawItems.values()
    if (!isStruct(first?.id)) return undefined
    const key = keyOfId(value)
    return this.get(key) ? key : undefined
  }

  /** The entry whose record is to be handed out, made an instance if it was plain. */
  use(entry: Entry): Entry {
    this.onUse?.(entry)
    return this.hydrate(entry)
  }

  hydrate(plain: Entry): Entry {
    if (!plain.isPlain) return plain
    if (!plain.isStored) return this.get(plain.key) ?? this.intake.build(plain.data)
    const entry = this.aroundHydrate(() => this.intake.build(confirmedOf(plain)))
    if (plain.tempId) entry.tempId = plain.tempId
    if (plain.route) entry.route = plain.route
    const unsaved = unsavedOf(plain)
    this.store(entry, plain.key, plain.rank)
    if (plain.base) addUnsaved(entry, unsaved)
    return entry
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
    const number = +key >>> 0
    entry.rank =
      rank ?? (`${number}` === key ? number : ++this.storedCount + (entry.isTemp ? TEMP_RANKS : OTHER_RANKS))
    if (this.others.size) this.others.delete(key)
    if (entry.tempId && !entry.isTemp) {
      this.others.set(entry.tempId, entry)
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

  /** Gives a record its first id, or another one. It stays the same object. */
  identify(entry: Entry, id: unknown): void {
    const key = keyOfId(id)
    const followers = this.followers.get(entry.key)
    if (followers) {
      this.followers.delete(entry.key)
      this.followers.set(key, new Set([...followers, ...(this.followers.get(key) ?? [])]))
    }
    const wasHidden = entry.life === 'hidden'
    if (entry.key && entry.key !== key && !entry.isTemp) this.vacate(entry)
    this.store(entry, key)
    confirm(entry, { [this.idField]: id })
    if (wasHidden) this.setHidden(entry, true)
  }

  private vacate(entry: Entry) {
    fixedKeys.set(entry, lifelongKeyOf(entry))
    this.vacatedKeys.add(entry.key)
    if (this.get(entry.key) !== entry) return
    this.others.delete(entry.key)
    this.items.delete(entry.key)
  }

  /** Stores a row or an instance, or merges it into the record that has its id. */
  add(data: unknown, key = isObject(data) ? this.keyOf(data) : undefined): Entry {
    const own = this.own(data)
    own?.noteKept()
    if (own?.isStored) return this.takeOwnId(own)
    const known = key !== undefined && this.get(key)
    if (known) return this.mergeLocally(known, own ? withoutDefaults(own) : (data as AnyData))
    if (own && !own.key) own.noteMadeByApp()
    const entry = own ?? this.intake.withoutCycles(key, data as AnyData, (row) => this.intake.build(row))
    // A Model may store related records while it runs, and through them this one.
    const { storeKey } = entry
    const meanwhile = this.get(storeKey)
    return meanwhile ? this.mergeLocally(meanwhile, data as AnyData) : this.store(entry, storeKey)
  }

  /** Moves a temp to the items if the app has given it an id that is free. */
  private takeOwnId(entry: Entry): Entry {
    const id = entry.data[this.idField]
    if (entry.isTemp && id != null && !this.get(keyOfId(id))) {
      entry.noteMadeByApp()
      this.identify(entry, id)
    }
    return entry
  }

  /** Merges what the app says, as opposed to the server. */
  mergeLocally(known: Entry, row: AnyData, replace = false): Entry {
    const entry = this.hydrate(known)
    if (this.merge(entry, row, replace)) entry.confirmedAt = 0
    return entry
  }

  /** Lays a row over the confirmed record. Tells whether it held anything new. */
  merge(entry: Entry, row: AnyData, replace = false): boolean {
    const confirmed = confirmedOf(entry)
    const fields = this.intake.withoutCycles(entry.key, row, (fields) =>
      this.intake.convert(entry, fields, replace ? {} : confirmed),
    )
    const merged = replace ? { ...mapValues(confirmed, () => undefined), ...fields } : fields
    // `1` and `'1'` are one id, and it keeps the type that it came with.
    if (!entry.isTemp) delete merged[this.idField]
    return confirm(entry, merged)
  }

  /** Takes fields out of the confirmed record. Each goes back to its Model's default, or else to the given blank. */
  forget(entry: Entry, blanks: AnyData): void {
    if (isEmpty(blanks)) return
    const rest = pick(confirmedOf(entry), (field) => !hasOwn(blanks, field))
    const defaults = this.intake.hasModel ? this.intake.rebuild(rest).data : {}
    confirm(
      entry,
      mapValues(blanks, (blank, field) => (hasOwn(defaults, field) ? copy(defaults[field]) : blank)),
    )
  }

  drop(entry: Entry, life: 'unstored' | 'removed' = 'unstored'): void {
    if (!entry.isStored) return
    entry.moveTo(life)
    this.others.delete(entry.key)
    if (entry.tempId) this.others.delete(entry.tempId)
    this.tableOf(entry).delete(entry.key)
    this.touch(entry)
  }

  /** An instance of a row that the server has since removed. */
  buildRemoved(row: AnyData): Entry {
    const entry = this.intake.build(row)
    entry.moveTo('removed')
    return entry
  }

  setHidden(entry: Entry, isHidden: boolean): void {
    if (!entry.isStored || (entry.life === 'hidden') === isHidden) return
    if (!isHidden) return void this.store(entry, entry.key, entry.rank)
    entry.moveTo('hidden')
    this.others.set(entry.key, entry)
    this.tableOf(entry).delete(entry.key)
    this.touch(entry)
  }

  /** The items, with those that an eager remove hides. */
  confirmedItems(): Entry[] {
    const hidden = [...this.others].filter(([key, entry]) => entry.key === key && !entry.isTemp)
    return [...this.rawItems.values(), ...hidden.map(([, entry]) => entry)]
  }

  follow(key: string, follower: Follower): void {
    cached(this.followers, key, () => new Set<Follower>()).add(follower)
  }

  unfollow(key: string, follower: Follower): void {
    this.followers.get(key)?.delete(follower)
    if (!this.followers.get(key)?.size) this.followers.delete(key)
  }

  /** Whether a clone depends on the record. */
  isFollowed(key: string): boolean {
    return [...(this.followers.get(key) ?? [])].some(({ isWeak }) => !isWeak)
  }

  /** Empties the store. After `expire`, what it held can never be saved or stored again. */
  clear(expire = false): void {
    const entries = [...this.rawItems.values(), ...this.rawTemps.values(), ...this.others.values()]
    for (const entry of entries) entry.moveTo(expire ? 'expired' : 'unstored')
    for (const table of [this.others, this.items, this.temps]) table.clear()
    for (const entry of entries) this.notify(entry)
    this.log.reset()
    if (entries.length) Object.values(this.signals).forEach(triggerRef)
  }

  touch(entry: Entry, isVisible = true): void {
    this.log.push(entry)
    this.onUse?.(entry)
    this.notify(entry)
    if (isVisible) triggerRef(entry.isTemp ? this.signals.temps : this.signals.items)
  }

  private notify(entry: Entry) {
    if (this.followers.size) this.followers.get(entry.key)?.forEach((follower) => follower.follow(entry))
  }

  private tableOf(entry: Entry) {
    return entry.isTemp ? this.temps : this.items
  }
}
