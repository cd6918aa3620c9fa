/** Pure decisions about a call that has no answer, or has failed. */
import { statusOf } from '../support/diagnostics.js'
import { isCancellation, isCutOff } from './call-errors.js'

const MAX_DROPS = 3
/** A request timeout, and a gateway that gave up. The server behind it may have carried on. */
const INCONCLUSIVE_STATUSES = [408, 502, 503, 504]

export interface UnansweredFacts {
  ending: 'dropped' | 'timed-out'
  isRead: boolean
  /** How often the socket has dropped while this call was out, this time included. */
  drops: number
}

export type UnansweredDecision =
  | { action: 'resend'; reason: 'read-is-repeatable' }
  | {
      action: 'fail'
      reason: 'write-may-have-happened' | 'write-timed-out' | 'read-timed-out' | 'read-keeps-dropping'
    }

/** What becomes of a call that has left and will get no answer. A write is not sent again from here. */
export function decideUnanswered({ ending, isRead, drops }: UnansweredFacts): UnansweredDecision {
  if (ending === 'timed-out') return { action: 'fail', reason: isRead ? 'read-timed-out' : 'write-timed-out' }
  if (!isRead) return { action: 'fail', reason: 'write-may-have-happened' }
  if (drops >= MAX_DROPS) return { action: 'fail', reason: 'read-keeps-dropping' }
  return { action: 'resend', reason: 'read-is-repeatable' }
}

/** Whether the same request may fare better later. */
export function mayPass(error: unknown): boolean {
  const status = statusOf(error) ?? 500
  return !isCutOff(error) && (status >= 500 || status === 408 || status === 429)
}

/** With no status, or an inconclusive one, a write may have happened all the same. */
export function isOutcomeUnknown(error: unknown): boolean {
  if ((error as { data?: { wasSent?: boolean } } | null)?.data?.wasSent === false) return false
  if (isCancellation(error)) return false
  const status = statusOf(error)
  return !status || INCONCLUSIVE_STATUSES.includes(status)
}
