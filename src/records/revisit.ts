/** A Model runs again on each change and each clone of a record. The rows that it then meets again are no news. */
import { equal } from '../support/equal.js'
import { hasOwn, pick } from '../support/objects.js'
import type { AnyData } from '../support/types.js'
import { isContainer } from '../support/value-kinds.js'

/** The objects inside the record that a Model is running on. */
interface Embedded {
  old: AnyData[]
  fresh: AnyData[]
}

let embedded: (() => Embedded) | undefined

/** How many levels of a record are searched for embedded rows. */
const SEARCHED_LEVELS = 4

function objectsIn(data: AnyData): AnyData[] {
  const levels = new Map([[data, 0]])
  for (const [parent, level] of levels) {
    if (level === SEARCHED_LEVELS) break
    for (const child of Object.values(parent)) {
      if (isContainer(child) && !levels.has(child)) levels.set(child, level + 1)
    }
  }
  return [...levels.keys()].slice(1)
}

export function revisiting<T>(current: AnyData, fields: AnyData, runModel: () => T): T {
  const outer = embedded
  let found: Embedded | undefined
  embedded = () =>
    (found ??= { old: objectsIn(pick(current, (field) => !hasOwn(fields, field))), fresh: objectsIn(fields) })
  try {
    return runModel()
  } finally {
    embedded = outer
  }
}

/** Whether a row that a Model stores was already embedded in its record when that Model last ran. */
export function isRevisited(row: AnyData, idField: string): boolean {
  if (!embedded) return false
  const { old, fresh } = embedded()
  const id = row[idField]
  const hasId = (other: AnyData) => other[idField] === id
  // The Model may have reshaped the row, so the id and one more field are enough, unless a new field has that id too.
  const mayBeReshaped = id != null && !fresh.some(hasId)
  const resembles = (other: AnyData) =>
    Object.keys(other).some(
      (field) => field !== idField && other[field] != null && equal(other[field], row[field]),
    )
  return old.some((other) => hasId(other) && (equal(other, row) || (mayBeReshaped && resembles(other))))
}
