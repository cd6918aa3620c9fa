/**
 * Finds the records in a slot. An index lists the records that have, or once had, each value of a field. Views test
 * every candidate anyway, so a change only has to append, and the index is built anew once it has run out of room.
 */
import { lowerBound } from '../query/order.js'
import { ANYWHERE, keyOfValue, keysOfValue, positionOf, readerOf } from '../query/slots.js'
import type { KeySlot, RangeSlot, Slot } from '../query/slots.js'
import type { Entry } from '../records/entry.js'
import type { Records } from '../records/records.js'
import { cached } from '../support/objects.js'

const newBucket = (): Entry[] => []

class KeyIndex {
  version = 0
  roomLeft: number
  private readonly buckets = new Map<unknown, Entry[]>()

  constructor(
    private readonly field: string,
    entries: Entry[],
  ) {
    this.roomLeft = entries.length
    this.add(entries)
  }

  add(entries: Entry[]): void {
    const read = readerOf(this.field)
    for (const entry of entries) {
      const value = read(entry.data)
      if (!Array.isArray(value)) cached(this.buckets, keyOfValue(value), newBucket).push(entry)
      else for (const key of keysOfValue(value)) cached(this.buckets, key, newBucket).push(entry)
    }
  }

  bucketsOf({ key }: KeySlot): Entry[][] {
    return [this.buckets.get(key) ?? [], this.buckets.get(ANYWHERE) ?? []]
  }
}

class RangeIndex {
  version = 0
  roomLeft: number
  private readonly sorted: { entry: Entry; position: number }[] = []
  /** The records that have no one position, and those that have changed since the sort. Every range gets them. */
  private readonly unsorted: Entry[] = []

  constructor(field: string, entries: Entry[]) {
    const read = readerOf(field)
    for (const entry of entries) {
      const position = positionOf(read(entry.data))
      if (position === ANYWHERE) this.unsorted.push(entry)
      else if (!isNaN(position)) this.sorted.push({ entry, position })
    }
    this.sorted.sort((a, b) => a.position - b.position)
    this.roomLeft = entries.length / 50
  }

  add(entries: Entry[]): void {
    this.unsorted.push(...entries)
  }

  bucketsOf({ low, high }: RangeSlot): Entry[][] {
    const from = lowerBound(this.sorted, ({ position }) => position < low)
    const to = lowerBound(this.sorted, ({ position }) => position <= high)
    return [this.sorted.slice(from, to).map(({ entry }) => entry), this.unsorted]
  }
}

export class Indexes {
  private readonly byKey = new Map<string, KeyIndex>()
  private readonly byRange = new Map<string, RangeIndex>()

  constructor(private readonly records: Records) {}

  clear(): void {
    this.byKey.clear()
    this.byRange.clear()
  }

  /** An index that is behind the log must be rebuilt anyway. Until then it would keep removed records in memory. */
  dropStale(): void {
    for (const indexes of [this.byKey, this.byRange]) {
      for (const [field, { version }] of indexes) if (!this.records.log.since(version)) indexes.delete(field)
    }
  }

  /** The records that may lie in some slots, or all of them. One may come twice. */
  candidates(slots: Slot[] | undefined): Entry[] {
    const { rawItems, rawTemps } = this.records
    if (!slots) return [...rawItems.values()].concat([...rawTemps.values()])
    const candidates: Entry[] = []
    for (const bucket of new Set(slots.flatMap((slot) => this.bucketsOf(slot)))) {
      for (const entry of bucket) candidates.push(entry)
    }
    return candidates
  }

  count(slot: Slot): number {
    return this.bucketsOf(slot).reduce((sum, bucket) => sum + bucket.length, 0)
  }

  private bucketsOf(slot: Slot): Entry[][] {
    const { records } = this
    if ('key' in slot && slot.field === records.idField) {
      const entry = records.get(`${slot.value}`)
      return [entry ? [entry] : [], [...records.rawTemps.values()]]
    }
    return 'key' in slot
      ? this.upToDate(this.byKey, slot.field, KeyIndex).bucketsOf(slot)
      : this.upToDate(this.byRange, slot.field, RangeIndex).bucketsOf(slot)
  }

  private upToDate<Index extends KeyIndex | RangeIndex>(
    indexes: Map<string, Index>,
    field: string,
    Kind: new (field: string, entries: Entry[]) => Index,
  ): Index {
    const { log } = this.records
    let index = indexes.get(field)
    const changed = index && log.since(index.version)
    if (index && changed && changed.length <= index.roomLeft) {
      index.add(changed)
      index.roomLeft -= changed.length
    } else {
      index = new Kind(field, this.candidates(undefined))
      indexes.set(field, index)
    }
    index.version = log.version
    return index
  }
}
