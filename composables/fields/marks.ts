/** Which fields of a form the user has left, and which they have changed. A mark follows its item. */
import { shallowReactive } from 'vue'
import { fromKeyedPath, keyOfItem, pairItems, toKeyedPath, type Editing } from '../../src/engine/editing.js'
import { copy, isTangled } from '../../src/support/copy.js'
import { isEquivalent } from '../../src/support/equivalence.js'
import { cached, keysOfBoth, valueAt } from '../../src/support/objects.js'
import { isContainer, isStruct } from '../../src/support/value-kinds.js'

export function createMarks(editing: Editing) {
  /** Keyed paths, by their dotted form. */
  const left = shallowReactive(new Map<string, string[]>())
  const changed = new Set<string>()
  /** Each item as it was at first. A new one has no baseline, and counts as changed only once it is edited. */
  const firstSeen = new Map<string, unknown>()

  function noteChanges(value: unknown, base: unknown, path: string) {
    if (isEquivalent(value, base)) return
    changed.add(path)
    if (Array.isArray(value)) {
      const baseOf = pairItems(value, base)
      value.forEach((item, index) => {
        if (!isContainer(item))
          return noteChanges(item, valueAt(base, [`${index}`]) ?? '', `${path}.${index}`)
        const itemPath = `${path}.${keyOfItem(item)}`
        const first = cached(firstSeen, itemPath, () => copy(baseOf(index) ?? item))
        noteChanges(item, first, itemPath)
      })
    } else if (isStruct(value)) {
      for (const key of keysOfBoth(value, isStruct(base) ? base : {}))
        noteChanges(value[key], valueAt(base, [key]), `${path}.${key}`)
    }
  }

  const keyed = (path: string[]) => toKeyedPath(editing.clone, path)

  return {
    leave(name: string) {
      const path = keyed(name.split('.'))
      if (!left.has(path.join('.'))) left.set(path.join('.'), path)
    },
    hasLeftAny: () => left.size > 0,

    /** Whether the user has left the field at a path, or one inside it. */
    hasLeft(path: string[]) {
      const name = `${keyed(path).join('.')}.`
      return [...left.keys()].some((other) => `${other}.`.startsWith(name))
    },

    /** The dotted paths that the fields which were left have now. */
    leftPaths: () =>
      [...left.values()].flatMap((path) => fromKeyedPath(editing.clone, path)?.join('.') ?? []),

    /** Marks what differs from the baseline. A mark stays when the user undoes the change. */
    noteChanges() {
      const baseline = editing.baseline()
      for (const field of editing.changedFields()) {
        if (!isTangled(editing.clone[field])) noteChanges(editing.clone[field], baseline[field], field)
      }
    },
    hasChanged: (path: string[]) => changed.has(keyed(path).join('.')),

    reset() {
      for (const marks of [left, changed, firstSeen]) marks.clear()
    },
  }
}

export type Marks = ReturnType<typeof createMarks>
