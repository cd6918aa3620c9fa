import { shallowReactive, toRaw } from 'vue'
import { setField, type Entry } from '../records/entry.js'
import type { Follower, Records } from '../records/records.js'
import { fail } from '../support/diagnostics.js'
import { untracked } from '../support/reactivity.js'
import type { AnyData } from '../support/types.js'
import { Draft, draftOf } from './draft.js'

/** Which clone `clone()` gives. */
export interface CloneOptions {
  /** Give the record's clone as it is, if it has one, instead of resetting it. */
  useExisting?: boolean
  /** Make a clone that is private to the caller and not in `clonesById`. */
  isolated?: boolean
}

/** The clones of one store. */
export function createClones(records: Records) {
  /** The one shared clone of each record. */
  const shared = shallowReactive(new Map<string, Entry>())
  const listings = new WeakMap<Entry, Follower>()

  /** The entry behind a clone, or behind an instance of this store. */
  const originOf = (item: unknown): Entry | undefined => draftOf(item)?.origin ?? records.own(item)

  /** The same for a row too, and stored unless it must not come back. */
  function storedOriginOf(item: unknown): Entry {
    const entry = originOf(item)
    if (entry?.life === 'expired') return entry
    // A plain row only names its record, and an instance that was stored before holds nothing newer.
    const known = (entry?.key || !entry) && records.get(entry?.key ?? records.keyOf(item)!)
    if (known) return records.hydrate(known)
    return entry?.life === 'removed' ? entry : records.add(entry?.record ?? item)
  }

  /** Lists a clone under its record's key, for as long as that record is stored. */
  function share(draft: Draft) {
    let { key } = draft.origin
    const listing: Follower = {
      draft,
      follow(entry) {
        draft.follow(entry)
        if (entry.key === key && entry.isStored) return
        shared.delete(key)
        if (entry.isStored) shared.set((key = entry.key), draft.copy)
        else records.unfollow(key, listing)
      },
    }
    records.follow(draft.origin.storeKey, listing)
    shared.set(key, draft.copy)
    listings.set(draft.copy, listing)
  }

  /** Makes a shared clone private, so that the record's next clone is a new one. */
  function unshare(copy: Entry): void {
    const draft = draftOf(copy.record)!
    const { key } = draft.origin
    if (toRaw(shared).get(key) !== copy) return
    shared.delete(key)
    records.unfollow(key, listings.get(copy)!)
    isolate(draft)
  }

  /** A clone into which its record's changes flow until `release` is called. */
  function open(item: unknown) {
    const draft = new Draft(records, storedOriginOf(item))
    draft.liveCount++
    records.follow(draft.origin.storeKey, draft)
    function release() {
      records.unfollow(draft.origin.key, draft)
      draft.isReleased = true
      for (const stop of draft.onRelease.splice(0)) stop()
    }
    return { draft, release }
  }

  /** Nobody says when they are done with an isolated clone, so it is followed weakly. */
  function isolate(draft: Draft): Draft {
    records.follow(draft.origin.storeKey, weakly(new WeakRef(draft)))
    return draft
  }

  function weakly(reference: WeakRef<Draft>): Follower {
    const follower: Follower = {
      get draft() {
        return reference.deref()
      },
      get isWeak() {
        return !reference.deref()
      },
      follow(entry) {
        reference.deref()?.follow(entry)
        if (!reference.deref() || !entry.isStored) records.unfollow(entry.key, follower)
      },
    }
    return follower
  }

  function assign(draft: Draft, data?: AnyData): AnyData {
    const { record } = draft.copy
    const fields = records.intake.createPlain(data ?? {}).data
    for (const field in fields) setField(record, field, fields[field])
    return record
  }

  const sharedDraft = (origin: Entry) =>
    origin.life === 'expired' ? undefined : draftOf(toRaw(shared).get(origin.key)?.record)

  function clone(item: unknown, data?: AnyData, options: CloneOptions = {}): AnyData {
    const origin = storedOriginOf(item)
    if (options.isolated) return assign(isolate(new Draft(records, origin)), data)
    let draft = draftOf(item) ?? sharedDraft(origin)
    draft?.follow(origin)
    if (draft && !options.useExisting) draft.reset()
    if (!draft) {
      draft = new Draft(records, origin)
      if (origin.isStored) share(draft)
    }
    return assign(draft, data)
  }

  function commit(item: unknown, data?: AnyData): AnyData {
    const origin = storedOriginOf(item)
    const draft = draftOf(item) ?? sharedDraft(origin)
    if (!draft) fail('commit() needs a clone. Call clone() on the record, edit the clone, and commit that.')
    draft.follow(origin)
    assign(draft, data)
    draft.commit()
    return origin.record
  }

  return {
    shared,
    open,
    originOf,
    unshare,
    clone: (item: unknown, data?: AnyData, options?: CloneOptions) =>
      untracked(() => clone(item, data, options)),
    commit: (item: unknown, data?: AnyData) => untracked(() => commit(item, data)),
  }
}
