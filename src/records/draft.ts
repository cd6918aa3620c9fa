import { shallowRef, triggerRef } from 'vue'
import type { AnyData } from '../support/types.js'
import {
  cached,
  copy,
  equal,
  hasOwn,
  isEmpty,
  isStruct,
  keysOfBoth,
  mapValues,
  own,
  pick,
  valueAt,
} from '../support/values.js'
import { changesBetween, mergeThreeWays, sidesAt, type Conflict } from './diff.js'
import { entryOf, HAS_FIELDS, snapshot, STORED, type Entry } from './entry.js'
import { addUnsaved, unsavedOf } from './layers.js'
import type { Follower, Records } from './records.js'

const drafts = new WeakMap<Entry, Draft>()

/** The bookkeeping of a clone, or `undefined` for anything else. */
export const draftOf = (value: unknown): Draft | undefined => drafts.get(entryOf(value)!)

/** A clone, with the baseline that tells the user's edits from everyone else's. */
export class Draft implements Follower {
  /** The clone's own entry, which is never stored. */
  readonly copy: Entry
  /** Whether changes to the record flow in as they happen, as in a form. Otherwise they do on a save. */
  isLive = false
  private baseline: AnyData = {}
  /** What the clone has written to the store and not yet sent. */
  private committed: AnyData = {}
  /** What its saves in flight have sent. Each counts as saved until it fails. */
  private sending: AnyData[] = []
  /** The paths that both sides changed, with the value that they started from. */
  private readonly clashes = new Map<string, { path: string[]; base: unknown }>()
  private readonly signal = shallowRef()

  constructor(
    private readonly records: Records,
    public origin: Entry,
  ) {
    this.copy = records.intake.build(origin.data)
    this.copy.flags &= ~HAS_FIELDS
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

  /** What the user has changed. */
  get changes(): AnyData {
    return changesBetween(this.track().saved, this.copy.record)
  }

  get conflicts(): Record<string, Conflict> {
    const { baseline, clashes, copy } = this.track()
    const all = [...clashes].map(([name, { path, base }]): [string, Conflict] => [
      name,
      { base, mine: valueAt(copy.record, path), theirs: valueAt(baseline, path) },
    ])
    return Object.fromEntries(all.filter(([, { mine, theirs }]) => !equal(mine, theirs)))
  }

  /** The fields that a save has to send, as they belong in the record now. */
  unsent(): AnyData {
    return mapValues(changesBetween(this.saved, this.copy.data), (_, field) => this.merged(field))
  }

  reset(): void {
    this.baseline = snapshot(this.origin.data)
    this.committed = {}
    this.sending = []
    this.clashes.clear()
    const changes = copy(changesBetween(this.copy.data, this.baseline))
    for (const field in changes) this.copy.write(field, changes[field])
    triggerRef(this.signal)
  }

  commit(changes = this.uncommitted()): void {
    const { origin } = this
    const fields = mapValues(changes, (_, field) => this.merged(field))
    Object.assign(this.committed, copy(changes))
    addUnsaved(origin, this.records.intake.convert(origin, fields, origin.data))
  }

  /** Takes back the commits of fields that the user has returned to their old values. */
  withdrawCommits(): void {
    const dirty = changesBetween(this.saved, this.copy.data)
    const unsaved = unsavedOf(this.origin)
    const undone = pick(this.uncommitted(), (field) => !hasOwn(dirty, field))
    if (isEmpty(undone)) return
    this.commit(pick(undone, (field) => hasOwn(unsaved, field)))
    for (const field in undone) delete this.committed[field]
  }

  /** Counts some fields as saved, and returns the function to call once the save has settled. */
  send(fields: string[]): (isSaved: boolean) => void {
    const sent = Object.fromEntries(fields.map((field) => [field, copy(own(this.copy.data, field))]))
    this.sending.push(sent)
    for (const field of fields) delete this.committed[field]
    for (const [name, { path }] of this.clashes) if (hasOwn(sent, path[0])) this.clashes.delete(name)
    triggerRef(this.signal)

    return (isSaved) => {
      const wasReset = !this.sending.includes(sent)
      this.sending = this.sending.filter((other) => other !== sent)
      if (isSaved && !wasReset) Object.assign(this.baseline, sent)
      if (isSaved || this.isLive) this.rebase(isSaved ? sent : {})
      triggerRef(this.signal)
    }
  }

  resolve(name: string, side: 'mine' | 'theirs'): void {
    const path = this.clashes.get(name)?.path
    if (path && side === 'theirs') {
      const parent = valueAt(this.copy.record, path.slice(0, -1)) as AnyData | undefined
      if (parent) assignDeep(parent, path.at(-1)!, copy(valueAt(this.baseline, path)))
    }
    this.clashes.delete(name)
    triggerRef(this.signal)
  }

  follow(entry: Entry): void {
    if (entry.is(STORED)) this.origin = entry
    const { idField } = this.records
    const { id } = this.origin
    if (id != null && this.baseline[idField] == null) {
      this.copy.write(idField, (this.baseline[idField] = id))
    }
    if (this.isLive) this.rebase({})
    triggerRef(this.signal)
  }

  private get saved(): AnyData {
    return Object.assign({ ...this.baseline }, ...this.sending)
  }

  private uncommitted(): AnyData {
    return changesBetween({ ...this.saved, ...this.committed }, this.copy.data)
  }

  /** A changed field, with whatever others have changed inside it since. */
  private merged(field: string): unknown {
    const sides = sidesAt(field, { ...this.saved, ...this.committed }, this.copy.data, this.origin.data)
    // The record lacks what a save in flight has sent, unless that save is eager.
    const isAhead = this.sending.some((sent) => hasOwn(sent, field))
    return copy(
      isStruct(sides.mine) && isStruct(sides.theirs) && !isAhead ? mergeThreeWays(sides) : sides.mine,
    )
  }

  /** Moves the baseline to the record as it is now. The answer to `justSaved` clashes with nothing. */
  private rebase(justSaved: AnyData) {
    const { baseline, committed, clashes } = this
    const theirs = this.origin.data
    const noteClash = (path: string[], { base }: Conflict) =>
      cached(clashes, path.join('.'), () => ({ path, base }))
    // A clash is over once the user has typed their value.
    for (const [name, { path }] of clashes) {
      if (equal(valueAt(this.copy.data, path), valueAt(baseline, path))) clashes.delete(name)
    }
    for (const field of keysOfBoth(baseline, theirs)) {
      const sides = sidesAt(field, baseline, this.copy.data, theirs)
      const isOwnCommit = hasOwn(committed, field) && equal(committed[field], sides.theirs)
      if (isOwnCommit || equal(sides.base, sides.theirs) || this.sending.some((it) => hasOwn(it, field)))
        continue

      const value = mergeThreeWays(sides, hasOwn(justSaved, field) ? undefined : noteClash, [field])
      baseline[field] = copy(sides.theirs)
      delete committed[field]
      assignDeep(this.copy.record, field, copy(value))
    }
    // So it is once they have taken their change back.
    for (const [name, { path, base }] of clashes)
      if (equal(valueAt(baseline, path), base)) clashes.delete(name)
  }
}

/** Sets a field, keeping the nested objects that a template may be bound to. */
function assignDeep(target: AnyData, field: string, value: unknown) {
  const current = own(target, field)
  if (isStruct(current) && isStruct(value)) {
    for (const key of keysOfBoth(current, value)) assignDeep(current, key, own(value, key))
  } else if (value === undefined) delete target[field]
  else if (!equal(current, value)) target[field] = value
}
