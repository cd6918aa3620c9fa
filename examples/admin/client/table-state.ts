// The URL holds the table's search, filters, sort and page, so that Back, a reload and a shared link all work.
import type { LocationQuery } from 'vue-router'
import { z } from 'zod'
import { idSchema, statuses, textSchema } from '../shared/orders'

export const PAGE_SIZE = 10
export const MAX_SEARCH_LENGTH = 80

// A URL can hold anything. `catch` gives the default for a value that is missing or makes no sense.
const stateSchema = z.object({
  search: textSchema.max(MAX_SEARCH_LENGTH).catch(''),
  status: z.enum(statuses).nullable().catch(null),
  supplier: z.coerce.number().pipe(idSchema).nullable().catch(null),
  sort: z.enum(['id', 'title', 'status', 'dueOn', 'total']).catch('id'),
  order: z.enum(['asc', 'desc']).catch('desc'),
  page: z.coerce.number().int().min(1).max(1_000_000).catch(1),
})

export type TableState = z.infer<typeof stateSchema>

export const readTableState = (query: LocationQuery) => stateSchema.parse(query)

const defaults: Record<string, unknown> = readTableState({})

/** The state as a URL's query, without its defaults. */
export const toUrlQuery = (state: TableState) =>
  Object.fromEntries(Object.entries(state).filter(([key, value]) => value !== defaults[key]))

/** A pattern for "contains this text". The user's own `%` and `_` stay text. */
const containing = (text: string) => `%${text.replace(/[\\%_]/g, '\\$&')}%`

export function toFeathersQuery({ search, status, supplier, sort, order, page }: TableState) {
  const direction = order === 'asc' ? 1 : -1
  return {
    // A filter that is `undefined` is not sent.
    title: search ? { $ilike: containing(search) } : undefined,
    status: status ?? undefined,
    supplierId: supplier ?? undefined,
    // The id settles ties, which the database would otherwise order anew for each page.
    $sort: { [sort]: direction, id: direction },
    $limit: PAGE_SIZE,
    $skip: (page - 1) * PAGE_SIZE,
  }
}
