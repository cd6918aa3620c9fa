/** Pure decisions about a write: what it becomes when its turn comes, and what its failure leads to. */
import { isOutcomeUnknown } from '../../connection/call-rules.js'
import { statusOf } from '../../support/diagnostics.js'
import type { WriteMethod } from './write.js'

/** A temp is created by its first write. Those that queue behind that one change the new record. */
export function methodForTemp(asked: WriteMethod, hasEarlierWrite: boolean): WriteMethod {
  if (asked === 'remove') return asked
  if (!hasEarlierWrite) return 'create'
  return asked === 'create' ? 'patch' : asked
}

export interface TurnFacts {
  method: WriteMethod
  /** The user has left, or the store has ended, since the write was asked for. */
  hasSessionEnded: boolean
  /** Its record still has no id: no create came before it, or that one failed. */
  isTemp: boolean
  /** The write before it failed, but may have happened. */
  followsUnknown: boolean
  /** It is a save that has waited behind others, and can bring the objects that it sends up to date. */
  canCatchUp: boolean
}

export type TurnDecision =
  | { action: 'cancel'; reason: 'session-ended' }
  | { action: 'send'; reason: 'as-asked' | 'record-in-doubt' }
  | { action: 'catch-up'; reason: 'record-may-have-changed' }
  | { action: 'create'; reason: 'not-on-server' }
  | { action: 'remove-locally'; reason: 'not-on-server' }
  | { action: 'fail'; reason: 'may-create-twice' }

export function decideTurn(facts: TurnFacts): TurnDecision {
  if (facts.hasSessionEnded) return { action: 'cancel', reason: 'session-ended' }
  if (facts.isTemp) {
    if (facts.method === 'remove') return { action: 'remove-locally', reason: 'not-on-server' }
    if (facts.followsUnknown) return { action: 'fail', reason: 'may-create-twice' }
    return { action: 'create', reason: 'not-on-server' }
  }
  if (!facts.canCatchUp) return { action: 'send', reason: 'as-asked' }
  // The confirmed record may lack the earlier write, and catching up with it would undo that write.
  if (facts.followsUnknown) return { action: 'send', reason: 'record-in-doubt' }
  return { action: 'catch-up', reason: 'record-may-have-changed' }
}

export interface FailureFacts {
  error: unknown
  hasLeft: boolean
  hasSessionEnded: boolean
  /** It names one record, unlike a multi write or the create of a temp. */
  hasId: boolean
  /** The server has shown us that record. */
  isConfirmed: boolean
}

export type FailureDecision =
  | { action: 'none'; reason: 'never-left' | 'session-ended' | 'refused' }
  | { action: 'check-record'; reason: 'outcome-unknown' | 'may-be-removed' }
  | { action: 'refresh-pages'; reason: 'outcome-unknown' }

/** Every failed write is taken back and rejects. This decides what the server is then asked. */
export function decideFailure({
  error,
  hasLeft,
  hasSessionEnded,
  hasId,
  isConfirmed,
}: FailureFacts): FailureDecision {
  if (!hasLeft) return { action: 'none', reason: 'never-left' }
  if (hasSessionEnded) return { action: 'none', reason: 'session-ended' }
  if (isOutcomeUnknown(error))
    return { action: hasId ? 'check-record' : 'refresh-pages', reason: 'outcome-unknown' }
  if (statusOf(error) === 404 && hasId && isConfirmed)
    return { action: 'check-record', reason: 'may-be-removed' }
  return { action: 'none', reason: 'refused' }
}
