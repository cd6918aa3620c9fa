// What forms and composables may know of a record that is being edited. Its entry and draft stay behind this file.
import { createComparison } from '../drafts/comparison.js'
import { draftOf, entryBehind, type Input } from '../drafts/draft.js'
import { withItemKeys } from '../drafts/item-keys.js'
import { lifelongKeyOf } from '../records/entry-table.js'
import { entryOf } from '../records/entry.js'
import { beneathEdits, unsavedOf } from '../records/layers.js'
import { snapshot } from '../support/copy.js'
import { isEmpty } from '../support/objects.js'
import type { AnyData } from '../support/types.js'
import type { Engine } from './engine.js'

export type { Input }
export { changesBetween, editsBetween } from '../records/diff.js'
export { setField } from '../support/objects.js'
export { snapshot } from '../support/copy.js'
export { fromKeyedPath, keyOfItem, toKeyedPath, withItemKeys } from '../drafts/item-keys.js'
export { idOfItem, pairItems } from '../drafts/items.js'
export { CONVERT } from '../sync/writes/save-plan.js'
export { isOutcomeUnknown } from '../connection/call-rules.js'

/** The records that forms have made for themselves. */
const blanks = new WeakSet<object>()

/** Names a record, or the one behind a clone, among those of its store. It stays the same when the id changes. */
export function identityOf(item: unknown): string | undefined {
  const entry = entryBehind(item)
  return entry && lifelongKeyOf(entry)
}

/** Starts editing one record, in a clone that nobody else sees. */
export function startEditing(engine: Engine, item: unknown) {
  const { local, options } = engine
  const { records } = local
  const given = entryBehind(item)!
  const wasStored = given.isStored
  const { draft, release } = local.clones.open(item)

  if (!wasStored && draft.origin === given && (given.isTemp || given.isUnsent)) given.noteOpenedByForm()
  // A server render never unmounts.
  if (options.ssr) release()

  let comparison: ReturnType<typeof createComparison> | undefined
  const compared = () => (comparison ??= createComparison(draft.copy.record, () => draft.saved))
  const unconfirmedFields = () => [...compared().changedFields(), ...draft.fieldsBeingSaved]

  const editing = {
    engine,
    identity: identityOf(draft.copy.record)!,
    /** Whether the form made its record itself, so that only another such form can follow it. */
    isBlank: blanks.has(given),
    key: () => draft.origin.key,
    /** Makes the running effect depend on the record's state, which the `is…` members alone do not. */
    track() {
      draft.track()
      return editing
    },
    clone: draft.copy.record,
    record: () => draft.origin.record,
    /** A copy of what the clone holds now. */
    values: () => withItemKeys(draft.copy.record, snapshot(draft.copy.data)),
    /** The same as a save takes it, with emptied inputs read as what they mean. */
    input: () => snapshot(draft.input),
    /** What the clone is compared with. It is no copy. */
    baseline: () => draft.versions.at(-1)!,
    /** It reads the changed fields whole. The next four cost the same however large they are. */
    changes: () => draft.changesIn(compared().changedFields()),
    changedFields: () => compared().changedFields(),
    isDirty: () => compared().isDirty(),
    /** Stands for what a field holds now, to tell later with `equal` whether it has been edited. */
    contentOf: (field: string) => compared().contentOf(field),
    /** The same for each field that has changed, or whose save is out. */
    unconfirmed: (): AnyData =>
      Object.fromEntries(unconfirmedFields().map((field) => [field, compared().contentOf(field)])),
    /** The values of those fields, in a form that outlasts the clone. */
    inputToKeep: () => draft.inputIn(unconfirmedFields()),
    restore: (input: Input) => draft.restore(input),
    conflicts: () => draft.conflicts,
    /** Whether the server has yet to create the record. */
    isNew: () => draft.origin.isTemp,
    isRemoved: () => draft.origin.life === 'removed',
    isRemovedByUs: () => draft.origin.isRemovedByUs,
    /** Whether an eager remove is out, which may yet fail. */
    isBeingRemoved: () => draft.origin.life === 'hidden',
    /** Whether the record belongs to a user who has left. */
    isExpired: () => draft.origin.life === 'expired',
    /** Whether a list may show the record: the app has not removed it, though someone else may have. */
    mayShow: () => draft.origin.life === 'stored' || (editing.isRemoved() && !editing.isRemovedByUs()),
    /** Whether another form can yet be opened on the record. Reactive, even after `stop`. */
    canBeReopened() {
      records.lookUp(draft.origin.key)
      return !editing.isRemoved() && !editing.isExpired()
    },
    /** Whether neither the clone nor the record holds an edit that is still to be sent. */
    isAllSent: () => isEmpty(draft.changes) && isEmpty(unsavedOf(draft.origin)),
    /** Whether an item is the record being edited, even as another object. */
    isFor: (other: unknown): boolean =>
      !!records.own(other) && draft.origin.life !== 'expired' && local.keyOf(other) === draft.origin.key,
    reset: () => draft.reset(),
    resolve: (path: string, side: 'mine' | 'theirs') => draft.resolve(path, side),

    /** Lets go of the clone, and of a new record that was in the store only to be edited. */
    stop() {
      release()
      const { origin } = draft
      const isInUse = records.isFollowed(origin.key) || origin.pendingWrites?.length
      if (origin.isProvisional && !isInUse) records.drop(origin)
    },
  }
  return editing
}

export type Editing = ReturnType<typeof startEditing>

/** A new record with its defaults, which is not in the store yet. */
export function blankRecord({ local }: Engine) {
  const entry = local.records.intake.build({})
  blanks.add(entry)
  return entry.record
}

export const isClone = (item: unknown) => !!draftOf(item)

/** The record that a clone was made from. Reactive. */
export const recordOfClone = (clone: unknown) => draftOf(clone)?.track().origin.record

/** Sets a field of a clone, however deep. */
export const setInClone = (clone: AnyData, path: string[], value: unknown) => draftOf(clone)!.set(path, value)

/** Names the fields of a clone that the user is typing in, which the server's tidying stays out of. */
export const typeInClone = (clone: AnyData, fields: string[]) => draftOf(clone)!.typeIn(fields)

/** Lets changes to the record flow into the unedited fields of its clone. Returns the function that ends this. */
export function keepCloneLive(clone: unknown): (() => void) | undefined {
  return draftOf(clone)?.keepLive()
}

export const isRecord = (item: unknown) => !!entryOf(item)

export const idFieldOf = (item: unknown) => entryOf(item)?.owner.idField

/** A stored record's values without its unsaved edits. Nothing for a record that is not in the store. */
export function withoutEdits(item: AnyData): AnyData | undefined {
  const entry = entryOf(item)
  return entry?.isStored ? beneathEdits(entry) : undefined
}
