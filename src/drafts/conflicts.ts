/** The conflicts that a clone has now. For why one arises, see conflict-rules.ts. */
import { isEquivalent } from '../support/equivalence.js'
import { valueAt } from '../support/objects.js'
import type { AnyData } from '../support/types.js'
import type { Conflict } from './conflict-rules.js'

interface OpenConflict {
  path: string[]
  /** The value that both sides started from. */
  base: unknown
}

/** The paths of a clone that the user and someone else have both changed, by dotted name. */
export class OpenConflicts extends Map<string, OpenConflict> {
  /** A conflict keeps its first base, and replaces those around or inside it. */
  note(path: string[], base: unknown): void {
    const name = path.join('.')
    for (const other of this.keys()) {
      if (other.startsWith(`${name}.`) || name.startsWith(`${other}.`)) this.delete(other)
    }
    if (!this.has(name)) this.set(name, { path, base })
  }

  end(isOver: (conflict: OpenConflict) => boolean): void {
    for (const [name, conflict] of this) if (isOver(conflict)) this.delete(name)
  }

  /** Those whose sides still differ, apart from the fields that are being saved. */
  report(mine: AnyData, theirs: AnyData, isBeingSaved: (field: string) => boolean) {
    const conflicts: Record<string, Conflict> = {}
    for (const [name, { path, base }] of this) {
      const sides = { base, mine: valueAt(mine, path), theirs: valueAt(theirs, path) }
      if (!isBeingSaved(path[0]) && !isEquivalent(sides.mine, sides.theirs)) conflicts[name] = sides
    }
    return conflicts
  }
}
