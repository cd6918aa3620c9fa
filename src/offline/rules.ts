/** Pure decisions of the outbox: what a failure leads to, and how a write of unknown outcome is settled. */
import { isEquivalent } from '../support/equivalence.js'
import { hasOwn, own } from '../support/objects.js'
import type { AnyData } from '../support/types.js'
import { isStruct } from '../support/value-kinds.js'
import type { StoredWrite } from './format.js'

/** Whether a write's record can tell if it has happened. An operator such as `$inc` leaves no such trace. */
export function isCheckable({ method, id, data }: StoredWrite): boolean {
  if (method === 'create' || id == null) return false
  return method === 'remove' || (isStruct(data) && Object.keys(data).every((key) => !/^\$|\./.test(key)))
}

export interface SetbackFacts {
  /** What its last try has come to. `unreachable`: the fetch that comes before a save got no answer. */
  outcome: 'unknown' | 'unreachable' | 'not-authenticated' | 'other'
  /** It has a user, whose token has expired or who is not signed in. */
  lacksSignIn: boolean
  /** Someone has signed in since it left. */
  hasSignedInSince: boolean
  /** It updates, patches or removes one record, so that record can tell whether it has happened. */
  isCheckable: boolean
  /** `safeWrites` has given it a key, so the server applies it only once. */
  hasKey: boolean
  /** How often it has been cut off, this time included. */
  cutOffs: number
}

export type SetbackDecision =
  | { action: 'pause'; reason: 'needs-sign-in' }
  | { action: 'resend'; reason: 'has-new-token' | 'never-left' }
  | { action: 'repeat'; reason: 'happens-once' }
  | { action: 'check'; reason: 'outcome-unknown' }
  | { action: 'fail'; reason: 'refused' | 'may-happen-twice' | 'keeps-being-cut-off' }

/** A write may itself be what breaks the connection, as one over the server's size limit does. */
const MAX_CUT_OFFS = 3

export function decideSetback(facts: SetbackFacts): SetbackDecision {
  if (facts.outcome === 'unknown' || facts.outcome === 'unreachable') {
    if (facts.cutOffs >= MAX_CUT_OFFS) return { action: 'fail', reason: 'keeps-being-cut-off' }
    if (facts.outcome === 'unreachable') return { action: 'resend', reason: 'never-left' }
    if (facts.hasKey) return { action: 'repeat', reason: 'happens-once' }
    if (!facts.isCheckable) return { action: 'fail', reason: 'may-happen-twice' }
    return { action: 'check', reason: 'outcome-unknown' }
  }
  if (facts.outcome === 'not-authenticated') {
    if (facts.hasSignedInSince) return { action: 'resend', reason: 'has-new-token' }
    if (facts.lacksSignIn) return { action: 'pause', reason: 'needs-sign-in' }
  }
  return { action: 'fail', reason: 'refused' }
}

export interface DoubtFacts {
  method: string
  data: AnyData
  /** The record as the server has it now. Absent if it has none. */
  row?: AnyData
  /** The record before the write, if it was loaded. */
  before?: AnyData
  /** It saves a clone, and so is merged with the row before it leaves. */
  isMerged: boolean
}

export type DoubtDecision =
  | { action: 'done'; reason: 'record-is-gone' | 'record-shows-it' }
  | {
      action: 'resend'
      reason: 'record-is-there' | 'server-will-refuse' | 'is-merged-first' | 'record-lacks-it'
    }
  | { action: 'fail'; reason: 'record-has-changed' }

/** Settles a write that may have happened, by its record. */
export function decideDoubt({ method, data, row, before, isMerged }: DoubtFacts): DoubtDecision {
  if (method === 'remove')
    return row
      ? { action: 'resend', reason: 'record-is-there' }
      : { action: 'done', reason: 'record-is-gone' }
  if (!row) return { action: 'resend', reason: 'server-will-refuse' }

  const holds = (field: string, source: AnyData) =>
    isEquivalent(own(row, field) ?? null, own(source, field) ?? null)
  const lacking = Object.keys(data).filter((field) => !holds(field, data))
  if (!lacking.length) return { action: 'done', reason: 'record-shows-it' }
  if (isMerged) return { action: 'resend', reason: 'is-merged-first' }
  // The write may have happened, and a colleague's after it. Sending it again would undo theirs.
  if (before && lacking.some((field) => hasOwn(before, field) && !holds(field, before)))
    return { action: 'fail', reason: 'record-has-changed' }
  return { action: 'resend', reason: 'record-lacks-it' }
}
