import { computed } from 'vue'
import { cleanQuery } from '../query/clean.js'
import { canonicalKey } from '../query/key.js'
import { compareRows } from '../query/order.js'
import { parseQuery, toCount, type ParsedQuery } from '../query/parse.js'
import { entryOf } from '../records/entry.js'
import type { Records } from '../records/records.js'
import { sameOr } from '../support/reactivity.js'
import type { AnyData, Paginated, Query } from '../support/types.js'
import { createWeakCache } from '../support/weak-cache.js'
import { Feed } from './feed.js'
import { Inboxes } from './inboxes.js'
import { Indexes } from './indexes.js'
import { View, type Found } from './view.js'

/** A query lives while an effect reads it. These many more wait for their next caller. */
const IDLE_QUERIES = 32

interface LiveResult {
  read(): Paginated<AnyData>
}

/** Local queries on a store. Equal ones share one view, and one result for as long as it holds. */
export function createLocalQueries(records: Records) {
  const indexes = new Indexes(records)
  const inboxes = new Inboxes()
  const views = createWeakCache<View>(0)
  const results = createWeakCache<LiveResult>(IDLE_QUERIES)

  records.log.router = inboxes
  // What nobody reads would keep removed records in memory.
  records.log.onForget = () => {
    results.loosen()
    indexes.dropStale()
    inboxes.sweep()
  }

  function viewOf(query: Query, parsed: ParsedQuery, withTemps: boolean): View {
    const key = withTemps + canonicalKey([parsed.filter, { $sort: query.$sort }])
    return views.get(
      key,
      () => new View(parsed, withTemps, new Feed(parsed.filter, records, indexes, inboxes)),
    )
  }

  /** A custom filter needs the whole list, so it cannot follow changes one by one. */
  function readThroughFilters(query: Query, parsed: ParsedQuery, withTemps: boolean) {
    const everything = viewOf({}, parseQuery({}, records.options), withTemps)
    return (skip: number, limit: number): Found => {
      let items = everything.read(0, Infinity).entries.map((entry) => entry.record)
      for (const { key, operator } of parsed.customFilters) items = operator(items, query[key], query)
      const entries = items
        .flatMap((item) => entryOf(item) ?? records.get(records.keyOf(item)!) ?? [])
        .filter((entry) => parsed.matches(entry.data))
        .sort((a, b) => compareRows(a.data, b.data, parsed))
      return { entries: entries.slice(skip, skip + limit), total: entries.length }
    }
  }

  function liveResult(query: Query, withTemps: boolean): LiveResult {
    const parsed = parseQuery(query, records.options)
    const skip = toCount(query.$skip, '$skip') ?? 0
    const limit = toCount(query.$limit, '$limit')
    const view = viewOf(query, parsed, withTemps)
    const read: View['read'] = parsed.customFilters.length
      ? readThroughFilters(query, parsed, withTemps)
      : view.read.bind(view)

    let shown: Found | undefined

    // An error is a value here, since a computed that throws gives its old value to the next reader.
    const outcome = computed<{ data: AnyData[]; total: number; error?: unknown }>((previous) => {
      try {
        let found = read(skip, limit ?? Infinity, shown)
        // Under `maxItems` the rows still have to be marked as used.
        if (found === shown && !previous!.error && !records.onUse) return previous!
        // Becoming an instance can change a record's fields, and with them the result.
        while (found.entries.some((entry) => entry.isPlain)) {
          for (const entry of found.entries) records.hydrate(entry)
          found = read(skip, limit ?? Infinity)
        }
        const data = sameOr(
          previous?.data,
          found.entries.map((entry) => records.use(entry).record),
        )
        shown = found
        const isSame = data === previous?.data && found.total === previous.total && !previous.error
        return isSame ? previous : { data, total: found.total }
      } catch (error) {
        records.log.track()
        return { data: [], total: 0, error }
      } finally {
        if (parsed.customFilters.length || records.onUse) records.log.track()
        else view.feed.track()
      }
    })

    let result: Paginated<AnyData> | undefined
    function readResult() {
      const { data, total, error } = outcome.value
      if (error) throw error
      // Callers get a copy, and a new one if they have sorted theirs in place.
      const given = sameOr(result?.data, data)
      if (given !== result?.data || total !== result.total) {
        result = { data: given === data ? [...data] : given, total, limit: limit ?? 0, skip }
      }
      return result
    }
    // The cache holds results weakly, and effects hold the computed. So the result has to be that same object.
    return Object.assign(outcome, { read: readResult })
  }

  return {
    /** The matches of a query. The running computed follows them, and nothing else in the store. */
    find(rawQuery: unknown, withTemps = false): Paginated<AnyData> {
      const query = cleanQuery(rawQuery)
      return results.get(withTemps + canonicalKey(query), () => liveResult(query, withTemps)).read()
    },
    clear(): void {
      for (const cache of [indexes, views, results]) cache.clear()
    },
  }
}
