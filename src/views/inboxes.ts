/**
 * Delivers each change to the views that it may concern, and wakes no other. A view's inbox is filed under the slots
 * of its filter. A task that moves from project 3 to project 7 reaches the inboxes under those two values.
 */
import { shallowRef, triggerRef } from 'vue'
import { lowerBound } from '../query/order.js'
import { ANYWHERE, keysOfValue, positionOf, readerOf, type RangeSlot, type Slot } from '../query/slots.js'
import { KEPT_CHANGES, type ChangeRouter } from '../records/change-log.js'
import type { Entry } from '../records/entry.js'
import { cached } from '../support/objects.js'
import { isWatched } from '../support/vue-internals.js'

/** This many inboxes may be filed before those that no effect watches are first taken out. */
const IDLE_INBOXES = 256

function isStoredField(row: object, name: string): boolean {
  const member = Object.getOwnPropertyDescriptor(row, name)
  return !!member?.enumerable && 'value' in member
}

/** It does not refer to its view, so a view that nobody reads can be collected. */
export class Inbox {
  readonly signal = shallowRef()
  changed: Entry[] = []
  /** Absent while it is not filed. */
  slots?: Slot[]
}

/** The inboxes that are filed under one field. */
class FieldInboxes {
  readonly read: ReturnType<typeof readerOf>
  readonly byKey = new Map<unknown, Set<Inbox>>()
  private readonly byRange = new Map<RangeSlot, Inbox>()
  /** The ranges by their low end, each with the highest end so far. */
  private sorted: { slot: RangeSlot; reach: number }[] = []
  /** The ranges that have come since. A sorted one may also have left since. */
  private readonly unsorted = new Set<RangeSlot>()

  constructor(field: string) {
    const read = readerOf(field)
    const [name] = field.split('.')
    // What a getter gives may have changed at any time.
    this.read = (row) => (name in row && !isStoredField(row, name) ? ANYWHERE : read(row))
  }

  get isEmpty(): boolean {
    return !this.byKey.size && !this.byRange.size
  }

  add(slot: Slot, inbox: Inbox): void {
    if ('key' in slot) cached(this.byKey, slot.key, () => new Set<Inbox>()).add(inbox)
    else {
      this.byRange.set(slot, inbox)
      this.unsorted.add(slot)
    }
  }

  remove(slot: Slot, inbox: Inbox): void {
    if ('key' in slot) {
      const inboxes = this.byKey.get(slot.key)
      if (inboxes?.delete(inbox) && !inboxes.size) this.byKey.delete(slot.key)
    } else {
      this.byRange.delete(slot)
      this.unsorted.delete(slot)
    }
  }

  /** Adds to `found` the inboxes whose slot may hold a value. */
  collect(value: unknown, found: Set<Inbox>): void {
    const add = (inbox: Inbox) => found.add(inbox)
    for (const key of this.byKey.size ? keysOfValue(value) : []) {
      if (key === ANYWHERE) for (const inboxes of this.byKey.values()) inboxes.forEach(add)
      else this.byKey.get(key)?.forEach(add)
    }
    if (!this.byRange.size) return
    const position = positionOf(value)
    if (position === ANYWHERE) return this.byRange.forEach(add)
    if (this.unsorted.size ** 2 > this.sorted.length) this.sortRanges()
    const addIfHolds = (slot: RangeSlot) => {
      if (slot.low <= position && position <= slot.high && this.byRange.has(slot))
        add(this.byRange.get(slot)!)
    }
    this.unsorted.forEach(addIfHolds)
    const { sorted } = this
    const end = lowerBound(sorted, ({ slot }) => slot.low <= position)
    for (let at = end - 1; at >= 0 && sorted[at].reach >= position; at--) addIfHolds(sorted[at].slot)
  }

  private sortRanges() {
    let reach = -Infinity
    this.unsorted.clear()
    this.sorted = [...this.byRange.keys()]
      .sort((a, b) => a.low - b.low)
      .map((slot) => ({ slot, reach: (reach = Math.max(reach, slot.high)) }))
  }
}

export class Inboxes implements ChangeRouter {
  private readonly filed = new Set<Inbox>()
  private readonly byField = new Map<string, FieldInboxes>()
  /** For each record that is being changed: its values before, which say what views it may be leaving. */
  private readonly formerValues = new Map<Entry, Map<FieldInboxes, unknown>>()
  private sweepAt = IDLE_INBOXES

  get hasReaders(): boolean {
    return this.filed.size > 0
  }

  /** How many inboxes have this very value. */
  count(slot: Slot): number {
    return ('key' in slot && this.byField.get(slot.field)?.byKey.get(slot.key)?.size) || 0
  }

  file(inbox: Inbox, slots: Slot[]): void {
    if (this.filed.size >= this.sweepAt) this.sweep()
    inbox.slots = slots
    this.filed.add(inbox)
    for (const slot of slots) {
      cached(this.byField, slot.field, () => new FieldInboxes(slot.field)).add(slot, inbox)
    }
  }

  /** Takes out the inboxes that nobody empties. If such a view is read again, it catches up from the log. */
  sweep(): void {
    for (const inbox of [...this.filed]) {
      if (!isWatched(inbox.signal) || inbox.changed.length > KEPT_CHANGES) this.takeOut(inbox)
    }
    this.sweepAt = this.filed.size * 2 + IDLE_INBOXES
  }

  expect(entry: Entry): void {
    if (!this.filed.size || this.formerValues.has(entry)) return
    const values = new Map<FieldInboxes, unknown>()
    for (const field of this.byField.values()) {
      const value = field.read(entry.data)
      // An array may be edited in place.
      values.set(field, Array.isArray(value) ? [...value] : value)
    }
    this.formerValues.set(entry, values)
  }

  deliver(entry: Entry): void {
    const before = this.formerValues.size ? this.formerValues.get(entry) : undefined
    if (before) this.formerValues.delete(entry)
    if (!this.filed.size) return
    const found = new Set<Inbox>()
    for (const field of this.byField.values()) {
      const value = field.read(entry.data)
      // A Date may have been set in place, unnoticed, and a record that leaves must not stay listed by the old one.
      field.collect(value instanceof Date && entry.life !== 'stored' ? ANYWHERE : value, found)
      if (!before) continue
      const former = before.has(field) ? before.get(field) : ANYWHERE
      if (former !== value) field.collect(former, found)
    }
    for (const inbox of found) {
      inbox.changed.push(entry)
      triggerRef(inbox.signal)
    }
  }

  reset(): void {
    this.formerValues.clear()
    for (const inbox of [...this.filed]) this.takeOut(inbox)
  }

  private takeOut(inbox: Inbox) {
    if (!this.filed.delete(inbox)) return
    for (const slot of inbox.slots!) {
      const field = this.byField.get(slot.field)
      field?.remove(slot, inbox)
      if (field?.isEmpty) this.byField.delete(slot.field)
    }
    inbox.slots = undefined
    inbox.changed = []
    triggerRef(inbox.signal)
  }
}
