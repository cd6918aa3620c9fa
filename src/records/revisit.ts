/** A Model runs again on each change and each clone of a record. The rows that it then meets again are no news. */
import type { AnyData } from '../support/types.js'
import { equal, hasOwn, isContainer, pick, SUSPICIOUS_DEPTH } from '../support/values.js'

/** Gives the objects inside the old fields of the record that a Model is running on. */
let oldRows: (() => AnyData[]) | undefined

const objectsIn = (value: unknown, depth = 0): AnyData[] =>
  isContainer(value) && depth <= SUSPICIOUS_DEPTH + 1
    ? [value, ...Object.values(value).flatMap((item) => objectsIn(item, depth + 1))]
    : []

export function revisiting<T>(current: AnyData, fields: AnyData, runModel: () => T): T {
  const outer = oldRows
  let found: AnyData[] | undefined
  oldRows = () => (found ??= objectsIn(pick(current, (field) => !hasOwn(fields, field))))
  try {
    return runModel()
  } finally {
    oldRows = outer
  }
}

/** Whether a row that a Model stores was already embedded in its record when that Model last ran. */
export function isRevisited(row: AnyData, idField: string): boolean {
  const id = row[idField]
  return !!oldRows?.().some((old) => old[idField] === id && equal(old, row))
}
