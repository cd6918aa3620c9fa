/**
 * What a change to a record does to a clone of it, and so why a form reports a conflict.
 *
 * Each changed field has three values: the baseline that the user started from (`base`), the clone's (`mine`)
 * and the record's (`theirs`). `decideWhenToMerge` says whether the field is merged now, and `decideValue` what
 * the merge does. `Draft.rebase` carries them out.
 *
 * A conflict ends when the user enters the record's current value, the other user restores the original one, the field is
 * saved, or the app calls `resolve` or `reset`. It is not reported while a save of its field is in flight.
 *
 * Two forms of one value, such as a Date and its ISO text, count as the same throughout.
 */
import { isTangled } from '../support/copy.js'
import { isEquivalent } from '../support/equivalence.js'
import { isStruct } from '../support/value-kinds.js'
import { hasDistinctIds } from './items.js'

/** A path that the user and someone else have both changed. */
export interface Conflict {
  /** The value that both started from. */
  base: unknown
  /** The user's value, which the form still holds. */
  mine: unknown
  /** The value that the record has now. */
  theirs: unknown
}

/** The same three values for any path, in conflict or not. */
export type Sides = Conflict

export interface FieldFacts {
  /** A save of this clone that holds the field is in flight. */
  isBeingSaved: boolean
  /** The user has changed or committed the field. */
  isEdited: boolean
  /** The record's value is the server's, not a pending write or an unsaved edit. */
  isConfirmed: boolean
}

export type TimingDecision =
  | { action: 'wait'; reason: 'save-in-flight' | 'may-be-taken-back' }
  | { action: 'merge'; reason: 'not-edited' | 'confirmed' }

export function decideWhenToMerge({ isBeingSaved, isEdited, isConfirmed }: FieldFacts): TimingDecision {
  // The change may be the echo of that save. The field is looked at again when the save settles.
  if (isBeingSaved) return { action: 'wait', reason: 'save-in-flight' }
  if (!isEdited) return { action: 'merge', reason: 'not-edited' }
  // Say the user commits "B" over "A". If "B" became the baseline and its write then failed, the record's
  // return to "A" would look like someone else's change to an untouched field, and wipe the input.
  if (!isConfirmed) return { action: 'wait', reason: 'may-be-taken-back' }
  return { action: 'merge', reason: 'confirmed' }
}

export interface ValueFacts extends Sides {
  /** `theirs` is what the server made of this clone's own save, such as a trimmed title. */
  isAnswerToOwnSave?: boolean
  /** The value lies inside a field, which has been checked for cycles as a whole. */
  isNested?: boolean
}

export type ValueDecision =
  | { action: 'keep-mine'; reason: 'they-did-not-change-it' | 'same-change' | 'typed-during-own-save' }
  | { action: 'take-theirs'; reason: 'user-did-not-change-it' }
  | { action: 'merge-each-key'; reason: 'both-changed-an-object' }
  | { action: 'merge-each-item'; reason: 'both-changed-items-with-ids' }
  | { action: 'conflict'; reason: 'both-changed-it' }

/** In a conflict the clone keeps the user's value too, and the form reports it. */
export function decideValue({ base, mine, theirs, isAnswerToOwnSave, isNested }: ValueFacts): ValueDecision {
  if (isEquivalent(base, theirs)) return { action: 'keep-mine', reason: 'they-did-not-change-it' }
  if (isEquivalent(mine, theirs)) return { action: 'keep-mine', reason: 'same-change' }
  if (isEquivalent(base, mine)) return { action: 'take-theirs', reason: 'user-did-not-change-it' }

  // What has cycles or is too deep to walk is one value. So is an array whose items have no ids.
  if (isNested || !(isTangled(mine) || isTangled(theirs))) {
    if (isStruct(mine) && isStruct(theirs))
      return { action: 'merge-each-key', reason: 'both-changed-an-object' }
    if (hasDistinctIds(base ?? []) && hasDistinctIds(theirs) && hasDistinctIds(mine, true))
      return { action: 'merge-each-item', reason: 'both-changed-items-with-ids' }
  }
  if (isAnswerToOwnSave) return { action: 'keep-mine', reason: 'typed-during-own-save' }
  return { action: 'conflict', reason: 'both-changed-it' }
}
