import type { RequestError } from '../connection/call-errors.js'
import { VIA, type CallParams } from '../connection/params.js'
import type { Evidence } from '../query/databases/evidence.js'
import { createPageQuery, type PageQuery } from '../query/page-query.js'
import { parseQuery, type QueryOptions } from '../query/parse.js'
import { contain, statusOf } from '../support/diagnostics.js'
import { toArray } from '../support/objects.js'

/** How much of a page's query the store understands. */
export interface UnderstoodQuery {
  /** Absent where the store cannot run the query. The server may still. */
  query?: PageQuery
  /** The store understands all of it, and so can tell by itself which rows belong on the page. */
  isComplete: boolean
  /** Gives the error to show for a failed request. */
  explain?(error: unknown): unknown
}

/** The query goes out all the same. If the server refuses the key that the store did, our message has the cure. */
function unreadable(problem: Error): UnderstoodQuery {
  const key = problem.message.match(/\$\w+/)?.[0]
  if (key === '$where') throw problem
  return {
    isComplete: false,
    explain(error) {
      const { message, data } = Object(error) as RequestError
      const told = message + (statusOf(error) === 400 ? contain(() => JSON.stringify(data)) : '')
      return key && told.includes(key) ? Object.assign(problem, { cause: error }) : error
    },
  }
}

export function understandQuery(
  params: CallParams,
  options: QueryOptions,
  evidence: Evidence,
): UnderstoodQuery {
  try {
    const { idField = 'id' } = options
    const parsed = parseQuery(params.query, options)
    const query = createPageQuery(parsed, options, evidence)
    const selected = params.query?.$select ? [idField, '_id', ...toArray(params.query.$select)] : query.fields
    const lacksFields = query.fields.some((field) => !selected.includes(field))
    // An event does not say under which route or path it happened.
    const isElsewhere = !!params.route || !!params[VIA]
    const hasServerKeys = parsed.ignored.length + parsed.customFilters.length > 0
    return { query, isComplete: !lacksFields && !isElsewhere && !hasServerKeys }
  } catch (problem) {
    return unreadable(problem as Error)
  }
}
