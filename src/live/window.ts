import { toCount } from '../query/parse.js'
import type { Slice } from '../query/page.js'
import { entryOf, type Entry } from '../records/entry.js'
import { readAnswer } from '../sync/answer.js'
import type { CallParams } from '../sync/params.js'

const RESTARTS = 2

/** The store's own actions, which an app may have overridden. */
export interface Finder {
  find(params: CallParams): Promise<unknown>
  count(params: CallParams): Promise<unknown>
  keyOf(row: unknown): string | undefined
}

/** What the server answered for a page. */
export interface Fetched {
  response: unknown
  slice: Slice
  isBare: boolean
  /** The entries of its rows, in case the store evicts one before the page has hold of it. */
  entries: Entry[]
  /** Rows moved between its requests. */
  isTorn?: boolean
}

export async function fetchPage(finder: Finder, params: CallParams): Promise<Fetched> {
  const isCount = toCount(params.query?.$limit, '$limit') === 0
  const response = isCount ? { total: await finder.count(params), data: [] } : await finder.find(params)
  const { rows, total, limit = Infinity, skip, isBare } = readAnswer(response, params.query)
  const keys = [...new Set(rows.flatMap((row) => finder.keyOf(row) ?? []))]
  return {
    response,
    isBare,
    slice: { keys, total, limit, skip },
    entries: rows.flatMap((row) => entryOf(row) ?? []),
  }
}

/**
 * Fetches the first rows of an infinite list, going on from those that it has, if any.
 *
 * Each request starts one row early. If that row is not the last one that we hold, rows have come or gone
 * before it, and only starting over can tell which.
 */
export async function fetchWindow(
  finder: Finder,
  params: CallParams,
  wanted: number | undefined,
  start?: Fetched,
): Promise<Fetched> {
  const skip = toCount(params.query?.$skip, '$skip') ?? 0
  const ask = (paging: object) => fetchPage(finder, { ...params, query: { ...params.query, ...paging } })
  const fetchFirst = () => ask(wanted ? { $limit: wanted } : {})
  let window = start ?? (await fetchFirst())

  for (let restarts = 0; wanted;) {
    const { keys, total, limit } = window.slice
    const mayGrow = window.isBare ? window === start : skip + keys.length < total
    if (keys.length >= wanted || !mayGrow) break
    const overlap = keys.length && limit > 1 ? 1 : 0
    const next = await ask({ $skip: skip + keys.length - overlap, $limit: wanted - keys.length + overlap })
    const joined = [...new Set([...keys, ...next.slice.keys])]
    const isSeamless =
      (!overlap || next.slice.keys[0] === keys.at(-1)) &&
      joined.length === keys.length + next.slice.keys.length - overlap &&
      (next.isBare || next.slice.total === total)
    if (!isSeamless && restarts++ < RESTARTS) window = await fetchFirst()
    else {
      const entries = [...window.entries, ...next.entries]
      window = { ...next, entries, isTorn: !isSeamless, slice: { ...next.slice, keys: joined, skip } }
      if (!isSeamless || joined.length === keys.length) break
    }
  }
  return window
}
