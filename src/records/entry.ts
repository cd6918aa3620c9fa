import { isReactive, reactive, toRaw } from 'vue'
import type { AnyData } from '../support/types.js'
import { cached, copy, hasOwn, isContainer, isObject, STATE } from '../support/values.js'

/** A write in flight, as it lies over the confirmed record. */
export interface Overlay {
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
  /** Announces that a stored record has changed. */
  touch(entry: Entry): void
}

/** In the store, or hidden by an eager remove. */
export const STORED = 1
export const HIDDEN = 2
/** Put into state from outside, and no instance yet. */
export const PLAIN = 4
/** Made by the app with an id, so the server may have none of its fields. */
export const UNSENT = 8
/** The server has removed it. */
export const REMOVED = 16
/** It was stored for a user who has left. */
export const EXPIRED = 32
/** Made by a class, whose fields are defined after the data. */
export const HAS_FIELDS = 64
/** We have had an event or an answer to a write for it. */
export const HEARD = 128
/** We know of a write after its creation. */
export const REWRITTEN = 256
const WRITING = 512

/** The thin proxy of each nested object, and of each such proxy, so that none is wrapped twice. */
const thinProxies = new WeakMap<object, object>()

/**
 * A record's bookkeeping, kept outside its data. It is also the handler of a thin proxy under Vue's
 * reactive one, which is how direct edits are noticed. Neither proxy exists until the record is handed out.
 */
export class Entry implements ProxyHandler<AnyData> {
  /** The id as a string, or the temp id. Empty until stored. */
  key = ''
  /** Breaks ties in a sort. */
  rank = 0
  flags = 0
  /** The clock when the server last confirmed it. 0 if we cannot vouch for it. */
  confirmedAt = 0
  proxy: AnyData | undefined
  // Most records never have these, so they take no room until they do.
  declare tempId?: string
  /** The confirmed record, while what shows differs from it. */
  declare base?: AnyData
  declare overlays?: Overlay[]

  constructor(
    readonly owner: EntryOwner,
    /** What shows. Reading it here goes through no proxy. */
    readonly data: AnyData,
  ) {}

  /** The one object that users get for this record. */
  get record(): AnyData {
    return (this.proxy ??= reactive(new Proxy(this.data, this)))
  }

  get id(): unknown {
    return this.isTemp ? undefined : (this.base ?? this.data)[this.owner.idField]
  }

  get isTemp(): boolean {
    return this.key ? this.key === this.tempId : this.data[this.owner.idField] == null
  }

  /** The key under which it is stored, or would be. */
  get storeKey(): string {
    return this.key || (this.isTemp ? (this.tempId ??= newTempId()) : String(this.id))
  }

  is(flag: number): boolean {
    return !!(this.flags & flag)
  }

  /** Changes a field on the library's behalf: Vue hears of it, but it is no direct edit. */
  write(field: string, value: unknown): void {
    const target = this.proxy ?? this.data
    this.flags |= WRITING
    try {
      if (value === undefined) delete target[field]
      else setField(target, field, value)
    } finally {
      this.flags &= ~WRITING
    }
  }

  get(target: AnyData, key: string | symbol, receiver: unknown): unknown {
    if (key === STATE) return target === this.data ? this : undefined
    const value = Reflect.get(target, key, receiver)
    if (!isContainer(value) || isReactive(value) || !Object.isExtensible(value)) return value
    // Getters and hidden members hold no data.
    if (!Object.prototype.propertyIsEnumerable.call(target, key)) return value
    return cached(thinProxies, value, () => {
      const proxy = new Proxy(value, this)
      thinProxies.set(proxy, proxy)
      return proxy
    })
  }

  /** Assignments end here too. */
  defineProperty(target: AnyData, key: string | symbol, descriptor: PropertyDescriptor): boolean {
    const isClassField = this.is(HAS_FIELDS) && target === this.data && descriptor.enumerable
    // Neither a default nor a bare declaration may wipe the data.
    if (isClassField && 'value' in descriptor && (hasOwn(target, key) || descriptor.value === undefined))
      return true
    return this.edit(() => Reflect.defineProperty(target, key, descriptor))
  }

  deleteProperty(target: AnyData, key: string | symbol): boolean {
    return this.edit(() => Reflect.deleteProperty(target, key))
  }

  private edit(apply: () => boolean): boolean {
    const isDirect = this.is(STORED) && !this.is(WRITING)
    // A synchronous watcher may edit the record before `write` returns.
    this.flags &= ~WRITING
    if (isDirect) this.base ??= snapshot(this.data)
    const isDone = apply()
    if (isDirect) this.owner.touch(this)
    return isDone
  }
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
