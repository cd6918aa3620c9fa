/**
 * A clone's bookkeeping. An edit goes one way: typed into the clone, committed to the store (optionally), sent,
 * and then part of the baseline. Others' changes come the other way, through `rebase`.
 */
import { shallowRef, triggerRef } from 'vue'
import { editsBetween } from '../records/diff.js'
import { entryOf, type Entry, type PendingWrite } from '../records/entry.js'
import type { Follower } from '../records/followers.js'
import { addUnsaved, beneathEdits, confirmedOf, expectedOf, unsavedOf } from '../records/layers.js'
import type { Records } from '../records/records.js'
import { copy, snapshot } from '../support/copy.js'
import { equal } from '../support/equal.js'
import { inFormOf, isEquivalent, keepForms } from '../support/equivalence.js'
import { hasOwn, isEmpty, keysOfBoth, mapValues, own, pick } from '../support/objects.js'
import type { AnyData } from '../support/types.js'
import { Baseline } from './baseline.js'
import { readBlanks } from './blanks.js'
import { decideWhenToMerge, type Conflict } from './conflict-rules.js'
import { OpenConflicts, type ConflictPath } from './conflicts.js'
import { valueAtSteps, type Step } from './items.js'
import { hasParts, mergeInto, mergeThreeWays, sidesAt, withValueAt } from './merge.js'
import { Tidying } from './tidying.js'
import { markAsCopy, updateInPlace } from './update-in-place.js'

const drafts = new WeakMap<Entry, Draft>()

/**
 * - `standalone`: made by `clone()`. It takes in the record's changes after a save, or while it is kept live.
 * - `in-form`: a form is open on it, and it takes them in as they happen.
 * - `released`: its form has closed. A save that is still under way finishes as it would have.
 */
export type DraftState = 'standalone' | 'in-form' | 'released'

/** A follower of a record that may stand for a clone. */
export interface DraftFollower extends Follower {
  draft?: Draft
}

/** The fields that a user has changed, apart from any clone. A deleted one is missing from `values`. */
export interface Input {
  /** What the user started from. */
  base: AnyData
  values: AnyData
}

/** Ends a save that counts some fields of a clone as saved. */
type Settle = (isSaved: boolean) => void

/** The bookkeeping of a clone, or `undefined` for anything else. */
export const draftOf = (value: unknown): Draft | undefined => drafts.get(entryOf(value)!)

/** The entry of an instance, or of the record that a clone was made from. */
export const entryBehind = (value: unknown): Entry | undefined => draftOf(value)?.origin ?? entryOf(value)

/** The clones that follow a record. */
export const draftsOf = (records: Records, { key }: Entry): Draft[] =>
  [...(records.followers.get(key) ?? [])].flatMap((follower: DraftFollower) => follower.draft ?? [])

export class Draft implements DraftFollower {
  /** The clone's own entry, which is never stored. */
  readonly copy: Entry
  /** How many callers keep a standalone clone live. See `keepLive`. */
  private liveCount = 0
  private isOnScreen = false
  /** What has to stop when the form closes. */
  readonly onRelease: (() => void)[] = []
  private readonly baseline = new Baseline()
  /** What the clone has written to the store and not yet sent, as the user typed it. */
  private committed: AnyData = {}
  /** The same as the record took it: merged with others' changes, and converted by the Model. */
  private readonly committedAsStored: AnyData = {}
  private readonly openConflicts = new OpenConflicts()
  private readonly tidying = new Tidying()
  private overtaken: string[] = []
  private readonly signal = shallowRef()

  constructor(
    private readonly records: Records,
    public origin: Entry,
    private state: DraftState = 'standalone',
  ) {
    this.copy = createCopy(records, origin)
    drafts.set(this.copy, this)
    Object.values(this.copy.data).forEach(markAsCopy)
    this.reset()
  }

  /** Makes the running computed follow the baseline and the record's place in the store. */
  track(): this {
    void this.signal.value
    return this
  }

  get draft(): Draft {
    return this
  }

  get isReleased(): boolean {
    return this.state === 'released'
  }

  /** Makes the record's changes flow in as they happen, until the returned function is called. */
  keepLive(): () => void {
    this.liveCount++
    this.follow(this.origin)
    return () => {
      this.liveCount--
    }
  }

  /** Call when its form closes. */
  release(): void {
    this.state = 'released'
    for (const stop of this.onRelease.splice(0)) stop()
  }

  get versions(): AnyData[] {
    return this.baseline.versions
  }

  /** Call when a form turns to the clone, or away from it. It may do so while a save is out, and come back. */
  setOnScreen(isOnScreen: boolean): void {
    if (this.isOnScreen) this.openConflicts.noteShown(this.baseline.fields)
    this.isOnScreen = isOnScreen
  }

  /**
   * What a save that is asked for now may overwrite, to be read when it leaves. A form shows its conflicts. Without
   * one, only a `Conflict` error tells of them, and it comes too late for a save that is queued already.
   */
  seenByNow(): () => AnyData {
    if (this.isOnScreen) this.openConflicts.noteShown(this.baseline.fields)
    const asShown = this.openConflicts.asShownNow()
    return () => asShown(this.baseline.fields)
  }

  /** Takes in the record after a `Conflict` error, so that the next save may overwrite what that error has named. */
  acceptConflict(shown: AnyData): void {
    this.keepLive()()
    this.openConflicts.noteShown(shown)
  }

  /** What the user has changed. */
  get changes(): AnyData {
    return this.editsSince(this.saved, this.copy.record)
  }

  /** The clone's values as a save takes them. They are not copied. */
  get input(): AnyData {
    const saved = this.baseline.afterSaves
    const typed = editsBetween(saved, this.copy.data)
    const input = {
      ...this.copy.data,
      ...mapValues(typed, (value, field) => this.read(value, own(saved, field))),
    }
    return pick(input, (_, value) => value !== undefined)
  }

  /** `changes` for some fields. The running computed follows no others. */
  changesIn(fields: string[]): AnyData {
    const only = (data: AnyData) => Object.fromEntries(fields.map((field) => [field, own(data, field)]))
    return this.editsSince(only(this.saved), only(this.copy.record))
  }

  /** What the clone is compared with. Reactive. */
  get saved(): AnyData {
    return this.track().baseline.afterSaves
  }

  get fieldsBeingSaved(): string[] {
    return Object.keys(this.track().baseline.beingSaved)
  }

  /** A copy of these fields, with the values that the user started from. */
  inputIn(fields: string[]): Input {
    const isWanted = (field: string) => fields.includes(field)
    const base = pick(this.openConflicts.beneath(this.baseline.fields), isWanted)
    return copy({ base, values: pick(this.copy.data, isWanted) })
  }

  /** Merges input from another clone with what the record has by now. What was typed here since is newer, and stays. */
  restore({ base, values }: Input): void {
    for (const field of keysOfBoth(base, values)) {
      if (field === '__proto__' || this.isEdited(field)) continue
      const onConflict = (path: Step[], from: unknown) => this.openConflicts.note([field, ...path], from)
      this.takeIn(
        field,
        mergeThreeWays(sidesAt(field, base, values, this.baseline.afterSaves), { onConflict }),
      )
    }
    triggerRef(this.signal)
  }

  /** Notes the fields that are being saved as they are typed. Any other takes in the server's tidying now. */
  typeIn(fields: string[]): void {
    const due = this.tidying.moveTo(fields)
    if (isEmpty(due)) return
    this.rebase(due)
    triggerRef(this.signal)
  }

  get conflicts(): Record<string, Conflict> {
    return this.track().openConflicts.report(
      this.copy.record,
      this.baseline.fields,
      this.baseline.isBeingSaved,
    )
  }

  /** A save in flight cannot be taken back, so its fields stay, and are dirty again if it fails. */
  reset(): void {
    const beneathSaves = mapValues(this.baseline.beingSaved, (_, field) => own(this.baseline.fields, field))
    const current = snapshot(this.origin.data)
    for (const field in this.baseline.fields) {
      if (hasOwn(current, field)) current[field] = inFormOf(this.baseline.fields[field], current[field])
    }
    this.baseline.fields = { ...current, ...beneathSaves }
    this.committed = {}
    this.openConflicts.clear()
    const changes = copy(editsBetween(this.copy.data, this.baseline.afterSaves))
    for (const field in changes) this.copy.write(field, markAsCopy(changes[field]))
    triggerRef(this.signal)
  }

  /** Shows the user's changes in the record, as unsaved edits. */
  commit(changes = this.uncommitted): void {
    const { origin } = this
    const fields = mergeInto(expectedOf(origin), changes, { ...this.baseline.afterSaves, ...this.committed })
    Object.assign(this.committed, copy(changes))
    const converted = this.records.intake.convert(origin, fields, origin.data)
    // A field that is back at its saved value, in whatever form, leaves no unsaved edit.
    const beneath = beneathEdits(origin)
    for (const field in converted) {
      if (isEquivalent(converted[field], own(beneath, field))) converted[field] = own(beneath, field)
    }
    Object.assign(this.committedAsStored, copy(converted))
    addUnsaved(origin, converted)
  }

  /** Another save of the record takes its unsaved edits along. Our commits that it sends unchanged count as saved. */
  sendCommits({ carried, sent }: PendingWrite): Settle[] {
    const ours = pick(this.committed, (field, value) => {
      const shown = this.committedAsStored[field]
      const isCarried = hasOwn(carried, field) && equal(carried[field], shown)
      return isCarried && [value, shown].some((it) => isEquivalent(it ?? null, sent[field] ?? null))
    })
    return isEmpty(ours) ? [] : [this.send(Object.keys(ours), ours)]
  }

  /** Takes back the commits of fields that the user has returned to their old values. */
  withdrawCommits(): void {
    const dirty = this.editsSince(this.baseline.afterSaves, this.copy.data)
    const unsaved = unsavedOf(this.origin)
    for (const [field, value] of Object.entries(this.uncommitted)) {
      if (hasOwn(dirty, field)) continue
      if (hasOwn(unsaved, field)) this.commit({ [field]: value })
      delete this.committed[field]
    }
  }

  /** The fields that a save has to send, as they belong in the record now. */
  unsent(): AnyData {
    const { origin } = this
    const saved = this.baseline.afterSaves
    const changes = this.editsSince(saved, this.copy.data)
    const unsaved = unsavedOf(origin)
    const stillShown = pick(this.committed, (field) => hasOwn(unsaved, field))
    // Inside an object, the user's edits are the keys that differ from their commit or from the baseline.
    // The other keys take the record's values.
    const afterCommit = mergeInto(expectedOf(origin), changes, { ...saved, ...stillShown })
    return isEmpty(stillShown) ? afterCommit : mergeInto(afterCommit, changes, saved)
  }

  /** Counts some fields as saved, and returns the function to call once the save has settled. */
  send(fields: string[], values = this.copy.data): Settle {
    const sent = Object.fromEntries(fields.map((field) => [field, copy(own(values, field))]))
    const edited = fields.filter((field) => this.isEdited(field))
    this.baseline.saves.add(sent)
    for (const field of fields) delete this.committed[field]
    triggerRef(this.signal)

    return (isSaved) => {
      this.baseline.saves.delete(sent)
      if (isSaved) this.countAsSaved(sent)
      else {
        // The commits that it carried have returned to the record.
        const returned = pick(unsavedOf(this.origin), (field) => edited.includes(field))
        this.committed = { ...copy(returned), ...this.committed }
      }
      if (isSaved || this.isLive) this.rebase(isSaved ? sent : {})
      triggerRef(this.signal)
    }
  }

  /** Call before a save settles, with the fields that someone else had changed again when its answer came. */
  noteOvertaken(fields: string[]): void {
    this.overtaken = fields
  }

  /** What the server made of the user's own values is no conflict with input typed since. Anyone else's edit is. */
  private countAsSaved(sent: AnyData) {
    const overtaken = this.overtaken.splice(0)
    const { baseline, openConflicts } = this
    const before = { ...baseline.fields }
    const stored = confirmedOf(this.origin)
    this.tidying.noteAnswer(before, sent, { ...stored, ...pick(sent, (field) => overtaken.includes(field)) })
    Object.assign(baseline.fields, sent)
    openConflicts.end(({ path }) => hasOwn(sent, path[0]))

    for (const field in sent) {
      const isOvertaken = overtaken.includes(field)
      if (!isOvertaken && !(hasParts(sent[field]) && hasOwn(stored, field))) continue
      if (baseline.isBeingSaved(field) || !this.isEdited(field)) continue
      // A save that was merged on its way comes back with others' changes to the parts that it left alone.
      const theirs = isOvertaken ? stored[field] : mergeThreeWays(sidesAt(field, before, sent, stored))
      const onConflict = (path: Step[], base: unknown) => openConflicts.note([field, ...path], base)
      mergeThreeWays({ base: sent[field], mine: own(this.input, field), theirs }, { onConflict })
    }
  }

  resolve(name: string, side: 'mine' | 'theirs'): void {
    const path = this.openConflicts.take(name, this.copy.data, this.baseline.fields)
    if (path && side === 'theirs') this.set(path, valueAtSteps(this.baseline.fields, path))
    triggerRef(this.signal)
  }

  /** Sets a value in the clone. Objects on its path are replaced, since the app may share them. */
  set([field, ...path]: ConflictPath | string[], value: unknown): void {
    const current = own(this.copy.data, field)
    const next = withValueAt(current, path, value)
    if (!equal(current, next)) this.copy.write(field, markAsCopy(copy(next)))
  }

  /** Gives a field its merged value. Its objects stay the same ones, so that whatever is bound to them stays bound. */
  private takeIn(field: string, value: unknown) {
    if (equal(own(this.copy.data, field), value)) return
    const current = own(this.copy.record, field)
    const next = updateInPlace(current, copy(value))
    if (next !== current) this.copy.write(field, next)
  }

  /** Hears that the record has changed, has left the store, or has come back as another entry. */
  follow(entry: Entry): void {
    // What one user typed must not attach itself to the next user's record.
    if (entry.isStored && this.origin.life !== 'expired') this.origin = entry
    const { committed, origin } = this
    const baseline = this.baseline.fields
    const { idField } = this.records
    if (origin.id != null && baseline[idField] == null) {
      baseline[idField] = origin.id
      this.copy.write(idField, origin.id)
    }
    // A commit that the server has come to agree with is saved.
    for (const field in committed) {
      if (
        this.baseline.isBeingSaved(field) ||
        !isEquivalent(committed[field], own(confirmedOf(origin), field))
      )
        continue
      baseline[field] = committed[field]
      delete committed[field]
    }
    if (this.isLive) this.rebase()
    triggerRef(this.signal)
  }

  private get isLive(): boolean {
    return this.state !== 'standalone' || this.liveCount > 0
  }

  private get uncommitted(): AnyData {
    return this.editsSince({ ...this.baseline.afterSaves, ...this.committed }, this.copy.data)
  }

  /** Only a form's clone is filled by inputs. In any other, `''` is what the app meant. */
  private read(typed: unknown, base: unknown): unknown {
    return this.state === 'standalone' ? typed : readBlanks(typed, base)
  }

  private editsSince(base: AnyData, values: AnyData): AnyData {
    const edits = mapValues(editsBetween(base, values), (value, field) => this.read(value, own(base, field)))
    return pick(edits, (field, value) => !isEquivalent(own(base, field), value))
  }

  private isEdited(field: string): boolean {
    const [base, typed] = [own(this.baseline.afterSaves, field), own(this.copy.data, field)]
    const isChanged = !isEquivalent(base, typed) && !isEquivalent(base, this.read(typed, base))
    return hasOwn(this.committed, field) || isChanged
  }

  /** Takes the record's changes into the baseline and the clone, by the rules in conflict-rules.ts. */
  private rebase(justSaved: AnyData = {}) {
    const { openConflicts, origin } = this
    const baseline = this.baseline.fields
    // A record that is gone has nothing newer than the input.
    if (!origin.isStored) return
    // A conflict ends when the user has typed the other value.
    openConflicts.end(({ path }) =>
      isEquivalent(valueAtSteps(this.copy.data, path), valueAtSteps(baseline, path)),
    )

    const current = this.tidying.undo(origin.data)
    for (const field of Object.keys(editsBetween(baseline, current))) {
      const sides = sidesAt(field, baseline, this.copy.data, current)
      const { action } = decideWhenToMerge({
        isBeingSaved: this.baseline.isBeingSaved(field),
        isEdited: this.isEdited(field),
        isConfirmed: isEquivalent(own(origin.data, field), own(confirmedOf(origin), field)),
      })
      if (action === 'wait') continue

      if (!isEquivalent(sides.base, sides.mine)) sides.mine = this.read(sides.mine, sides.base)
      // Their value takes the form that the clone uses, such as a Date for a date's text.
      sides.theirs = keepForms(sides.mine, inFormOf(sides.base, sides.theirs))
      const merged = mergeThreeWays(sides, {
        isAnswerToOwnSave: hasOwn(justSaved, field),
        onConflict: (path, base) => openConflicts.note([field, ...path], base),
      })
      baseline[field] = copy(sides.theirs)
      delete this.committed[field]
      this.takeIn(field, merged)
    }
    // A conflict also ends when the other user restores the original value.
    openConflicts.end(({ path, base }) => isEquivalent(valueAtSteps(baseline, path), base))
  }
}

/** A new instance with a record's data. */
function createCopy(records: Records, origin: Entry): Entry {
  const entry = records.intake.rebuild(origin.data)
  if (entry.classFields) entry.classFields = undefined
  for (const [field, member] of Object.entries(Object.getOwnPropertyDescriptors(origin.data))) {
    // Hidden values, such as embedded records, are no data and so were not copied.
    if (member.writable && !member.enumerable && own(entry.data, field) == null) {
      Object.defineProperty(entry.data, field, member)
    }
  }
  return entry
}
