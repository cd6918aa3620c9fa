/** The open pages of one store. Equal lists share a page, and a closed page lives on only in the `pagination` state. */
import { toRaw } from 'vue'
import { VIA } from '../connection/params.js'
import { Evidence } from '../query/databases/evidence.js'
import { canonicalKey } from '../query/key.js'
import { skipOf } from '../query/parse.js'
import { contain } from '../support/diagnostics.js'
import { cached } from '../support/objects.js'
import { currentAsOf } from '../sync/ordering/clock.js'
import type { ConfirmedChange } from '../sync/ordering/confirmed.js'
import type { PageState } from '../sync/reads/pagination.js'
import { decideOnOpening } from './decide-refresh.js'
import { createLateEvents } from './late-events.js'
import { createPage, type Page } from './page.js'
import type { Lessons } from './page-content.js'
import type { PageContext, PageSpec, StoreNotice } from './page-context.js'

/** A list's hold on a page. */
export interface PageHandle {
  page: Page
  /** Whether what the page shows can stand without a request. One from an old server render is checked. */
  isFresh(staleTime: number): boolean
  /** Whether a server render has fetched it for this browser, and no list has used that yet. */
  isServerRendered(): boolean
  /** From now on, a list that opens this page fetches it as usual. */
  finishHydration(): void
  close(): void
}

export type OpenPage = (spec: PageSpec, allowsRequests: () => boolean) => PageHandle

export function keyOfPage({ params, ...settings }: PageSpec): string {
  const query = { ...params.query, $skip: skipOf(params.query), $limit: params.query?.$limit?.toString() }
  return canonicalKey([{ ...params, query }, params[VIA], settings])
}

export function createOpenPages(context: PageContext): OpenPage {
  const { pagination, options, eviction, openRecords } = context
  const open = new Map<string | object, Page>()
  const lateEvents = createLateEvents()
  const lessons: Lessons = { evidence: new Evidence(), misjudged: new Set() }
  /** The value of `changeCount` up to which a closed page is known to be right. */
  const rightUntil = new WeakMap<PageState, number>()
  let changeCount = 0
  let isListening = false
  /** Whether the event being applied has changed a record. */
  let hasEventChanged = false

  context.notices.on(onNotice)
  eviction.hold(() => [...open.values()].flatMap((page) => page.answer.value?.slice.keys ?? []))

  function onNotice(notice: StoreNotice) {
    changeCount++
    if (notice === 'reset') {
      lateEvents.clear()
      lessons.evidence.clear()
      lessons.misjudged.clear()
    }
    for (const page of [...open.values()]) {
      if (notice !== 'restored') page.onNotice(notice)
      else if (!page.answer.value) recall(page)
    }
  }

  function onChange(change: ConfirmedChange) {
    changeCount++
    hasEventChanged = change.since === currentAsOf()
    const isReplay = open.size > 0 && lateEvents.isReplay(change)
    for (const page of open.values()) contain(() => page.onChange(change, isReplay))
  }

  /** Describing a change has a cost, which a store with no pages does not pay. */
  function startListening() {
    isListening = true
    context.changes.on(onChange)
    context.events.on(({ name, row }) => {
      if (!hasEventChanged) for (const page of open.values()) page.onEventWithoutChange(row)
      hasEventChanged = false
      if (name === 'created' && lateEvents.wasTakenForOld(context.keyOf(row)!)) context.notices.emit('stale')
    })
  }

  const stateOf = (page: Page) => toRaw(pagination.pageOf(page.info))

  function recall(page: Page) {
    const state = stateOf(page)
    if (state) page.recall(state, rightUntil.get(state) === changeCount)
  }

  function create(spec: PageSpec): Page {
    if (!isListening) startListening()
    const page = createPage(context, spec, lessons)
    openRecords.pages.add(page.viewer)
    recall(page)
    return page
  }

  function close(page: Page, key: string | object) {
    const isRight = page.status() === 'fresh'
    open.delete(key)
    openRecords.pages.delete(page.viewer)
    page.close()
    const state = stateOf(page)
    if (state && isRight) rightUntil.set(state, changeCount)
    eviction.trimSoon()
  }

  function isFresh(page: Page, staleTime: number): boolean {
    const answer = page.answer.value
    const decision = decideOnOpening({
      status: page.status(),
      age: answer && Date.now() - answer.queriedAt,
      staleTime,
      isServerRendered: !!stateOf(page)?.ssr,
      isSsr: !!options.ssr,
      isKeptUpByEvents: page.isKeptUpByEvents(),
    })
    // The list makes a load itself, so that it counts among its requests.
    if (decision.action !== 'load') page.carryOut(decision)
    return decision.action !== 'load'
  }

  return function openPage(spec, allowsRequests) {
    // Each infinite list has a length of its own.
    const key = spec.infinite ? {} : keyOfPage(spec)
    const page = cached(open, key, () => create(spec))
    page.lists.add(allowsRequests)
    const isServerRendered = () => !options.ssr && !!stateOf(page)?.ssr

    return {
      page,
      isServerRendered,
      isFresh: (staleTime) => isFresh(page, staleTime),
      finishHydration() {
        if (isServerRendered()) pagination.pageOf(page.info)!.ssr = false
      },
      close() {
        if (page.lists.delete(allowsRequests) && !page.lists.size) close(page, key)
      },
    }
  }
}
