/** The requests that fill a page. An infinite list's rows, its window, may take several. */
import type { CallParams } from '../connection/params.js'
import { hasTail, type Slice } from '../query/page.js'
import { toCount } from '../query/parse.js'
import { entryOf, type Entry } from '../records/entry.js'
import { isObject } from '../support/objects.js'
import type { AnyData } from '../support/types.js'
import { readAnswer } from '../sync/reads/find-answer.js'
import type { PageContext } from './page-context.js'

/** How often an infinite list starts over before it shows what it has. */
const RESTARTS = 2

/** Starts the key of a row that has no id, which goes by its place in the list. */
const NO_ID = '\0'

type Finder = Pick<PageContext, 'find' | 'count' | 'keyOf'>

/** What the server answered for a page. */
export interface Fetched {
  response?: unknown
  slice: Slice
  /** The entries of its rows, in case the store evicts one before the page has hold of it. */
  entries: Entry[]
  /** The rows that the store cannot hold, under the keys that stand for them in the slice. */
  rowsWithoutId?: Record<string, AnyData>
  /** Rows came or went between its requests, so it may skip one. */
  hasShifted?: boolean
}

export async function fetchPage(finder: Finder, params: CallParams): Promise<Fetched> {
  const isCount = toCount(params.query?.$limit, '$limit') === 0
  const response = isCount ? { total: await finder.count(params), data: [] } : await finder.find(params)
  const { rows, total, limit = Infinity, skip, isBare } = readAnswer(response, params.query)
  let rowsWithoutId: Fetched['rowsWithoutId']
  function keyOf(row: AnyData, at: number) {
    const key = isObject(row) ? finder.keyOf(row) : undefined
    if (key !== undefined) return key
    const place = `${NO_ID}${skip + at}`
    rowsWithoutId ??= {}
    rowsWithoutId[place] = row
    return place
  }
  const keys = [...new Set(rows.map(keyOf))]
  const entries = rows.flatMap((row) => entryOf(row) ?? [])
  // An empty array past the end does not say where the last page is.
  const slice =
    isBare && skip && !rows.length
      ? { keys, limit, skip, total: Number(await finder.count(params)) }
      : { keys, limit, skip, total, isBare, isOpenEnded: isBare && rows.length >= limit }
  return { response, slice, entries, rowsWithoutId }
}

/**
 * Fetches the first `count` rows of an infinite list, going on from those that it has, if any.
 *
 * Each request starts one row early. If that row is not the last one that we hold, rows have come or gone
 * before it, and only starting over can tell which.
 */
export async function fetchWindow(
  finder: Finder,
  params: CallParams,
  count: number,
  start?: Fetched,
): Promise<Fetched> {
  const ask = (paging: object) => fetchPage(finder, { ...params, query: { ...params.query, ...paging } })
  let window = start ?? (await ask({ $limit: count }))
  let restarts = 0

  while (window.slice.keys.length < count && hasTail(window.slice) && !window.hasShifted) {
    const { keys, total, limit, skip } = window.slice
    const overlap = keys.length && limit > 1 ? 1 : 0
    const next = await ask({ $skip: skip + keys.length - overlap, $limit: count - keys.length + overlap })
    const joined = [...new Set([...keys, ...next.slice.keys])]
    const isSeamless =
      (!overlap || next.slice.keys[0] === keys.at(-1)) &&
      joined.length === keys.length + next.slice.keys.length - overlap &&
      (next.slice.isBare || next.slice.total === total)

    if (!isSeamless && restarts++ < RESTARTS) window = await ask({ $limit: count })
    else {
      const entries = [...window.entries, ...next.entries]
      const rowsWithoutId = (window.rowsWithoutId ?? next.rowsWithoutId) && {
        ...window.rowsWithoutId,
        ...next.rowsWithoutId,
      }
      window = {
        ...next,
        entries,
        rowsWithoutId,
        hasShifted: !isSeamless,
        slice: { ...next.slice, keys: joined, skip },
      }
      // A server that gives one row at a time has only repeated the overlap.
      if (joined.length === keys.length && (!overlap || next.slice.limit > 1)) break
    }
  }
  return window
}

/** Fetches an infinite list again. Where new rows have pushed out its last one, it grows by as many, up to double. */
export async function refetchWindow(
  finder: Finder,
  params: CallParams,
  count: number,
  shown: Slice,
): Promise<Fetched> {
  const window = await fetchWindow(finder, params, count)
  const growth = Math.min(count, window.slice.total - shown.total)
  const isCutShort = growth > 0 && shown.keys.length > 0 && !window.slice.keys.includes(shown.keys.at(-1)!)
  return isCutShort ? fetchWindow(finder, params, count + growth, window) : window
}
