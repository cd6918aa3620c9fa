/** The conflicts that a clone has now. For why one arises, see conflict-rules.ts. */
import { copy } from '../support/copy.js'
import { isEquivalent } from '../support/equivalence.js'
import { hasOwn } from '../support/objects.js'
import type { AnyData } from '../support/types.js'
import type { Conflict } from './conflict-rules.js'
import { locate, valueAtSteps, type Step } from './items.js'
import { withValueAt } from './merge.js'

/** A field, and the way into it. */
export type ConflictPath = [string, ...Step[]]

interface OpenConflict {
  path: ConflictPath
  /** The value that both sides started from. */
  base: unknown
  /** The other side's value as the user last saw it. */
  shown: unknown
}

const keyOfPath = (path: Step[]) => path.map((step) => `${JSON.stringify(step)},`).join('')

/** The dotted path in the clone. An item that the user has removed goes by its place in the other's array. */
function nameOf(path: Step[], mine: AnyData, theirs: AnyData): string {
  const keys = locate(mine, path)
  return (keys.includes('-1') ? locate(theirs, path) : keys).join('.')
}

/** The paths of a clone that the user and someone else have both changed. */
export class OpenConflicts extends Map<string, OpenConflict> {
  /** A conflict keeps its first base, and replaces those around or inside it. */
  note(path: ConflictPath, base: unknown): void {
    const key = keyOfPath(path)
    for (const other of this.keys()) {
      if (other !== key && (other.startsWith(key) || key.startsWith(other))) this.delete(other)
    }
    if (!this.has(key)) this.set(key, { path, base, shown: base })
  }

  /** A baseline as it was before the other side's changes to the paths in conflict. */
  beneath(baseline: AnyData): AnyData {
    return this.rewind(baseline, ({ base }) => base)
  }

  /** Gives a function that takes out of a baseline those of the other side's changes that the user has not seen by now. */
  asShownNow(): (baseline: AnyData) => AnyData {
    const shown = new Map([...this.values()].map((conflict) => [conflict, conflict.shown]))
    return (baseline) => this.rewind(baseline, (it) => (shown.has(it) ? shown.get(it) : it.base))
  }

  /** Notes that the user has seen the other side's values of these fields. */
  noteShown(theirs: AnyData): void {
    for (const conflict of this.values()) {
      if (hasOwn(theirs, conflict.path[0])) conflict.shown = copy(valueAtSteps(theirs, conflict.path))
    }
  }

  private rewind(baseline: AnyData, valueOf: (conflict: OpenConflict) => unknown): AnyData {
    const result = { ...baseline }
    for (const conflict of this.values()) {
      const [field, ...steps] = conflict.path
      result[field] = withValueAt(result[field], steps, valueOf(conflict))
    }
    return result
  }

  end(isOver: (conflict: OpenConflict) => boolean): void {
    for (const [key, conflict] of this) if (isOver(conflict)) this.delete(key)
  }

  /** Ends the conflict that is reported under a name, and gives its path. */
  take(name: string, mine: AnyData, theirs: AnyData): ConflictPath | undefined {
    const found = [...this.values()].findLast(({ path }) => nameOf(path, mine, theirs) === name)
    this.end((conflict) => conflict === found)
    return found?.path
  }

  /** Those whose sides still differ, apart from the fields that are being saved, by dotted name. */
  report(mine: AnyData, theirs: AnyData, isBeingSaved: (field: string) => boolean) {
    const conflicts: Record<string, Conflict> = {}
    for (const { path, base } of this.values()) {
      const sides = { base, mine: valueAtSteps(mine, path), theirs: valueAtSteps(theirs, path) }
      if (isBeingSaved(path[0]) || isEquivalent(sides.mine, sides.theirs)) continue
      conflicts[nameOf(path, mine, theirs)] = sides
    }
    return conflicts
  }
}
