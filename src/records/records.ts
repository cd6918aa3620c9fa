/** Takes rows and instances into a store: finds the record that each one names, and adds it or merges into it. */
import { keyOfId } from '../query/key.js'
import type { QueryOptions } from '../query/parse.js'
import { copy } from '../support/copy.js'
import { hasOwn, isEmpty, isObject, mapValues, pick } from '../support/objects.js'
import type { AnyData } from '../support/types.js'
import { hasOwnText, isStruct } from '../support/value-kinds.js'
import { withoutDefaults } from './defaults.js'
import { entryOf, type Entry, type EntryOwner } from './entry.js'
import { EntryTable } from './entry-table.js'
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

/** The items and temps of one store. */
export class Records extends EntryTable implements EntryOwner {
  readonly options: RecordOptions
  readonly identity: Identity
  readonly intake: Intake
  /** Wraps the making of an instance from a plain row. */
  aroundHydrate = (build: () => Entry): Entry => build()

  constructor(options: RecordOptions) {
    super()
    const intake = new Intake(this, options.tempIdField ?? '__tempId')
    const identity = new Identity(options.idField, {
      runModel: (row) => (intake.hasModel ? intake.build(row).data : undefined),
      hasItems: () => this.rawItems.size > 0,
      onSwitch: () => this.renameIds(),
    })
    this.intake = intake
    this.identity = identity
    this.options = {
      ...options,
      get idField() {
        return identity.field
      },
    }
  }

  /** Before any row had shown the id's name, a create that was answered with a bare id stored it as `id`. */
  private renameIds() {
    for (const entry of this.confirmedItems()) {
      const { id } = confirmedOf(entry)
      confirm(entry, entry.hasHadWrite ? { _id: id, id: undefined } : { _id: id })
    }
  }

  get idField(): string {
    return this.identity.field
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

  /** Gives a record its first id, or another one. It stays the same object. */
  identify(entry: Entry, id: unknown): void {
    const wasHidden = entry.life === 'hidden'
    this.move(entry, keyOfId(id))
    confirm(entry, { [this.idField]: id })
    if (wasHidden) this.setHidden(entry, true)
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
    if (!entry.isTemp) merged[this.idField] = confirmed[this.idField]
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

  /** An instance of a row that the server has since removed. */
  buildRemoved(row: AnyData): Entry {
    const entry = this.intake.build(row)
    entry.moveTo('removed')
    return entry
  }
}
