import type { Change } from '../query/page.js'
import { equal, keepNewest } from '../support/values.js'

const KEPT_RECORDS = 1000

/** Notices, from a record's later events, that pages were misled about what it was before its first. */
export function createHindsight() {
  /** What we took each record to be before the first event that we had for it. */
  const origins = new Map<string, Change['before']>()

  return {
    /** Whether events have only now reached what a read had told us. Call it for each change. */
    isReplay({ key, before, after, received }: Change): boolean {
      if (!received || !after) return false
      if (!origins.has(key)) {
        keepNewest(origins.set(key, before), KEPT_RECORDS)
        return false
      }
      if (!equal(origins.get(key), after)) return false
      origins.set(key, null)
      return true
    },

    /** Whether a record was taken to exist already, as when a hook's `patched` precedes its `created`. */
    wasTakenForOld: (key: string): boolean => origins.has(key) && origins.get(key) === undefined,

    clear: (): void => origins.clear(),
  }
}
