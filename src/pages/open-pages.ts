import { toRaw } from 'vue'
import { VIA } from '../connection/params.js'
import type { Remote } from '../engine/remote.js'
import { Evidence } from '../query/databases/evidence.js'
import { canonicalKey } from '../query/key.js'
import { skipOf } from '../query/parse.js'
import { contain } from '../support/diagnostics.js'
import { cached } from '../support/values.js'
import { currentAsOf } from '../sync/ordering/journal.js'
import type { ConfirmedChange } from '../sync/ordering/reconciler.js'
import { SSR_FRESH_MS, type PageState } from '../sync/reads/pagination.js'
import type { Finder } from './fetch-page.js'
import { createHindsight } from './late-events.js'
import { createPage, type Lessons, type Page, type PageSpec } from './page.js'

/** A list's hold on a page. */
export interface PageHandle {
  page: Page
  /** Whether what the page shows can stand without a request. One from an old server render is checked. */
  isFresh(staleTime: number): boolean
  /** Whether a server render has fetched it for this browser, and no list has used that yet. */
  isMarked(): boolean
  /** Uses up the mark of a server render, so that the next list to open this page checks it. */
  spendMark(): void
  close(): void
}

export function keyOfPage({ params, ...settings }: PageSpec): string {
  const query = { ...params.query, $skip: skipOf(params.query), $limit: params.query?.$limit?.toString() }
  return canonicalKey([{ ...params, query }, params[VIA], settings])
}

/** The open pages of one store. A closed page lives on only in the `pagination` state. */
export function createPages(remote: Remote, finder: Finder) {
  const { pagination, reconciler, events } = remote
  const open = new Map<string | object, Page>()
  const hindsight = createHindsight()
  /** The reading of `changeCount` up to which a closed page is known to be right. */
  const rightUntil = new WeakMap<PageState, number>()
  let changeCount = 0
  let isListening = false
  const lessons: Lessons = { evidence: new Evidence(), misjudged: new Set() }
  /** Whether the event being applied has changed a record. */
  let hasEventChanged = false

  remote.notices.on((notice) => {
    changeCount++
    if (notice === 'reset')
      for (const memory of [hindsight, lessons.evidence, lessons.misjudged]) memory.clear()
    for (const page of [...open.values()]) {
      if (notice !== 'restored') page.onNotice(notice)
      else if (!page.answer.value) recall(page)
    }
  })
  remote.local.eviction.hold(() => [...open.values()].flatMap((page) => page.answer.value?.slice.keys ?? []))

  function onChange(change: ConfirmedChange) {
    changeCount++
    hasEventChanged = change.since === currentAsOf()
    const isReplay = open.size > 0 && hindsight.isReplay(change)
    for (const page of open.values()) contain(() => page.onChange(change, isReplay))
  }

  /** Until a page has been opened, the reconciler need not describe its changes. */
  function listen() {
    isListening = true
    reconciler.changes.on(onChange)
    events.applied.on(({ name, row }) => {
      if (!hasEventChanged) for (const page of open.values()) page.onIdleEvent()
      hasEventChanged = false
      if (name === 'created' && hindsight.wasTakenForOld(finder.keyOf(row)!)) remote.refreshPages()
    })
  }

  function stateOf(page: Page) {
    return toRaw(pagination.pageOf(page.info))
  }

  function recall(page: Page) {
    const state = stateOf(page)
    if (state) page.recall(state, rightUntil.get(state) === changeCount)
  }

  function create(spec: PageSpec): Page {
    if (!isListening) listen()
    const page = createPage(remote, finder, spec, lessons)
    remote.openRecords.pages.add(page.viewer)
    recall(page)
    return page
  }

  return function openPage(spec: PageSpec, allowsRequests: () => boolean): PageHandle {
    // Each infinite list has a length of its own.
    const key = spec.infinite ? {} : keyOfPage(spec)
    const page = cached(open, key, () => create(spec))
    page.users.add(allowsRequests)
    const isMarked = () => !remote.options.ssr && !!stateOf(page)?.ssr

    return {
      page,
      isFresh(staleTime) {
        const answer = page.answer.value
        if (!answer) return false
        const age = Date.now() - answer.queriedAt
        if (!stateOf(page)?.ssr) return !page.isStale() && (age < staleTime || page.isFollowed())
        if (age > SSR_FRESH_MS && !remote.options.ssr) page.check()
        return true
      },
      isMarked,
      spendMark() {
        if (isMarked()) pagination.pageOf(page.info)!.ssr = false
      },
      close() {
        if (!page.users.delete(allowsRequests) || page.users.size) return
        const isRight = page.answer.value && !page.isStale()
        page.close()
        const state = stateOf(page)
        if (state && isRight) rightUntil.set(state, changeCount)
        open.delete(key)
        remote.openRecords.pages.delete(page.viewer)
        remote.local.eviction.trimSoon()
      },
    }
  }
}

export type OpenPage = ReturnType<typeof createPages>
