/** When an open get asks the server again. */
import type { StoreNotice } from '../pages/page-context.js'

export interface GetFacts {
  hasLoaded: boolean
  isLoading: boolean
  hasFailed: boolean
  /** It fetches by itself, and shows a record that the store already had. */
  showsStoredRecord: boolean
  /** Its answer had no id, so no event can name it. */
  showsRowWithoutId: boolean
  /** Its latest request went out with nobody signed in. */
  wasAnonymous: boolean
}

/** `refresh` is throttled, `reload` is in the background, and `load` sets `isPending`. */
export interface GetDecision {
  action: 'none' | 'refresh' | 'reload' | 'load'
  reason: string
}

export function decideGetAfterNotice(notice: StoreNotice, facts: GetFacts): GetDecision {
  if (notice === 'stale' && facts.showsRowWithoutId) return { action: 'refresh', reason: 'unknown-change' }
  if (notice === 'login' && (facts.wasAnonymous || facts.hasFailed))
    return { action: facts.hasLoaded ? 'reload' : 'load', reason: 'signed-in' }
  const isInUse = facts.hasLoaded || facts.hasFailed || facts.showsStoredRecord
  const hasMissedOut = (notice === 'reconnect' && isInUse) || (notice === 'connect' && facts.hasFailed)
  if (hasMissedOut && !facts.isLoading) return { action: 'reload', reason: 'reconnected' }
  return { action: 'none', reason: 'not-concerned' }
}
