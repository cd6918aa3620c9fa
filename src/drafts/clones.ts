import { shallowReactive, toRaw } from 'vue'
import type { Entry } from '../records/entry.js'
import type { Records } from '../records/records.js'
import { fail } from '../support/diagnostics.js'
import { setField } from '../support/objects.js'
import type { AnyData } from '../support/types.js'
import { untracked } from '../support/vue-internals.js'
import { Draft, draftOf, type DraftFollower } from './draft.js'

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
  const listings = new WeakMap<Entry, DraftFollower>()

  /** The entry behind a clone, or behind an instance of this store. */
  const originOf = (item: unknown): Entry | undefined => draftOf(item)?.origin ?? records.own(item)

  /** The entry to clone for a clone, an instance or a row. It is stored first, unless it was removed or has expired. */
  function storedOriginOf(item: unknown): Entry {
    const entry = originOf(item)
    if (entry?.life === 'expired') return entry
    // A plain row only names its record, and an instance that was stored before holds nothing newer.
    const isNewInstance = entry && !entry.key
    const known = isNewInstance ? undefined : records.get(entry?.key ?? records.keyOf(item)!)
    if (known) return records.hydrate(known)
    return entry?.life === 'removed' ? entry : records.add(entry?.record ?? item)
  }

  /** Lists a clone under its record's key, for as long as that record is stored. */
  function share(draft: Draft) {
    let { key } = draft.origin
    const listing: DraftFollower = {
      draft,
      follow(entry) {
        draft.follow(entry)
        if (entry.key === key && entry.isStored) return
        shared.delete(key)
        if (!entry.isStored) return records.unfollow(key, listing)
        key = entry.key
        shared.set(key, draft.copy)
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
    const draft = new Draft(records, storedOriginOf(item), 'in-form')
    records.follow(draft.origin.storeKey, draft)
    function release() {
      records.unfollow(draft.origin.key, draft)
      draft.release()
    }
    return { draft, release }
  }

  /** Nobody says when they are done with an isolated clone, so it is followed weakly. */
  function isolate(draft: Draft): Draft {
    records.follow(draft.origin.storeKey, weakly(new WeakRef(draft)))
    return draft
  }

  function weakly(reference: WeakRef<Draft>): DraftFollower {
    const follower: DraftFollower = {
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
