import { shallowRef, triggerRef } from 'vue'
import {
  editsBetween,
  mergeInto,
  mergeThreeWays,
  sidesAt,
  withValueAt,
  type Conflict,
} from '../records/diff.js'
import { entryOf, snapshot, type Entry, type PendingWrite } from '../records/entry.js'
import { addUnsaved, beneathEdits, confirmedOf, expectedOf, unsavedOf } from '../records/layers.js'
import type { Follower, Records } from '../records/records.js'
import { inFormOf, isEquivalent, keepForms } from '../support/equivalence.js'
import type { AnyData } from '../support/types.js'
import { copy, equal, hasOwn, isEmpty, mapValues, own, pick, valueAt } from '../support/values.js'
import { Clashes } from './conflicts.js'

const drafts = new WeakMap<Entry, Draft>()

/** Ends a save that counts some fields of a clone as saved. */
type Settle = (isSaved: boolean) => void

/** The bookkeeping of a clone, or `undefined` for anything else. */
export const draftOf = (value: unknown): Draft | undefined => drafts.get(entryOf(value)!)

/** The entry of an instance, or of the record that a clone was made from. */
export const entryBehind = (value: unknown): Entry | undefined => draftOf(value)?.origin ?? entryOf(value)

/** The clones that follow a record. */
export const draftsOf = (records: Records, { key }: Entry): Draft[] =>
  [...(records.followers.get(key) ?? [])].flatMap((follower) => follower.draft ?? [])

/** A clone, with the baseline that tells the user's edits from everyone else's. */
export class Draft implements Follower {
  /** The clone's own entry, which is never stored. */
  readonly copy: Entry
  /** How many want changes to the record to flow in as they happen. Otherwise they do on a save. */
  liveCount = 0
  /** Whether its form has closed, and what ends with that. */
  isReleased = false
  readonly onRelease: (() => void)[] = []
  private baseline: AnyData = {}
  /** What the clone has written to the store and not yet sent. */
  private committed: AnyData = {}
  /** Those commits as the record took them, converted and merged. */
  private readonly shown: AnyData = {}
  /** What the clone held for each of its saves in flight. Each counts as saved until it fails. */
  private readonly sending = new Set<AnyData>()
  private readonly clashes = new Clashes()
  private readonly signal = shallowRef()

  constructor(
    private readonly records: Records,
    public origin: Entry,
  ) {
    this.copy = records.intake.rebuild(origin.data)
    if (this.copy.classFields) this.copy.classFields = undefined
    for (const [field, member] of Object.entries(Object.getOwnPropertyDescriptors(origin.data))) {
      // Hidden values, such as embedded records, are no data and so were not copied.
      if (member.writable && !member.enumerable && own(this.copy.data, field) == null) {
        Object.defineProperty(this.copy.data, field, member)
      }
    }
    drafts.set(this.copy, this)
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

  /** The baseline, and the same with each save in flight. */
  get versions(): AnyData[] {
    return [{}, ...this.sending].map((sent) => ({ ...this.baseline, ...sent }))
  }

  /** What the user has changed. */
  get changes(): AnyData {
    return editsBetween(this.track().saved, this.copy.record)
  }

  get conflicts(): Record<string, Conflict> {
    return this.track().clashes.toConflicts(this.copy.record, this.baseline, this.isSending)
  }

  /** A save in flight cannot be taken back, so its fields stay, and are dirty again if it fails. */
  reset(): void {
    const inFlight = mapValues(this.inFlight, (_, field) => own(this.baseline, field))
    const current = snapshot(this.origin.data)
    for (const field in this.baseline) {
      if (hasOwn(current, field)) current[field] = inFormOf(this.baseline[field], current[field])
    }
    this.baseline = { ...current, ...inFlight }
    this.committed = {}
    this.clashes.clear()
    const changes = copy(editsBetween(this.copy.data, this.saved))
    for (const field in changes) this.copy.write(field, changes[field])
    triggerRef(this.signal)
  }

  commit(changes = this.uncommitted): void {
    const { origin } = this
    const fields = mergeInto(expectedOf(origin), changes, { ...this.saved, ...this.committed })
    Object.assign(this.committed, copy(changes))
    const converted = this.records.intake.convert(origin, fields, origin.data)
    // A field that is back at its saved value, in whatever form, leaves no unsaved edit.
    const beneath = beneathEdits(origin)
    for (const field in converted) {
      if (isEquivalent(converted[field], own(beneath, field))) converted[field] = own(beneath, field)
    }
    Object.assign(this.shown, copy(converted))
    addUnsaved(origin, converted)
  }

  /** A write of the record, or of another clone, saves those of our commits that it carries as they are. */
  sendCommits({ carried, sent }: PendingWrite): Settle[] {
    const ours = pick(this.committed, (field, value) => {
      const shown = this.shown[field]
      const isCarried = hasOwn(carried, field) && equal(carried[field], shown)
      return isCarried && [value, shown].some((it) => isEquivalent(it ?? null, sent[field] ?? null))
    })
    return isEmpty(ours) ? [] : [this.send(Object.keys(ours), ours)]
  }

  /** Takes back the commits of fields that the user has returned to their old values. */
  withdrawCommits(): void {
    const dirty = editsBetween(this.saved, this.copy.data)
    const unsaved = unsavedOf(this.origin)
    for (const [field, value] of Object.entries(this.uncommitted)) {
      if (hasOwn(dirty, field)) continue
      if (hasOwn(unsaved, field)) this.commit({ [field]: value })
      delete this.committed[field]
    }
  }

  /** The fields that a save has to send, as they belong in the record now. */
  unsent(): AnyData {
    const { origin, saved } = this
    const changes = editsBetween(saved, this.copy.data)
    const unsaved = unsavedOf(origin)
    const stillShown = pick(this.committed, (field) => hasOwn(unsaved, field))
    // The user's part of an object is what differs from their commit, and what differs from the baseline.
    const afterCommit = mergeInto(expectedOf(origin), changes, { ...saved, ...stillShown })
    return mergeInto(afterCommit, changes, saved)
  }

  /** Counts some fields as saved, and returns the function to call once the save has settled. */
  send(fields: string[], values = this.copy.data): Settle {
    const sent = Object.fromEntries(fields.map((field) => [field, copy(own(values, field))]))
    const edited = fields.filter((field) => this.isEdited(field))
    this.sending.add(sent)
    for (const field of fields) delete this.committed[field]
    triggerRef(this.signal)

    return (isSaved) => {
      this.sending.delete(sent)
      if (isSaved) {
        Object.assign(this.baseline, sent)
        this.clashes.end(({ path }) => hasOwn(sent, path[0]))
      } else {
        // The commits that it carried have returned to the record.
        const returned = pick(unsavedOf(this.origin), (field) => edited.includes(field))
        this.committed = { ...copy(returned), ...this.committed }
      }
      if (isSaved || this.liveCount) this.rebase(isSaved ? sent : {})
      triggerRef(this.signal)
    }
  }

  resolve(name: string, side: 'mine' | 'theirs'): void {
    const path = this.clashes.get(name)?.path
    if (path && side === 'theirs') this.set(path, valueAt(this.baseline, path))
    this.clashes.delete(name)
    triggerRef(this.signal)
  }

  /** Sets a value in the clone. Objects on its path are replaced, since the app may share them. */
  set([field, ...path]: string[], value: unknown): void {
    const current = own(this.copy.data, field)
    const next = withValueAt(current, path, value)
    if (!equal(current, next)) this.copy.write(field, copy(next))
  }

  follow(entry: Entry): void {
    // What one user typed must not attach itself to the next user's record.
    if (entry.isStored && this.origin.life !== 'expired') this.origin = entry
    const { baseline, committed, origin } = this
    const { idField } = this.records
    if (origin.id != null && baseline[idField] == null) {
      baseline[idField] = origin.id
      this.copy.write(idField, origin.id)
    }
    // A commit that the server has come to agree with is saved.
    for (const field in committed) {
      if (this.isSending(field) || !isEquivalent(committed[field], own(confirmedOf(origin), field))) continue
      baseline[field] = committed[field]
      delete committed[field]
    }
    if (this.liveCount) this.rebase({})
    triggerRef(this.signal)
  }

  private get inFlight(): AnyData {
    return Object.assign({}, ...this.sending)
  }

  private get saved(): AnyData {
    return { ...this.baseline, ...this.inFlight }
  }

  private get uncommitted(): AnyData {
    return editsBetween({ ...this.saved, ...this.committed }, this.copy.data)
  }

  private readonly isSending = (field: string) => hasOwn(this.inFlight, field)

  private isEdited(field: string): boolean {
    return hasOwn(this.committed, field) || !isEquivalent(own(this.saved, field), own(this.copy.data, field))
  }

  /** Moves the baseline to the record as it is now. The answer to `justSaved` clashes with nothing. */
  private rebase(justSaved: AnyData) {
    const { baseline, clashes, origin } = this
    // A record that is gone has nothing newer than the input.
    if (!origin.isStored) return
    // A clash is over once the user has typed their value.
    clashes.end(({ path }) => isEquivalent(valueAt(this.copy.data, path), valueAt(baseline, path)))

    for (const field of Object.keys(editsBetween(baseline, origin.data))) {
      const sides = sidesAt(field, baseline, this.copy.data, origin.data)
      if (this.isSending(field)) continue
      // A commit or an eager write may yet be taken back, and would take the user's input with it.
      if (this.isEdited(field) && !isEquivalent(sides.theirs, own(confirmedOf(origin), field))) continue

      const theirs = keepForms(sides.mine, inFormOf(sides.base, sides.theirs))
      const merged = mergeThreeWays({ ...sides, theirs }, (path, base) => {
        if (!hasOwn(justSaved, field)) clashes.note([field, ...path], base)
      })
      baseline[field] = theirs
      delete this.committed[field]
      this.set([field], merged)
    }
    // A clash also ends when the other user restores the original value.
    clashes.end(({ path, base }) => isEquivalent(valueAt(baseline, path), base))
  }
}
