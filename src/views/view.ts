import { lowerBound } from '../query/order.js'
import type { ParsedQuery } from '../query/parse.js'
import type { Entry } from '../records/entry.js'
import { copy } from '../support/copy.js'
import { valueAt } from '../support/objects.js'
import type { Feed } from './feed.js'

/** An entry with the sort values that it had when it was placed, by which it is found again. */
interface Placed {
  entry: Entry
  rank: number
  values: unknown[]
}

/** A window on a view's matches. */
export interface Found {
  entries: Entry[]
  total: number
  revision?: number
}

/** Rows kept in order beyond those asked for, so that a row leaving the page rarely costs a scan. */
const SPARE_ROWS = 32

/**
 * The live matches of one filter and sort. It knows every match, but keeps only the first ones in order:
 * each match outside `head` sorts after all of those in it. A change costs one test and, if it reaches the
 * head, a binary search, however large the store is.
 */
export class View {
  private isBuilt = false
  private readonly members = new Set<Entry>()
  private head: Placed[] = []
  private placed = new Map<Entry, Placed>()
  private capacity = 0
  /** Counts the changes to `head`. */
  private revision = 0

  constructor(
    private readonly query: ParsedQuery,
    private readonly withTemps: boolean,
    readonly feed: Feed,
  ) {}

  /** Gives `last` back while it holds, as it does after most changes. */
  read(skip: number, limit: number, last?: Found): Found {
    this.catchUp()
    const total = this.members.size
    if (last?.revision === this.revision && last.total === total) return last
    const end = limit && skip + limit
    if (this.head.length < Math.min(end, total)) this.fillHead(Math.max(this.capacity, end * 2 + SPARE_ROWS))
    const entries = this.head.slice(skip, end).map(({ entry }) => entry)
    return { entries, total, revision: this.revision }
  }

  private matches(entry: Entry): boolean {
    const isShown = entry.life === 'stored'
    return isShown && (this.withTemps || !entry.isTemp) && this.query.matches(entry.data)
  }

  private catchUp() {
    const changed = this.isBuilt && this.feed.changes()
    // If a custom operator throws half-way, the next read starts afresh.
    this.isBuilt = false
    if (changed) for (const entry of changed) this.update(entry)
    else {
      this.members.clear()
      this.setHead([])
      for (const entry of this.feed.candidates()) {
        if (this.matches(entry)) this.members.add(entry)
      }
    }
    this.isBuilt = true
  }

  private update(entry: Entry) {
    const { head, members, placed } = this
    const old = members.delete(entry) && placed.get(entry)
    if (old) {
      head.splice(head.indexOf(old, this.positionOf(old)), 1)
      placed.delete(entry)
      this.revision++
    }
    if (!this.matches(entry)) return

    const isHeadWhole = head.length === members.size
    members.add(entry)
    if (!isHeadWhole && (!head.length || this.sortsAfter(entry, head[head.length - 1]))) return
    const row = this.toPlaced(entry)
    head.splice(this.positionOf(row), 0, row)
    placed.set(entry, row)
    this.revision++
    if (head.length > this.capacity) placed.delete(head.pop()!.entry)
  }

  /** Picks the first rows in one pass: whatever sorts after the last of a full head is passed over. */
  private fillHead(capacity: number) {
    const rows: Placed[] = []
    let last: Placed | undefined
    const trim = () => {
      rows.sort(this.compare).splice(capacity)
      last = rows[capacity - 1]
    }
    for (const entry of this.members) {
      if (last && this.sortsAfter(entry, last)) continue
      rows.push(this.toPlaced(entry))
      if (rows.length >= capacity * 2) trim()
    }
    trim()
    this.capacity = capacity
    this.setHead(rows)
  }

  private setHead(rows: Placed[]) {
    this.head = rows
    this.revision++
    this.placed = new Map(rows.map((row) => [row.entry, row]))
  }

  private toPlaced(entry: Entry): Placed {
    return {
      entry,
      rank: entry.rank,
      values: this.query.sort.map(({ path }) => copy(valueAt(entry.data, path))),
    }
  }

  private positionOf(row: Placed): number {
    const at = lowerBound(this.head, (other) => this.compare(other, row) < 0)
    // NaN or a careless `compare` breaks the order. The search then starts from the top.
    return this.placed.get(row.entry) === row && this.head[at] !== row ? 0 : at
  }

  /** Most matches lie past the head, and this tells so without copying their sort values. */
  private sortsAfter(entry: Entry, row: Placed): boolean {
    const { sort, compare } = this.query
    for (let at = 0; at < sort.length; at++) {
      const order = compare(valueAt(entry.data, sort[at].path), row.values[at])
      if (order) return order * sort[at].direction > 0
    }
    return entry.rank > row.rank
  }

  private readonly compare = (a: Placed, b: Placed): number => {
    const { sort, compare } = this.query
    for (let at = 0; at < sort.length; at++) {
      const order = compare(a.values[at], b.values[at])
      if (order) return order * sort[at].direction
    }
    return a.rank - b.rank
  }
}
