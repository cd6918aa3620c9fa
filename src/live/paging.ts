import { ref, type Ref } from 'vue'
import { canonicalKey } from '../query/key.js'
import { cleanQuery } from '../query/clean.js'
import { toCount } from '../query/parse.js'
import type { Query } from '../support/types.js'
import type { Params } from '../sync/params.js'

/** Refs that hold a list's `$limit` and `$skip`, for an app that keeps them itself. */
export interface PaginationRefs {
  /** The page size. */
  limit: Ref<number>
  /** How many rows come before the page. */
  skip: Ref<number>
}

/** A list's own `$limit` and `$skip`, which start from those in its params and move with its pager. */
export function createPaging(given: Partial<PaginationRefs> = {}) {
  const limit: Ref<unknown> = given.limit ?? ref()
  const skip: Ref<unknown> = given.skip ?? ref(0)
  let seen: { limit: unknown; start: string } | undefined

  return {
    limit,
    skip,
    skipCount: (): number => toCount(skip.value, '$skip') ?? 0,

    /** Follows the params. A changed filter returns to page 1, unless they say where to start. */
    align(params: Params | null): void {
      if (!params) return
      const { $limit, $skip, ...filter } = cleanQuery(params.query)
      const start = canonicalKey($skip === undefined ? [filter, params.route] : Number($skip))
      if (seen ? seen.limit !== $limit : !given.limit) limit.value = $limit
      if (seen ? seen.start !== start : !given.skip) skip.value = toCount($skip, '$skip') ?? 0
      seen = { limit: $limit, start }
    },

    applyTo(query: Query | undefined, defaultLimit: number | undefined): Query {
      const $limit = limit.value ?? defaultLimit
      const $skip = toCount(skip.value, '$skip')
      const hasSkip = $skip || query?.$skip !== undefined
      return { ...query, ...($limit != null && { $limit }), ...(hasSkip && { $skip: $skip ?? 0 }) }
    },
  }
}
