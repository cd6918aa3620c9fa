/**
 * The conflicts that no automatic save may decide: those that have turned a save back, or that came with restored
 * input. Each waits until the user resolves it, saves, or enters another value there.
 */
import { isOutcomeUnknown, type Editing } from '../src/engine/editing.js'
import { copy } from '../src/support/copy.js'
import { equal } from '../src/support/equal.js'
import { valueAt } from '../src/support/objects.js'
import type { AnyData } from '../src/support/types.js'

const isIn = (path: string, field: string) => `${path}.`.startsWith(`${field}.`)

export function createHeldConflicts(
  editing: Editing,
  failure: () => { error: unknown; values: AnyData } | undefined,
) {
  /** By value, since the path of an item changes when it moves. */
  let held: unknown[] = []

  /** What a save of unknown outcome has clashed with shows only later, when its record has been fetched. */
  function wasCutOff(path: string, mine: unknown) {
    const failed = failure()
    return !!failed && isOutcomeUnknown(failed.error) && equal(valueAt(failed.values, path.split('.')), mine)
  }

  return {
    holdAll(): void {
      held = Object.values(editing.conflicts()).map(({ mine }) => copy(mine))
    },

    /** The fields that have such a conflict now. */
    fields(): string[] {
      if (editing.isNew()) return []
      const waiting = Object.entries(editing.conflicts()).filter(
        ([path, { mine }]) => held.some((value) => equal(value, mine)) || wasCutOff(path, mine),
      )
      held = waiting.map(([, { mine }]) => copy(mine))
      return editing.changedFields().filter((field) => waiting.some(([path]) => isIn(path, field)))
    },
  }
}
