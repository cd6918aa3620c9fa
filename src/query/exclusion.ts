/** A row that fails a filter in a field that has not changed did not match before either, whatever else has changed. */
import { isEmpty, own } from '../support/objects.js'
import type { AnyData, Query } from '../support/types.js'
import type { ServerFilter } from './databases/server-filter.js'

type RowTest = (row: AnyData, isUnchanged: (path: string) => boolean) => boolean

/** Whether a field or a dotted path lies in one of the fields that never change. */
export const isImmutable = (path: string, immutableFields: string[]): boolean =>
  immutableFields.some((field) => path === field || path.startsWith(`${field}.`))

/** Gives the test of whether a row, as the server sent it, fails the filter in unchanged fields on every database. */
export function compileExclusion(filter: Query, compile: (filter: Query) => ServerFilter): RowTest {
  function compileKey(key: string, condition: unknown): RowTest[] {
    if (key === '$and') return (condition as Query[]).map(compileBranch)
    if (key === '$or') {
      const branches = (condition as Query[]).map(compileBranch)
      return isEmpty(branches)
        ? []
        : [(row, isUnchanged) => branches.every((excludes) => excludes(row, isUnchanged))]
    }
    if (key[0] === '$') return []
    let part: ServerFilter | undefined
    const fails = (row: AnyData) => (part ??= compile({ [key]: condition })).matches(row) === false
    const [field] = key.split('.')
    return [(row, isUnchanged) => isUnchanged(key) && own(row, field) !== undefined && fails(row)]
  }

  function compileBranch(branch: Query): RowTest {
    const tests = Object.entries(branch).flatMap(([key, condition]) => compileKey(key, condition))
    return (row, isUnchanged) => tests.some((excludes) => excludes(row, isUnchanged))
  }

  return compileBranch(filter)
}
