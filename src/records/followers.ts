/** Who wants to hear of changes to a single record, by that record's key. */
import { cached } from '../support/objects.js'
import type { Entry } from './entry.js'

/** Something that follows one record, across the objects that stand for it. */
export interface Follower {
  /** The record changed, left the store, or came back as another entry. */
  follow(entry: Entry): void
  /** It does not keep the record from being evicted. */
  isWeak?: boolean
}

export class Followers extends Map<string, Set<Follower>> {
  add(key: string, follower: Follower): void {
    cached(this, key, () => new Set<Follower>()).add(follower)
  }

  remove(key: string, follower: Follower): void {
    this.get(key)?.delete(follower)
    if (!this.get(key)?.size) this.delete(key)
  }

  /** Followers stay with a record whose key changes. */
  move(oldKey: string, newKey: string): void {
    const moving = this.get(oldKey)
    if (!moving) return
    this.delete(oldKey)
    this.set(newKey, new Set([...moving, ...(this.get(newKey) ?? [])]))
  }

  notify(entry: Entry): void {
    if (this.size) this.get(entry.key)?.forEach((follower) => follower.follow(entry))
  }
}
