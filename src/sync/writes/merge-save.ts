/** Merges a save from a clone with what the server holds by now, so that it overwrites no edit unseen. */
import { clashed } from '../../connection/call-errors.js'
import type { Conflict } from '../../drafts/conflict-rules.js'
import type { ConflictPath } from '../../drafts/conflicts.js'
import { locate, valueAtSteps } from '../../drafts/items.js'
import { mergeThreeWays, sidesAt, withValueAt } from '../../drafts/merge.js'
import { copy } from '../../support/copy.js'
import { isEquivalent } from '../../support/equivalence.js'
import { hasOwn, pick } from '../../support/objects.js'
import type { AnyData } from '../../support/types.js'

/** An earlier save by this user, which the server has applied or may have. */
export interface OwnSave {
  /** The clone that was saved. A write restored after a reload has none. */
  clone?: WeakRef<object>
  baseline: AnyData
  sent: AnyData
  /** What the server made of it, such as a trimmed title. */
  answer?: AnyData
}

export interface MergeFacts {
  data: AnyData
  /** What the clone started from. Fields that it does not name go as they are. */
  baseline: AnyData
  theirs: AnyData
  ownSaves: OwnSave[]
}

const isSameAt = (path: ConflictPath, a: unknown, b: unknown) =>
  isEquivalent(valueAtSteps(a, path) ?? null, valueAtSteps(b, path) ?? null)

/** Whether the server's value at a path is the work of that save, and so nobody else's edit. */
function explains({ baseline, sent, answer = sent }: OwnSave, path: ConflictPath, theirs: AnyData): boolean {
  return hasOwn(sent, path[0]) && !isSameAt(path, baseline, sent) && isSameAt(path, answer, theirs)
}

/**
 * The saves that a clone builds on. Its own count whole. Another clone's save counts only for the fields whose sent
 * value is this clone's baseline.
 */
export function savesBehind(saves: OwnSave[], clone: object | undefined, baseline: AnyData): OwnSave[] {
  return saves.map((save) => {
    const isOwn = clone ? save.clone?.deref() === clone : !save.clone
    return isOwn
      ? save
      : { ...save, sent: pick(save.sent, (field) => isSameAt([field], baseline, save.sent)) }
  })
}

export function mergeSave({ data, baseline, theirs, ownSaves }: MergeFacts) {
  const merged = { ...data }
  const conflicts: Record<string, Conflict> = {}
  /** The baseline with the values that the conflicts name. */
  const shown = { ...baseline }

  for (const field of Object.keys(baseline)) {
    const sides = sidesAt(field, baseline, data, theirs)
    // The server takes an empty field and a missing one for the same.
    if (isSameAt([field], baseline, theirs)) continue
    const value = mergeThreeWays(
      { ...sides, base: sides.base ?? null, mine: sides.mine ?? null },
      {
        onConflict(inner, base) {
          const path: ConflictPath = [field, ...inner]
          if (isSameAt(path, data, theirs) || ownSaves.some((save) => explains(save, path, theirs))) return
          const name = locate(data, path).join('.')
          conflicts[name] = { base, mine: valueAtSteps(data, path), theirs: valueAtSteps(theirs, path) }
          shown[field] = withValueAt(shown[field], inner, copy(conflicts[name].theirs)) ?? null
        },
      },
    )
    merged[field] = copy(value ?? null)
  }
  return { merged, conflicts, shown }
}

const shownByError = new WeakMap<object, AnyData>()

export function conflictError(conflicts: Record<string, Conflict>, shown: AnyData): Error {
  const error = clashed(conflicts)
  shownByError.set(error, shown)
  return error
}

/** After a `Conflict`, the baseline for a retry: it may overwrite the values that the error has named, and no newer ones. */
export const baselineShownBy = (error: unknown): AnyData | undefined => shownByError.get(error as object)
