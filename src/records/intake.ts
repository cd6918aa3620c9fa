import { copy, warnOfProtoKey } from '../support/copy.js'
import { fail, warn } from '../support/diagnostics.js'
import { equal } from '../support/equal.js'
import { hasOwn, isObject, own, pick, setField } from '../support/objects.js'
import type { Memo } from '../support/tree-walk.js'
import type { AnyData } from '../support/types.js'
import { isBehaviour, isContainer } from '../support/value-kinds.js'
import { unrefReal } from '../support/vue-flags.js'
import { quietly, untracked } from '../support/vue-internals.js'
import { noteDefault } from './defaults.js'
import { Entry, entryOf, type EntryOwner } from './entry.js'
import { revisiting } from './revisit.js'

/** A Model's conversions and defaults. It changes the record, or returns another to copy from. */
export type Setup = (record: AnyData) => unknown

/** Never taken from a row. A spread or serialized instance may bring these flags along. */
const RESERVED_FIELDS = [
  '__proto__',
  '__key',
  '__tempId',
  '__isTemp',
  '__isClone',
  '__isStoreInstance',
  '__isServiceInstance',
]

let runningModels = 0

/** Whether the caller is a Model, which runs again on each change and each clone of a record. */
export const isInModel = (): boolean => runningModels > 0

export function checkRow(row: unknown): asserts row is AnyData {
  if (isObject(row) && !Array.isArray(row)) return
  fail(`A record must be an object, such as { id: 1 }, not ${Array.isArray(row) ? 'an array' : String(row)}.`)
}

/** The one way in: turns rows from anywhere into instances, and into converted changes to instances. */
export class Intake {
  /** Holds the methods and flags of this store's instances. */
  prototype: object = {}
  setups: Setup[] = []
  /** Makes an instance in place of `create`, so that a class's constructor runs. */
  construct?: (row: AnyData) => object
  private readonly reserved: Set<string>
  private readonly inProgress = new Set<string>()
  private readonly warnedOf = new Set<string>()

  constructor(
    private readonly owner: EntryOwner,
    tempIdField: string,
  ) {
    this.reserved = new Set([tempIdField, ...RESERVED_FIELDS])
  }

  get hasModel(): boolean {
    return this.setups.length > 0 || !!this.construct
  }

  /** A row met again inside itself (user, posts, user) comes in without what it embeds. */
  withoutCycles<T>(key: string | undefined, row: AnyData, take: (row: AnyData) => T): T {
    if (!this.hasModel || !key) return take(row)
    if (this.inProgress.has(key)) return take(pick(row, (_, value) => !isContainer(value)))
    this.inProgress.add(key)
    try {
      return take(row)
    } finally {
      this.inProgress.delete(key)
    }
  }

  /** An instance that is not stored. */
  build(row: unknown): Entry {
    return this.construct ? untracked(() => entryOf(this.construct!(row as AnyData))!) : this.create(row)
  }

  /** An instance of a record that the Model has met before, with some new fields. */
  rebuild(current: AnyData, fields: AnyData = {}): Entry {
    return revisiting(current, fields, () => this.build({ ...current, ...fields }))
  }

  create(row: unknown, prototype = this.prototype, setups = this.setups): Entry {
    const entry = this.createPlain(row, prototype)
    if (!setups.length) return entry
    runningModels++
    try {
      quietly(() => setups.forEach((setup) => copyMembers(entry.record, setup(entry.record))))
    } finally {
      runningModels--
    }
    for (const field in entry.data) {
      if (own(row as AnyData, field) === undefined) noteDefault(entry, field)
    }
    return entry
  }

  createPlain(row: unknown, prototype: object = Object.prototype): Entry {
    return new Entry(this.owner, this.copyFields(row, Object.create(prototype)))
  }

  /**
   * The fields of a row as they belong in a record that now holds `current`. The Model sees the two
   * together, so that its defaults fill only what both lack and its derived fields follow.
   */
  convert(entry: Entry, row: AnyData, current: AnyData): AnyData {
    const fields = this.copyFields(row, {})
    if (!this.hasModel) return fields

    const { data } = this.rebuild(current, fields)
    let unchanged: AnyData | undefined
    for (const field of Object.keys(data)) {
      if (hasOwn(fields, field) || equal(data[field], own(current, field))) continue
      // A field that the Model changes on every pass is a conversion of the old value, not news.
      unchanged ??= this.rebuild(current).data
      if (!hasOwn(current, field) || equal(unchanged[field], current[field])) fields[field] = data[field]
    }
    for (const field of Object.keys(row)) {
      if (fields[field] === undefined) continue
      const descriptor = Object.getOwnPropertyDescriptor(data, field)
      if (descriptor?.enumerable) fields[field] = data[field]
      else {
        delete fields[field]
        if (descriptor?.writable && !isBehaviour(descriptor.value)) setHidden(entry, field, descriptor)
      }
    }
    // What the Model has touched reports its edits to that passing instance, so the record needs its own.
    return copy(fields)
  }

  isReserved(field: string): boolean {
    return this.reserved.has(field)
  }

  private copyFields(row: unknown, target: AnyData): AnyData {
    checkRow(row)
    const source = entryOf(row)?.data ?? row
    this.owner.identity.learn(source)
    const memo: Memo = {}
    for (const field of Object.keys(source)) {
      const isTaken = this.reserved.has(field) || field in this.prototype
      if (!isTaken) target[field] = copy(unrefReal(source[field]), memo)
      else {
        if (!this.reserved.has(field)) setField(target, field, copy(source[field]))
        if (process.env.NODE_ENV !== 'production') warnOfName(field, target, this.warnedOf)
      }
    }
    return target
  }
}

function warnOfName(field: string, target: AnyData, warnedOf: Set<string>) {
  if (warnedOf.has(field) || (!hasOwn(target, field) && field !== '__proto__')) return
  warnedOf.add(field)
  if (field === '__proto__') return warnOfProtoKey()
  warn(
    `A record's field "${field}" hides the instance member of that name. The data is kept; ` +
      "use the store's actions on that record, or rename the field.",
  )
}

/** Updates a non-enumerable member, such as an embedded record that lives in its own store. */
function setHidden(entry: Entry, field: string, descriptor: PropertyDescriptor) {
  if (!hasOwn(entry.data, field))
    Object.defineProperty(entry.data, field, { ...descriptor, value: undefined })
  entry.write(field, descriptor.value)
}

/** Makes a record equal to what its Model returned, where that is another object. */
function copyMembers(record: AnyData, result: unknown) {
  if (result === record || !isObject(result) || entryOf(result) === entryOf(record)) return
  const members = Object.getOwnPropertyDescriptors(result)
  for (const field of Object.keys(record)) if (!hasOwn(members, field)) delete record[field]
  Object.defineProperties(record, members)
}
