import { toRaw } from 'vue'
import { canonicalKey } from '../query/key.js'
import { contain } from '../support/diagnostics.js'
import { cached } from '../support/values.js'
import type { ConfirmedChange } from '../sync/ledger.js'
import { SSR_FRESH_MS, type PageState } from '../sync/pagination.js'
import { VIA } from '../sync/params.js'
import type { Remote } from '../sync/remote.js'
import { createPage, type Page, type PageSpec } from './page.js'
import type { Finder } from './window.js'

/** A list's hold on a page. */
export interface PageHandle {
  page: Page
  /** Whether what the page shows can stand without a request. */
  isFresh(staleTime: number): boolean
  /** Uses up the mark of a server render, so that the next list to open this page checks it. */
  spendMark(): void
  close(): void
}

export function keyOfPage({ params, ...settings }: PageSpec): string {
  const query = { ...params.query, $skip: Number(params.query?.$skip) || 0 }
  return canonicalKey([{ ...params, query }, params[VIA], settings])
}

/** The open pages of one store. A closed page lives on only in the `pagination` state. */
export function createPages(remote: Remote, finder: Finder) {
  const { pagination, ledger } = remote
  const open = new Map<string | object, Page>()
  /** The reading of `changeCount` up to which a closed page is known to be right. */
  const rightUntil = new WeakMap<PageState, number>()
  let changeCount = 0
  let isListening = false

  remote.upsets.on((upset) => {
    changeCount++
    for (const page of [...open.values()]) {
      if (upset !== 'restored') page.onUpset(upset)
      else if (!page.answer.value) recall(page)
    }
  })
  remote.local.eviction.hold(() => [...open.values()].flatMap((page) => page.answer.value?.slice.keys ?? []))

  function onChange(change: ConfirmedChange) {
    changeCount++
    for (const page of open.values()) contain(() => page.onChange(change))
  }

  function stateOf(page: Page) {
    return toRaw(pagination.pageOf(page.info))
  }

  function recall(page: Page) {
    const state = stateOf(page)
    if (state) page.recall(state, rightUntil.get(state) === changeCount)
  }

  function create(spec: PageSpec): Page {
    // Until a page has been opened, the ledger need not describe its changes.
    if (!isListening) ledger.changes.on(onChange)
    isListening = true
    const page = createPage(remote, finder, spec)
    recall(page)
    return page
  }

  return function openPage(spec: PageSpec, allowsRequests: () => boolean): PageHandle {
    const key = spec.infinite ? {} : keyOfPage(spec)
    const page = cached(open, key, () => create(spec))
    const user = () => allowsRequests()
    page.users.add(user)

    return {
      page,
      isFresh(staleTime) {
        const answer = page.answer.value
        if (!answer) return false
        const age = Date.now() - answer.queriedAt
        if (stateOf(page)?.ssr) {
          if (age > SSR_FRESH_MS && !remote.options.ssr) page.check()
          return true
        }
        return !page.isStale() && (age < staleTime || page.isFollowed())
      },
      spendMark() {
        const state = pagination.pageOf(page.info)
        if (state?.ssr && !remote.options.ssr) state.ssr = false
      },
      close() {
        if (!page.users.delete(user) || page.users.size) return
        const state = stateOf(page)
        if (state && !page.isStale()) rightUntil.set(state, changeCount)
        page.close()
        open.delete(key)
        remote.local.eviction.trim()
      },
    }
  }
}

export type OpenPage = ReturnType<typeof createPages>
