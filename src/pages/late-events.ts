/**
 * Notices events that arrive after a read has already shown their result.
 *
 * Say a task goes from A to B to C, and a get shows us C before either event comes. The first event then looks like
 * a change from C to B, and the second like one from B to C. A page would count the task out and in again, and never
 * learn that it was once A. The sign of this is a record that returns to what we first took it to be.
 */
import type { Change } from '../query/page.js'
import { equal } from '../support/equal.js'
import { keepNewest } from '../support/objects.js'

const KEPT_RECORDS = 1000

export function createLateEvents() {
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
