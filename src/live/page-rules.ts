import { createJudge, type Judge } from '../query/page.js'
import { parseQuery, type QueryOptions } from '../query/parse.js'
import { toArray } from '../support/values.js'
import { VIA, type CallParams } from '../sync/params.js'

/** How much of a page's query the store understands. */
export interface PageRules {
  judge?: Judge
  /** The store cannot tell by itself which rows belong on the page. */
  isOpaque: boolean
  /** Why the store cannot run the query. The server may still. */
  problem?: unknown
}

export function rulesFor(params: CallParams, options: QueryOptions): PageRules {
  try {
    const { idField = 'id' } = options
    const query = parseQuery(params.query, options)
    const judge = createJudge(query, idField)
    const selected = params.query?.$select && [idField, ...toArray(params.query.$select)]
    const lacksFields = Array.isArray(selected) && judge.fields.some((field) => !selected.includes(field))
    // An event does not say under which route or path it happened.
    const isElsewhere = !!params.route || !!params[VIA]
    return {
      judge,
      isOpaque: lacksFields || isElsewhere || query.ignored.length + query.customFilters.length > 0,
    }
  } catch (problem) {
    return { isOpaque: true, problem }
  }
}
