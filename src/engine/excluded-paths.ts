/** The paths of `keepExcept`. They are left out of stored input, and filled in from the record when that comes back. */
import type { Input } from '../drafts/draft.js'
import { idOfItem } from '../drafts/items.js'
import { isEquivalent } from '../support/equivalence.js'
import { keysOfBoth, own } from '../support/objects.js'
import type { AnyData } from '../support/types.js'
import { isContainer } from '../support/value-kinds.js'

type Path = string[]

/** For each array, by dotted path: the index that each of its items has in an earlier version, or -1. */
export type Origins = Record<string, number[]>

const split = (paths: string[]) => paths.map((path) => path.split('.'))
const endsHere = (paths: Path[]) => paths.some((path) => !path.length)

/** What is left of the paths inside one key. A path through an array, such as `cards.number`, leads into each item. */
function pathsInto(parent: unknown, key: string, paths: Path[]): Path[] {
  return paths.flatMap((path) => {
    if (Array.isArray(parent) && !/^\d+$/.test(path[0])) return [path]
    return path[0] === key ? [path.slice(1)] : []
  })
}

function without(value: unknown, paths: Path[]): unknown {
  if (endsHere(paths)) return undefined
  if (!paths.length || !isContainer(value)) return value
  const result = (Array.isArray(value) ? [...value] : { ...value }) as AnyData
  for (const key of Object.keys(value)) {
    const inner = pathsInto(value, key, paths)
    if (endsHere(inner)) delete result[key]
    else if (inner.length) result[key] = without(value[key], inner)
  }
  return result
}

export const withoutPaths = (data: AnyData, paths: string[]) => without(data, split(paths)) as AnyData

function excludedIn(value: unknown, paths: Path[]): unknown[] {
  if (endsHere(paths)) return [value]
  if (!paths.length || !isContainer(value)) return []
  return Object.keys(value).flatMap((key) => excludedIn(value[key], pathsInto(value, key, paths)))
}

/** An item without an id is known by its content, by either part of that, or last by its place. */
function matchItems(items: unknown[], earlier: unknown[], paths: Path[]): number[] {
  const marks: ((item: unknown, index: number) => unknown)[] = [
    (item) => item,
    (item, index) => {
      const excluded = excludedIn(item, pathsInto(items, String(index), paths))
      return excluded.some(Boolean) ? excluded : undefined
    },
    (item, index) => without(item, pathsInto(items, String(index), paths)),
    (_, index) => (items.length === earlier.length ? index : undefined),
  ]
  const origins = items.map(() => -1)
  const taken = new Set<number>()
  for (const markOf of marks) {
    const earlierMarks = earlier.map((item, index) => idOfItem(item) ?? markOf(item, index))
    items.forEach((item, index) => {
      const mark = origins[index] < 0 ? (idOfItem(item) ?? markOf(item, index)) : undefined
      if (mark === undefined) return
      origins[index] = earlierMarks.findIndex((other, at) => !taken.has(at) && isEquivalent(mark, other))
      taken.add(origins[index])
    })
  }
  return origins
}

function findOrigins(value: unknown, earlier: unknown, paths: Path[], at = '', found: Origins = {}): Origins {
  if (!paths.length || endsHere(paths) || !isContainer(value) || !isContainer(earlier)) return found
  if (Array.isArray(value) && Array.isArray(earlier)) found[at] = matchItems(value, earlier, paths)
  for (const key of Object.keys(value)) {
    const earlierKey = String(found[at]?.[Number(key)] ?? key)
    findOrigins(value[key], own(earlier, earlierKey), pathsInto(value, key, paths), `${at}.${key}`, found)
  }
  return found
}

/** Where the items of some input came from. Only while the excluded values are at hand can that be told for sure. */
export const originsOf = ({ base, values }: Input, paths: string[]): Origins =>
  findOrigins(values, base, split(paths))

function refill(value: unknown, source: unknown, paths: Path[], origins: Origins, at = ''): unknown {
  if (endsHere(paths)) return source
  if (!paths.length || !isContainer(value) || !isContainer(source)) return value
  const result = (Array.isArray(value) ? [...value] : { ...value }) as AnyData
  for (const key of Array.isArray(value) ? [...value.keys()].map(String) : keysOfBoth(value, source)) {
    const from = own(source, String(origins[at]?.[Number(key)] ?? key))
    const inner = pathsInto(value, key, paths)
    if (inner.length && from !== undefined)
      result[key] = refill(own(value, key), from, inner, origins, `${at}.${key}`)
  }
  return result
}

/** Stored input with the record's values at the excluded paths, so that a save of their field does not erase them. */
export function withPathsFrom(record: AnyData, input: Input, paths: string[], origins?: Origins): Input {
  const inRecord = originsOf({ base: withoutPaths(record, paths), values: input.base }, paths)
  const base = refill(input.base, record, split(paths), inRecord) as AnyData
  const values = refill(input.values, base, split(paths), origins ?? originsOf(input, paths)) as AnyData
  return { base, values }
}
