/**
 * When a page asks the server again.
 *
 * Whether one change can be applied in place is judged in `query/page.ts`, and comes in as the verdict. Two more
 * reasons are in `page-schedule.ts`: a page that has handled an event by itself asks within 30 seconds, and one whose
 * row has had a 404 asks whether it still lists that row.
 */
import type { Verdict } from '../query/page.js'
import type { StoreNotice } from './page-context.js'

/**
 * - `idle`: it has no answer, and nobody has asked for one.
 * - `loading`: a request is out, perhaps in the background.
 * - `fresh`: as far as we know, it shows what the server would answer.
 * - `stale`: a refresh is due, or it has missed changes.
 * - `failed`: the latest request failed. Earlier rows still show.
 */
export type PageStatus = 'idle' | 'loading' | 'fresh' | 'stale' | 'failed'

/**
 * - `refresh`: ask in the background now, or when a second has passed since the last refresh.
 * - `refresh-later`: the same, a second from now.
 * - `load`: ask now, whatever is out.
 * - `mark-stale`: ask nothing, but let the next list that opens this page ask.
 */
export interface RefreshDecision {
  action: 'none' | 'refresh' | 'refresh-later' | 'load' | 'mark-stale'
  reason: string
}

/** A page that does not follow events has `realtime: 'off'`, feeds a list on the store, or is in a server render. */
export const whenInDoubt = (followsEvents: boolean, reason: string): RefreshDecision => ({
  action: followsEvents ? 'refresh' : 'mark-stale',
  reason,
})

/** What is known once a change has been applied to a page, as far as it was certain. */
export interface ChangeFacts {
  verdict: Pick<Verdict, 'outcome' | 'reason'>
  followsEvents: boolean
  hasFailed: boolean
  /** The write began before the page's answer came, so that answer may already have counted it. */
  overlapsAnswer: boolean
  /** The answer is less than a second old, and an event can lag that far behind. */
  isAnswerRecent: boolean
  /** The total changed on a page that has been refreshed, and so is being written to while it is read. */
  recountsBusyPage: boolean
  /** A read showed this write before its event came, so we cannot tell whether the total includes it. */
  wasReadAhead: boolean
}

export function decideAfterChange(facts: ChangeFacts): RefreshDecision {
  const { verdict, followsEvents } = facts
  const isCounted = verdict.outcome === 'counted'
  if (verdict.outcome === 'refresh') return whenInDoubt(followsEvents, verdict.reason)
  if (facts.hasFailed) return whenInDoubt(followsEvents, 'last-request-failed')
  if (isCounted && facts.overlapsAnswer) return whenInDoubt(followsEvents, 'may-be-counted-twice')

  // SQL adapters count in a query of its own, so even a row that an answer lacked may be in its total.
  const mayBeInTotal = ((isCounted || facts.recountsBusyPage) && facts.isAnswerRecent) || facts.wasReadAhead
  if (mayBeInTotal && followsEvents) return { action: 'refresh-later', reason: 'may-be-counted-twice' }
  return { action: 'none', reason: verdict.reason }
}

export interface NoticeFacts {
  followsEvents: boolean
  isRealtimeOff: boolean
  hasAnswer: boolean
  isLoading: boolean
  hasFailed: boolean
  /** Its latest request went out with nobody signed in. */
  wasAnonymous: boolean
  /** No `queryWhen` holds it back. */
  mayAsk: boolean
}

export function decideAfterNotice(notice: StoreNotice, facts: NoticeFacts): RefreshDecision {
  if (notice === 'stale' && (facts.hasAnswer || facts.isLoading))
    return whenInDoubt(facts.followsEvents, 'unknown-change')
  if (notice === 'login' && (facts.wasAnonymous || facts.hasFailed))
    return { action: facts.mayAsk ? 'load' : 'refresh', reason: 'signed-in' }
  if (notice === 'connect' && facts.hasFailed && !facts.isLoading)
    return { action: 'refresh', reason: 'reconnected' }
  if (notice === 'reconnect' && (facts.hasFailed || (facts.hasAnswer && !facts.isRealtimeOff)))
    return { action: 'refresh', reason: 'reconnected' }
  return { action: 'none', reason: 'not-concerned' }
}

/** What is known when a list opens a page, which another list may have open or the store may remember. */
export interface OpeningFacts {
  status: PageStatus
  /** How long ago the server answered, or `undefined` if the page has nothing to show. */
  age: number | undefined
  staleTime: number
  /** A server render fetched it, and no list in the browser has used that yet. */
  isServerRendered: boolean
  isSsr: boolean
  /** It has been open since its answer, and hears every event. */
  isKeptUpByEvents: boolean
}

/** What a server render fetched longer ago than this is checked, as a statically built page must be. */
export const SSR_FRESH_MS = 60_000

export function decideOnOpening(facts: OpeningFacts): RefreshDecision {
  const { age } = facts
  if (age === undefined) return { action: 'load', reason: 'no-answer' }
  if (facts.isServerRendered) {
    const isOld = age > SSR_FRESH_MS && !facts.isSsr
    return isOld
      ? { action: 'refresh', reason: 'old-server-render' }
      : { action: 'none', reason: 'server-rendered' }
  }
  if (facts.status !== 'fresh') return { action: 'load', reason: facts.status }
  if (age < facts.staleTime) return { action: 'none', reason: 'within-stale-time' }
  if (facts.isKeptUpByEvents) return { action: 'none', reason: 'kept-up-by-events' }
  return { action: 'load', reason: 'may-have-changed' }
}
