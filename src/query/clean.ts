import { BadRequest } from '@feathersjs/errors'
import { isEmpty } from '../support/objects.js'
import type { Query } from '../support/types.js'
import { isStruct } from '../support/value-kinds.js'

const MAX_DEPTH = 32

/** Throws for a query that cannot be run. The message names the cause and the cure. */
export function refuse(message: string): never {
  throw new BadRequest(message)
}

/**
 * A copy of a query without its `undefined` values, and without the conditions that they leave empty.
 * Everything that walks a query starts here, so nothing else has to mind its depth.
 */
export function cleanQuery(query: unknown, onUndefined?: (key: string) => void): Query {
  function clean(value: unknown, name: string, depth: number): unknown {
    if (value === undefined) {
      onUndefined?.(name)
      return undefined
    }
    // A view outlives the call, and the caller may go on to change its Date.
    if (value instanceof Date) return new Date(value)
    if (!Array.isArray(value) && !isStruct(value)) return value
    if (depth > MAX_DEPTH) refuse(`The query is nested deeper than ${MAX_DEPTH} levels. Flatten it.`)
    if (Array.isArray(value)) {
      // A list and its branches are one level.
      const items = value.map((item) => clean(item, name, Array.isArray(item) ? depth + 1 : depth))
      const given = items.filter((_, at) => value[at] !== undefined)
      // A branch that has lost all its conditions matches every row.
      return given.map((item) => (item === undefined ? {} : item))
    }
    const result: Query = {}
    for (const key of Object.keys(value)) {
      if (/(^|\.)__proto__(\.|$)/.test(key)) refuse(`"${key}" is no field. Remove it from the query.`)
      const item = clean(value[key], key, depth + 1)
      if (item !== undefined) result[key] = item
    }
    return isEmpty(result) && !isEmpty(value) ? undefined : result
  }

  if (query != null && !isStruct(query)) refuse('A query must be an object, such as { done: false }.')
  return (clean(query ?? {}, '', 1) ?? {}) as Query
}
