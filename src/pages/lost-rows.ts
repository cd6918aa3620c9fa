/** What becomes of the records that a page's new answer no longer has. No event may have said why they left. */
import { nextTick } from 'vue'
import type { PageContext } from './page-context.js'

export interface LostRowFacts {
  /** The answer follows an outage, and nothing since has confirmed the record. */
  mayBeRemovedOffline: boolean
  /** By our own reading of the query, the row belongs elsewhere or nowhere. */
  isExplained: boolean
  /** The page feeds a list on the store, which would go on showing the row, and its last answer held every match. */
  isStillListedInStore: boolean
}

export interface LostRowDecision {
  action: 'none' | 'check' | 'check-if-open'
  reason: 'outage' | 'moved' | 'listed-in-store' | 'hidden-by-server'
}

export function decideLostRow(facts: LostRowFacts): LostRowDecision {
  if (facts.mayBeRemovedOffline) return { action: 'check', reason: 'outage' }
  if (facts.isExplained) return { action: 'none', reason: 'moved' }
  if (facts.isStillListedInStore) return { action: 'check', reason: 'listed-in-store' }
  return { action: 'check-if-open', reason: 'hidden-by-server' }
}

interface Loss {
  isAfterOutage: boolean
  isStillListedInStore: boolean
  isExplained(key: string): boolean
}

export function createLostRows(context: PageContext) {
  /** Shown rows that have had a 404, with the clock's reading at the time. */
  const notFound = new Map<string, number>()

  return {
    noteNotFound: (key: string, at: number): void => void notFound.set(key, at),
    clear: (): void => notFound.clear(),

    /** A row that has had a 404 is gone if the page's next answer lacks it too. Otherwise it is only not ours to get. */
    settleNotFound(answeredKeys: Set<string>, askedAt: number): void {
      for (const [key, at] of [...notFound]) {
        const isListed = answeredKeys.has(key)
        if (isListed && at > askedAt) continue
        notFound.delete(key)
        if (!isListed) context.confirmNotFound(key, at)
      }
    },

    check(key: string, loss: Loss): void {
      const entry = context.records.get(key)
      if (!entry) return
      const { action } = decideLostRow({
        mayBeRemovedOffline: loss.isAfterOutage && !context.isCurrent(entry),
        isExplained: loss.isExplained(key),
        isStillListedInStore: loss.isStillListedInStore,
      })
      if (action === 'check') context.checkRecord(entry)
      // The forms inside the row are unmounted by the next tick, and need no check.
      if (action === 'check-if-open') void nextTick(() => context.openRecords.check(key))
    },
  }
}
