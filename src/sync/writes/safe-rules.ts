/** Pure decisions about a write that carries a key, which the server applies once however often it is sent. */
import { isOutcomeUnknown } from '../../connection/call-rules.js'
import type { Refusal } from '../../protocol/messages.js'
import { statusOf } from '../../support/diagnostics.js'

/** A write that is too large for the server cuts the connection each time. */
const MAX_SENDS = 10

/** What the plugin itself has said, as opposed to the service. */
export function refusalIn(error: unknown): Refusal | undefined {
  const data = (error as { data?: Refusal } | null)?.data
  return data?.safeWrites ? data : undefined
}

export interface KeyedFailureFacts {
  error: unknown
  /** An earlier send of the same key got no answer, and may have been applied. */
  isRepeat: boolean
  sends: number
  hasTimeLeft: boolean
}

export type KeyedFailureDecision =
  | { action: 'resend'; reason: 'no-answer' | 'busy' }
  | { action: 'resend-after-sign-in'; reason: 'signed-out' }
  | { action: 'count-as-made'; reason: 'result-unavailable' }
  | { action: 'new-attempt'; reason: 'changed' | 'wrong-clock' | 'cannot-compare' }
  | { action: 'leave-open'; reason: 'no-answer' | 'server-cannot-tell' }
  | { action: 'fail'; reason: 'refused' }

export function decideKeyedFailure(facts: KeyedFailureFacts): KeyedFailureDecision {
  const { error, isRepeat } = facts
  const mayResend = facts.hasTimeLeft && facts.sends < MAX_SENDS
  const refusal = refusalIn(error)?.safeWrites
  switch (refusal) {
    case 'changed':
    case 'cannot-compare':
      return { action: 'new-attempt', reason: refusal }
    case 'result-unavailable':
      return { action: 'count-as-made', reason: refusal }
    case 'outcome-unknown':
      return { action: 'leave-open', reason: 'server-cannot-tell' }
    case 'key-expired':
    case 'key-from-future':
      if (isRepeat) return { action: 'leave-open', reason: 'server-cannot-tell' }
      return { action: 'new-attempt', reason: 'wrong-clock' }
  }
  if (isOutcomeUnknown(error)) {
    if (mayResend) return { action: 'resend', reason: refusal === 'busy' ? refusal : 'no-answer' }
    return { action: 'leave-open', reason: 'no-answer' }
  }
  if (isRepeat && statusOf(error) === 401) return { action: 'resend-after-sign-in', reason: 'signed-out' }
  return { action: 'fail', reason: 'refused' }
}
