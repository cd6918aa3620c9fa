import { markRaw, ref, toRaw } from 'vue'
import { VIA, type CallParams } from '../../connection/params.js'
import { cleanQuery, refuse } from '../../query/clean.js'
import { canonicalKey } from '../../query/key.js'
import { skipOf } from '../../query/parse.js'
import { isEmpty, isObject } from '../../support/objects.js'
import type { AnyData, Id, Query } from '../../support/types.js'

const KEPT_PAGES = 100

/** What a server render fetched longer ago than this is checked, as a statically built page must be. */
export const SSR_FRESH_MS = 60_000

/** A query, split into what it asks and which page of it. */
export interface QueryInfo {
  /** The name under which `pagination` lists it. */
  qid: string
  /** The whole query. */
  query: Query
  /** The query without `$limit` and `$skip`. */
  queryParams: Query
  /** The key of `queryParams`. */
  queryId: string
  /** `$limit` and `$skip`. */
  pageParams: Query
  /** The key of `pageParams`. */
  pageId: string
}

/** One remembered page. */
export interface PageState {
  /** `$limit` and `$skip`. */
  pageParams: Query
  /** The ids of its rows, in order. */
  ids: Id[]
  /** Its rows that have no id, under the keys that stand for them in `ids`. */
  rowsWithoutId?: Record<string, AnyData>
  /** The page size that the server answered with, if any. */
  limit?: number
  /** The answer was a bare array, so the total is only what has been seen. */
  isBare?: boolean
  /** When the server answered. */
  queriedAt: number
  /** It was fetched by a server render, and no list has used it yet. */
  ssr: boolean
}

/** The pages of one query, by page id. */
export type QueryState = { total: number; queryParams: Query } & { [pageId: `{${string}`]: PageState }

/** The queries that have been answered, by qid and then by query id. */
export type PaginationState = Record<
  string,
  { mostRecent: Omit<QueryInfo, 'qid'> & { queriedAt: number; total: number } } & {
    [queryId: `{${string}`]: QueryState
  }
>

type Key = `{${string}`

export function describeQuery(params: CallParams): QueryInfo {
  const qid = params.qid ?? 'default'
  if (qid in Object.prototype) refuse(`"${qid}" cannot be a qid. Choose another name.`)
  const query = cleanQuery(params.query)
  const { $limit, $skip, ...queryParams } = query
  const pageParams = cleanQuery({ $limit, $skip })
  const place = cleanQuery({ route: params.route, path: params[VIA] })
  const queryId = canonicalKey(queryParams) + (isEmpty(place) ? '' : canonicalKey(place))
  const pageId = canonicalKey({ $limit, $skip: skipOf(query) })
  return { qid, query, queryParams, queryId, pageParams, pageId }
}

const childrenOf = <T>(parent: object) =>
  Object.entries(parent).filter(([key]) => key[0] === '{') as [Key, T][]

export const pagesOf = (query: QueryState | undefined): PageState[] =>
  childrenOf<PageState>(query ?? {}).map(([, page]) => page)

/** The `pagination` state. It is also how a page is remembered, sent to the browser, and persisted. */
export function createPagination(isSsr: boolean) {
  const state = ref<PaginationState>({})

  function forgetOldest() {
    const pages = Object.entries(toRaw(state.value)).flatMap(([qid, queries]) =>
      childrenOf<QueryState>(queries).flatMap(([queryId, query]) =>
        childrenOf<PageState>(query).map(([pageId, page]) => ({ qid, queryId, pageId, page })),
      ),
    )
    pages.reverse().sort((a, b) => b.page.queriedAt - a.page.queriedAt)
    for (const { qid, queryId, pageId, page } of pages.slice(KEPT_PAGES)) {
      const queries = state.value[qid]
      if (page.ssr && Date.now() - page.queriedAt < SSR_FRESH_MS) continue
      delete queries[queryId][pageId]
      if (!pagesOf(queries[queryId]).length) delete queries[queryId]
      if (!childrenOf(queries).length) delete state.value[qid]
    }
  }

  const queryOf = ({ qid, queryId }: QueryInfo): QueryState | undefined => state.value[qid]?.[queryId as Key]

  function pageOf(info: QueryInfo): PageState | undefined {
    const page = queryOf(info)?.[info.pageId as Key]
    return isObject(page) && Array.isArray(page.ids) ? page : undefined
  }

  function record(info: QueryInfo, total: number, page: Omit<PageState, 'pageParams' | 'ssr'>): void {
    const { qid, ...recent } = info
    // They are only ever replaced, so deep watchers need not walk them.
    markRaw(page.ids)
    const isNew = !pageOf(info)
    const mostRecent = { ...recent, queriedAt: page.queriedAt, total }
    state.value[qid] ??= { mostRecent }
    const queries = state.value[qid]
    if (!(queries.mostRecent?.queriedAt > page.queriedAt)) queries.mostRecent = mostRecent
    queries[info.queryId as Key] ??= { total, queryParams: info.queryParams }
    const fields: AnyData = { total, [info.pageId]: { pageParams: info.pageParams, ...page, ssr: isSsr } }
    Object.assign(queryOf(info)!, fields)
    if (isNew) forgetOldest()
  }

  return { state, queryOf, pageOf, record }
}

export type Pagination = ReturnType<typeof createPagination>
