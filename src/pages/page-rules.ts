import type { RequestError } from '../connection/call-errors.js'
import { VIA, type CallParams } from '../connection/params.js'
import type { Evidence } from '../query/databases/evidence.js'
import { createPageQuery, type PageQuery } from '../query/page-query.js'
import { parseQuery, type QueryOptions } from '../query/parse.js'
import { contain, statusOf } from '../support/diagnostics.js'
import { toArray } from '../support/values.js'

/** How much of a page's query the store understands. */
export interface PageRules {
  /** Absent where the store cannot run the query. The server may still. */
  query?: PageQuery
  /** The store cannot tell by itself which rows belong on the page. */
  isOpaque: boolean
  /** Gives the error to show for a failed request. */
  explain?(error: unknown): unknown
}

/** Where the server trips over the same key as the store did, the store's message has the cure. */
function rulesForUnreadable(problem: Error): PageRules {
  const key = problem.message.match(/\$\w+/)?.[0]
  if (key === '$where') throw problem
  return {
    isOpaque: true,
    explain(error) {
      const { message, data } = Object(error) as RequestError
      const told = message + (statusOf(error) === 400 ? contain(() => JSON.stringify(data)) : '')
      return key && told.includes(key) ? Object.assign(problem, { cause: error }) : error
    },
  }
}

export function rulesFor(params: CallParams, options: QueryOptions, evidence: Evidence): PageRules {
  try {
    const { idField = 'id' } = options
    const parsed = parseQuery(params.query, options)
    const query = createPageQuery(parsed, options, evidence)
    const selected = params.query?.$select ? [idField, '_id', ...toArray(params.query.$select)] : query.fields
    const lacksFields = query.fields.some((field) => !selected.includes(field))
    // An event does not say under which route or path it happened.
    const isElsewhere = !!params.route || !!params[VIA]
    const hasServerKeys = parsed.ignored.length + parsed.customFilters.length > 0
    return { query, isOpaque: lacksFields || isElsewhere || hasServerKeys }
  } catch (problem) {
    return rulesForUnreadable(problem as Error)
  }
}
