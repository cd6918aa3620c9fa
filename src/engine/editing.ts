// What forms and composables may know of a record that is being edited. Its entry and draft stay behind this file.
import { createComparison } from '../drafts/comparison.js'
import { draftOf, entryBehind, type Draft, type Input } from '../drafts/draft.js'
import { withItemKeys } from '../drafts/item-keys.js'
import { mergeThreeWays, sidesAt } from '../drafts/merge.js'
import { lifelongKeyOf } from '../records/entry-table.js'
import { entryOf } from '../records/entry.js'
import { beneathEdits, unsavedOf } from '../records/layers.js'
import { snapshot } from '../support/copy.js'
import { isEmpty } from '../support/objects.js'
import type { AnyData } from '../support/types.js'
import type { Engine } from './engine.js'
import { fieldsInOutbox, inputBeyondOutbox, mayBeCreated } from './kept-saves.js'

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

/** The editing of one record, in a clone that nobody else sees. */
export class Editing {
  readonly clone: AnyData
  readonly identity: string
  /** Whether the form made its record itself, so that only another such form can follow it. */
  readonly isBlank: boolean
  private readonly draft: Draft
  private readonly release: () => void
  private comparison?: ReturnType<typeof createComparison>

  constructor(
    readonly engine: Engine,
    item: unknown,
  ) {
    const given = entryBehind(item)!
    const wasStored = given.isStored
    const { draft, release } = engine.local.clones.open(item)
    if (!wasStored && draft.origin === given && (given.isTemp || given.isUnsent)) given.noteOpenedByForm()
    // A server render never unmounts.
    if (engine.options.ssr) release()

    this.draft = draft
    this.release = release
    this.clone = draft.copy.record
    this.identity = identityOf(this.clone)!
    this.isBlank = blanks.has(given)
  }

  private get compared() {
    return (this.comparison ??= createComparison(this.clone, () => this.draft.saved))
  }

  private get unconfirmedFields(): string[] {
    return [...this.changedFields(), ...this.draft.fieldsBeingSaved]
  }

  /** Makes the running effect depend on the record's state, which the `is…` members alone do not. */
  track(): this {
    this.draft.track()
    return this
  }

  key(): string {
    return this.draft.origin.key
  }

  record(): AnyData {
    return this.draft.origin.record
  }

  /** A copy of what the clone holds now. */
  values(): AnyData {
    return withItemKeys(this.clone, snapshot(this.draft.copy.data))
  }

  /** The same as a save takes it, with emptied inputs read as what they mean. */
  input(): AnyData {
    return snapshot(this.draft.input)
  }

  /** What the clone is compared with. It is no copy. */
  baseline(): AnyData {
    return this.draft.versions.at(-1)!
  }

  /** It reads the changed fields whole. The next four cost the same however large those are. */
  changes(): AnyData {
    return this.draft.changesIn(this.changedFields())
  }

  changedFields(): string[] {
    return this.compared.changedFields.value
  }

  isDirty(): boolean {
    return this.compared.isDirty.value
  }

  /** Stands for what a field holds now, to tell later with `equal` whether it has been edited. */
  contentOf(field: string): unknown {
    return this.compared.contentOf(field)
  }

  /** The same for each field that has changed, or whose save is out. */
  unconfirmed(): AnyData {
    return Object.fromEntries(this.unconfirmedFields.map((field) => [field, this.contentOf(field)]))
  }

  /** The values of those fields, in a form that outlasts the clone. */
  inputToKeep(): Input {
    return this.draft.inputIn(this.unconfirmedFields)
  }

  /** The same without what an outbox will send after a reload. */
  inputToStore(): Input {
    return inputBeyondOutbox(this.engine.seam, this.draft, this.changedFields())
  }

  fieldsInOutbox(): string[] {
    return [...fieldsInOutbox(this.engine.seam, this.draft).keys()]
  }

  /** Whether the record is new, and its create has left or is in an outbox. */
  mayBeCreated(): boolean {
    return mayBeCreated(this.engine.seam, this.draft)
  }

  restore(input: Input): void {
    this.draft.restore(input)
  }

  /** Says whether the user can see the conflicts. No save overwrites a value that they could not. */
  setOnScreen(isOnScreen: boolean): void {
    this.draft.setOnScreen(isOnScreen)
  }

  conflicts() {
    return this.draft.conflicts
  }

  /** Whether the server has yet to create the record. */
  isNew(): boolean {
    return this.draft.origin.isTemp
  }

  isRemoved(): boolean {
    return this.draft.origin.life === 'removed'
  }

  isRemovedByUs() {
    return this.draft.origin.isRemovedByUs
  }

  /** Whether an eager remove is out, which may yet fail. */
  isBeingRemoved(): boolean {
    return this.draft.origin.life === 'hidden'
  }

  /** Whether the record belongs to a user who has left. */
  isExpired(): boolean {
    return this.draft.origin.life === 'expired'
  }

  /** Whether a list may show the record: the app has not removed it, though someone else may have. */
  mayShow(): boolean {
    return this.draft.origin.life === 'stored' || (this.isRemoved() && !this.isRemovedByUs())
  }

  /** Whether another form can yet be opened on the record. Reactive, even after `stop`. */
  canBeReopened(): boolean {
    this.engine.local.records.lookUp(this.key())
    return !this.isRemoved() && !this.isExpired()
  }

  /** Whether neither the clone nor the record holds an edit that is still to be sent. */
  isAllSent(): boolean {
    return isEmpty(this.draft.changes) && isEmpty(unsavedOf(this.draft.origin))
  }

  /** Whether an item is the record being edited, even as another object. */
  isFor(other: unknown): boolean {
    const { local } = this.engine
    return !!local.records.own(other) && !this.isExpired() && local.keyOf(other) === this.key()
  }

  reset(): void {
    this.draft.reset()
    // `isAbandoned` drops a failed patch from `writes` once its clone has no changes. That test does not suit a
    // create, which may be sent with no changes at all.
    for (const tracked of [...this.engine.seam.unsaved]) {
      const { error, write } = tracked
      if (error && write.draft === this.draft && write.method === 'create') tracked.cancel()
    }
  }

  /** Takes this input out of the clone again. What has been typed since stays. */
  takeBack(input: AnyData): void {
    const { draft } = this
    for (const field of Object.keys(input))
      draft.set([field], mergeThreeWays(sidesAt(field, input, draft.copy.data, draft.saved)))
  }

  resolve(path: string, side: 'mine' | 'theirs'): void {
    this.draft.resolve(path, side)
  }

  /** Lets go of the clone, and of a new record that was in the store only to be edited. */
  stop(): void {
    this.release()
    const { records } = this.engine.local
    const { origin } = this.draft
    const isInUse = records.isFollowed(origin.key) || origin.pendingWrites?.length
    if (origin.isProvisional && !isInUse) records.drop(origin)
  }
}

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
