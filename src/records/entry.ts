import { isReactive, reactive, toRaw } from 'vue'
import { keyOfId } from '../query/key.js'
import type { AnyData } from '../support/types.js'
import { cached, copy, hasOwn, isContainer, isField, isObject, keepRaw, STATE } from '../support/values.js'
import { hasFlagFields, isRealRef, rawOf, showFlagFields } from '../support/vue-flags.js'
import { isComputedRef, isFlagName, RAW_FLAG, REF_FLAG } from '../support/vue-internals.js'
import type { Identity } from './identity.js'
import { RecordStatus } from './status.js'

/** A write in flight, as it lies over the confirmed record. */
export interface PendingWrite {
  /** The fields that it sends. */
  sent: AnyData
  /** The fields that show until it settles. */
  shows: AnyData
  /** The unsaved edits that it took along, which return if it fails. */
  carried: AnyData
  /** An eager remove. */
  hides?: boolean
}

export interface EntryOwner {
  readonly idField: string
  readonly identity: Identity
  /** Announces that a stored record has changed, in what it shows or only beneath that. */
  touch(entry: Entry, isVisible?: boolean): void
}

/** The thin proxy of each nested object, and of each such proxy, so that none is wrapped twice. */
const thinProxies = new WeakMap<object, object>()
/** The entries that the library itself is changing just now. */
const beingWritten = new Set<Entry>()
/** Reads the entry that a thin proxy reports to. */
const HOLDER = Symbol()
const SEARCHES = /* @__PURE__ */ new Set<unknown>([[].includes, [].indexOf, [].lastIndexOf])

/**
 * A record's bookkeeping, kept outside its data. It is also the handler of a thin proxy under Vue's
 * reactive one, which is how direct edits are noticed. Neither proxy exists until the record is handed out.
 */
export class Entry extends RecordStatus implements ProxyHandler<AnyData> {
  /** The id as a string, or the temp id. Empty until stored. */
  key = ''
  /** Breaks ties in a sort. */
  rank = 0
  /** The clock when the server last confirmed it. 0 if we cannot vouch for it. */
  confirmedAt = 0
  proxy: AnyData | undefined
  // Most records never have these, so they take no room until they do.
  declare tempId?: string
  /** The confirmed record, while what shows differs from it. */
  declare base?: AnyData
  declare pendingWrites?: PendingWrite[]
  /** The values for the placeholders in the service's path under which it was last fetched or written. */
  declare route?: AnyData
  /** The fields that it keeps though the latest event or answer lacked them. */
  declare omittedFields?: string[]
  /** Until it is stored: the fields that only its Model's defaults have filled. */
  declare defaulted?: Set<string>
  /** Until it is stored, if a class made it: the fields that the class is about to set. */
  declare classFields?: Set<string>

  constructor(
    public owner: EntryOwner,
    /** What shows. Reading it here goes through no proxy. */
    readonly data: AnyData,
  ) {
    super()
  }

  /** The one object that users get for this record. */
  get record(): AnyData {
    if (this.proxy) return this.proxy
    const thin = new Proxy(this.data, this)
    this.proxy = reactive(thin)
    if (hasFlagFields(this.data)) this.proxy = showFlagFields(this.proxy, thin, [REF_FLAG, RAW_FLAG])
    return this.proxy
  }

  get id(): unknown {
    return this.isTemp ? undefined : (this.base ?? this.data)[this.owner.idField]
  }

  get isTemp(): boolean {
    return this.key ? this.key === this.tempId : this.data[this.owner.idField] == null
  }

  /** The key under which it is stored, or would be. */
  get storeKey(): string {
    return this.key || (this.isTemp ? (this.tempId ??= newTempId()) : keyOfId(this.id))
  }

  /** Changes a field on the library's behalf: Vue hears of it, but it is no direct edit. */
  write(field: string, value: unknown): void {
    const target = this.proxy ?? this.data
    // Vue would assign a value's `__v_raw` in place of the value, unless a thin proxy hides it.
    if (this.proxy && isContainer(value) && hasOwn(value, RAW_FLAG)) value = new Proxy(value, this)
    beingWritten.add(this)
    try {
      if (value === undefined) delete target[field]
      else setField(target, field, value)
    } finally {
      beingWritten.delete(this)
    }
  }

  noteDefault(field: string): void {
    this.defaulted ??= new Set()
    this.defaulted.add(field)
  }

  get(target: AnyData, key: string | symbol, receiver: unknown): unknown {
    if (key === STATE) return target === this.data ? this : undefined
    if (key === HOLDER) return this
    if (isFlagName(key) && isField(target, key)) return undefined
    const value = Reflect.get(target, key, receiver)
    if (typeof value === 'function') return SEARCHES.has(value) ? searchAmongProxies(value) : value
    if (!isContainer(value)) return keepRaw(value)
    if (isReallyReactive(value) || !Object.isExtensible(value)) return value
    // Getters and hidden members hold no data.
    return Object.prototype.propertyIsEnumerable.call(target, key) ? this.watch(value) : value
  }

  /** Assignments end here too. They come with a value alone, or as an enumerable member if they add one. */
  defineProperty(target: AnyData, key: string, member: PropertyDescriptor): boolean {
    const define = () => this.edit(() => Reflect.defineProperty(target, key, member))
    if (beingWritten.has(this)) return define()

    if (target !== this.data) {
      this.forgetNestedDefaults()
    } else if (this.isClassField(key, member)) {
      // Neither a default nor a bare declaration may wipe the data.
      if (hasOwn(target, key) || member.value === undefined) return true
      this.noteDefault(key)
    } else {
      this.defaulted?.delete(key)
    }

    // It is no data, so a clone keeps the one that the Model has made for it.
    if (target === this.data && isBehaviour(member.value)) member.enumerable = false

    // Like Vue, we take an assignment of the same value for none. A deep watcher may make one each time it runs.
    const isAssignment = 'value' in member && Object.keys(member).length === 1
    if (isAssignment && hasOwn(target, key) && Object.is(this.get(target, key, target), member.value))
      return true

    const isData = member.enumerable ?? !member.configurable
    if (isData && isContainer(member.value)) {
      // An edit to an object that two records share would reach the views of only one.
      if (this.isHeldElsewhere(member.value)) member.value = copy(member.value)
      this.watch(rawOf(member.value))
    }
    return define()
  }

  deleteProperty(target: AnyData, key: string | symbol): boolean {
    return this.edit(() => Reflect.deleteProperty(target, key))
  }

  private watch(nested: object): object {
    return cached(thinProxies, nested, () => {
      const thin = new Proxy(nested, this)
      const shown = hasFlagFields(nested) ? showFlagFields(reactive(thin), thin, [REF_FLAG]) : thin
      thinProxies.set(thin, shown).set(shown, shown)
      return shown
    })
  }

  private isHeldElsewhere(root: AnyData): boolean {
    const objects = new Set([root])
    for (const value of objects) {
      const holder = (thinProxies.get(rawOf(value)) as { [HOLDER]: Entry } | undefined)?.[HOLDER]
      if (holder === this) continue
      if (holder || isReallyReactive(value)) return true
      for (const child of Object.values(value)) if (isContainer(child)) objects.add(child)
    }
    return false
  }

  private isClassField(field: string, member: PropertyDescriptor): boolean {
    if (!this.classFields || !('value' in member)) return false
    return this.classFields.delete(field) || (!!member.enumerable && hasOwn(this.data, field))
  }

  /** A nested edit does not say which field it is in, so none that could hold it counts as a default. */
  private forgetNestedDefaults() {
    for (const field of this.defaulted ?? []) if (isObject(this.data[field])) this.defaulted!.delete(field)
  }

  private edit(apply: () => boolean): boolean {
    // One that has left the store can still be edited and saved.
    const isDirect = !!this.key && !beingWritten.has(this)
    // A synchronous watcher may edit the record before `write` returns.
    beingWritten.delete(this)
    if (isDirect) this.base ??= snapshot(this.data)
    const isDone = apply()
    if (isDirect && this.isStored) this.owner.touch(this)
    return isDone
  }
}

const isReallyReactive = (value: object) => isReactive(value) && !hasFlagFields(value)

/** Whether a value is a function or a computed. */
export const isBehaviour = (value: unknown): boolean =>
  typeof value === 'function' || (isRealRef(value) && isComputedRef(value))

/** An array shows its objects through thin proxies, so it has to be searched for those. */
const searchAmongProxies = (search: CallableFunction) =>
  function (this: unknown[], item: object, ...rest: unknown[]) {
    // Reading the items gives each its proxy.
    const items = [...this]
    return Reflect.apply(search, items, [thinProxies.get(item) ?? item, ...rest])
  }

/** Sets a field even where a getter of that name is in the way. */
export function setField(target: AnyData, field: string, value: unknown): void {
  if (!Reflect.set(target, field, value)) defineField(target, field, value)
}

export function defineField(target: object, field: string, value: unknown): void {
  Object.defineProperty(target, field, { value, writable: true, enumerable: true, configurable: true })
}

/** A plain deep copy of a record's data. */
export const snapshot = (data: AnyData): AnyData => copy({ ...data })

/** Random, so that temps from a server render, from storage and from this tab never collide. */
const newTempId = () => `temp-${Date.now().toString(36)}-${Math.random().toString(36).slice(2)}`

export const entryOf = (value: unknown): Entry | undefined =>
  isObject(value) ? (toRaw(value) as { [STATE]?: Entry })[STATE] : undefined
