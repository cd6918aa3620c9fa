/** A record's bookkeeping, kept outside its data: its key, its layers, and the object that users get for it. */
import { toRaw } from 'vue'
import { keyOfId } from '../query/key.js'
import { snapshot } from '../support/copy.js'
import { isObject } from '../support/objects.js'
import type { AnyData } from '../support/types.js'
import { STATE } from '../support/value-kinds.js'
import type { Identity } from './identity.js'
import {
  createRecordProxy,
  onDefine,
  onDelete,
  onGet,
  onSet,
  writeField,
  type ProxyOwner,
} from './record-proxy.js'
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
  /** Announces that a stored record is about to change. */
  expectChange?(entry: Entry): void
  /** Announces that a stored record has changed, in what it shows or only beneath that. */
  touch(entry: Entry, isVisible?: boolean): void
}

export interface BroughtFields {
  request: string
  fields: string[]
}

export class Entry extends RecordStatus implements ProxyOwner {
  /** The id as a string, or the temp id. Empty until stored. */
  key = ''
  /** Breaks ties in a sort. */
  rank = 0
  /** The clock when the server last confirmed it. 0 if we cannot vouch for it. */
  confirmedAt = 0
  proxy: AnyData | undefined
  /** Which fields the latest reads have brought for it. Records that came alike share one list. */
  broughtBy: readonly BroughtFields[] | undefined
  // Most records never have these, so they take no room until they do.
  declare tempId?: string
  /** The confirmed record, while what shows differs from it. */
  declare base?: AnyData
  declare pendingWrites?: PendingWrite[]
  /** The values for the placeholders in the service's path under which it was last fetched or written. */
  declare route?: AnyData
  /** The fields that it keeps though the latest event or answer lacked them. */
  declare omittedFields?: string[]
  // Until it is stored: see defaults.ts.
  declare defaulted?: Set<string>
  declare classFields?: Set<string>

  constructor(
    public owner: EntryOwner,
    /** What shows. Reading it here goes through no proxy. */
    readonly data: AnyData,
  ) {
    super()
  }

  /** The one object that users get for this record. It is made when it is first handed out. */
  get record(): AnyData {
    return (this.proxy ??= createRecordProxy(this))
  }

  get id(): unknown {
    return this.isTemp ? undefined : (this.base ?? this.data)[this.owner.idField]
  }

  get isTemp(): boolean {
    return this.key ? this.key === this.tempId : this.data[this.owner.idField] == null
  }

  /** The key under which it is stored, or would be. */
  get storeKey(): string {
    if (this.key) return this.key
    return this.isTemp ? (this.tempId ??= newTempId()) : keyOfId(this.id)
  }

  /** Changes a field on the library's behalf: Vue hears of it, but it is no direct edit. */
  write(field: string, value: unknown): void {
    if (this.isStored) this.owner.expectChange?.(this)
    writeField(this, field, value)
  }

  /** Keeps the confirmed record apart before the app changes what shows, which makes the change an unsaved edit. */
  applyDirectEdit(change: () => boolean): boolean {
    // A record that was never stored has nothing confirmed. One that has left can still be edited and saved.
    if (!this.key) return change()
    this.base ??= snapshot(this.data)
    if (this.isStored) this.owner.expectChange?.(this)
    const isDone = change()
    if (this.isStored) this.owner.touch(this)
    return isDone
  }

  // The traps of the record's proxies: see record-proxy.ts.

  get(target: AnyData, key: string | symbol, receiver: unknown): unknown {
    return onGet(this, target, key, receiver)
  }

  set(target: AnyData, key: string, value: unknown, receiver: object): boolean {
    return onSet(this, target, key, value, receiver)
  }

  defineProperty(target: AnyData, key: string, member: PropertyDescriptor): boolean {
    return onDefine(this, target, key, member)
  }

  deleteProperty(target: AnyData, key: string | symbol): boolean {
    return onDelete(this, target, key)
  }
}

/** Random, so that temps from a server render, from storage and from this tab never collide. */
const newTempId = () => `temp-${Date.now().toString(36)}-${Math.random().toString(36).slice(2)}`

export const entryOf = (value: unknown): Entry | undefined =>
  isObject(value) ? (toRaw(value) as { [STATE]?: Entry })[STATE] : undefined
