/** The part of a filter that reads only `immutableFields`. A row that fails it has never matched, and never will. */
import { isEmpty, own } from '../support/objects.js'
import type { AnyData, Query } from '../support/types.js'
import type { ServerFilter } from './databases/server-filter.js'

type RowTest = (row: AnyData) => boolean

/** Whether a field or a dotted path lies in one of the fields that never change. */
export const isImmutable = (path: string, immutableFields: string[]): boolean =>
  immutableFields.some((field) => path === field || path.startsWith(`${field}.`))

/** Gives the test of whether a row, as the server sent it, fails the filter for good on every database. */
export function compileExclusion(
  filter: Query,
  immutableFields: string[],
  compile: (filter: Query) => ServerFilter,
): RowTest {
  function compileKey(key: string, condition: unknown): RowTest[] {
    if (key === '$and') return (condition as Query[]).map(compileBranch)
    if (key === '$or') {
      const branches = (condition as Query[]).map(compileBranch)
      return isEmpty(branches) ? [] : [(row) => branches.every((excludes) => excludes(row))]
    }
    if (!isImmutable(key, immutableFields)) return []
    const { matches } = compile({ [key]: condition })
    const [field] = key.split('.')
    return [(row) => own(row, field) !== undefined && matches(row) === false]
  }

  function compileBranch(branch: Query): RowTest {
    const tests = Object.entries(branch).flatMap(([key, condition]) => compileKey(key, condition))
    return (row) => tests.some((excludes) => excludes(row))
  }

  return compileBranch(filter)
}
