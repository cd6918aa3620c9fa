/** One slice of one query. It applies what is certain, and asks the server whenever it cannot tell. */
import { nextTick } from 'vue'
import { SIGNAL } from '../connection/params.js'
import { isWhole, type Slice } from '../query/page.js'
import type { Entry } from '../records/entry.js'
import { equal } from '../support/equal.js'
import type { AnyData } from '../support/types.js'
import { tick } from '../sync/ordering/clock.js'
import type { ConfirmedChange } from '../sync/ordering/confirmed.js'
import { describeQuery, type PageState } from '../sync/reads/pagination.js'
import { decideAfterChange, decideAfterNotice, whenInDoubt, type PageStatus } from './decide-refresh.js'
import { fetchPage, fetchWindow, refetchWindow, type Fetched } from './fetch-page.js'
import { createPageTrace } from './load-trace.js'
import { createLoader } from './loader.js'
import { createLostRows } from './lost-rows.js'
import { createPageContent, type Lessons } from './page-content.js'
import type { PageContext, PageSpec, StoreNotice } from './page-context.js'
import { createPageSchedule } from './page-schedule.js'
import { REFRESH_INTERVAL_MS } from './throttle.js'
import { understandQuery } from './understand-query.js'

/** The page's latest request. */
interface PageRequest {
  /** The clock when it left. */
  askedAt: number
  wasAnonymous: boolean
  /** The changes that came while it was out, which its answer may or may not hold. */
  missed: ConfirmedChange[]
}

/** The request whose answer the page shows. A remembered page has none. */
interface ShownRequest {
  askedAt: number
  answeredAt: number
  isFirst: boolean
}

export function createPage(context: PageContext, spec: PageSpec, lessons: Lessons) {
  const { params, realtime, infinite, isPassive } = spec
  const { records, options } = context
  const followsEvents = !isPassive && realtime !== 'off' && !options.ssr
  const info = describeQuery(params)
  const understood = understandQuery(params, records.options, lessons.evidence)
  const content = createPageContent(context, spec, info, understood, lessons)
  const { answer } = content
  const lostRows = createLostRows(context)
  /** The lists that show it. Each tells whether it lets the page ask the server. */
  const lists = new Set<() => boolean>()
  const mayAsk = () => [...lists].some((allows) => allows())
  const loader = createLoader(() => schedule.resume())
  const { failure, isPending } = loader
  const trace = process.env.NODE_ENV !== 'production' ? createPageTrace() : undefined
  const schedule = createPageSchedule({
    options,
    canRefresh: () => !loader.current() && mayAsk(),
    refresh: () => void load(true),
    load: () => void load(!!answer.value),
    announce(decision) {
      trace?.note(decision)
      context.decisions.emit({ subject: 'page', key: info.queryId, ...decision })
    },
  })
  let request: PageRequest = { askedAt: 0, wasAnonymous: false, missed: [] }
  let shown: ShownRequest | undefined
  /** How many rows `loadMore` has asked for. */
  let wantedRows = 0

  function status(): PageStatus {
    if (loader.current()) return 'loading'
    if (failure.value) return 'failed'
    if (!answer.value) return 'idle'
    return schedule.hasMissedChanges() || schedule.isDue() ? 'stale' : 'fresh'
  }

  /** An infinite list goes on from `start`, or else is fetched again from the top. */
  function load(isBackground = false, start?: Fetched): Promise<unknown> {
    schedule.onRequest(isBackground)
    request = { askedAt: tick(), wasAnonymous: context.isAnonymous(), missed: [] }
    const now = answer.value
    const rowCount = now && now.size < Infinity ? Math.max(wantedRows, now.size, now.slice.keys.length) : 0

    function fetch(signal: AbortSignal) {
      const sent = { ...params, [SIGNAL]: signal }
      if (!infinite || !rowCount) return fetchPage(context, sent)
      if (start) return fetchWindow(context, sent, rowCount, start)
      return refetchWindow(context, sent, rowCount, now!.slice)
    }
    return loader.start({
      isBackground,
      fetch: trace?.follow(fetch) ?? fetch,
      accept,
      explain: understood.explain,
    })
  }

  function accept(fetched: Fetched) {
    const before = answer.value?.slice
    const missed = request.missed.splice(0)
    const mayBeOutdated = missed.length > 0 || fetched.hasShifted
    if (before && !mayBeOutdated && schedule.isRecheck()) learnFromRecheck(before, fetched.slice)

    for (const entry of fetched.entries) records.keep(entry)
    shown = { askedAt: request.askedAt, answeredAt: tick(), isFirst: !shown }
    content.accept(fetched, missed)
    content.remember()
    checkLostRows(before, new Set(fetched.slice.keys))
    schedule.onAnswer()
    if (mayBeOutdated) schedule.carryOut(whenInDoubt(followsEvents, 'changed-while-loading'))
    context.eviction.trim()
    return fetched.response
  }

  function learnFromRecheck(judged: Slice, answered: Slice) {
    const wasRight = judged.total === answered.total && equal(judged.keys, answered.keys)
    if (!wasRight) lessons.misjudged.add(info.queryId)
  }

  function checkLostRows(before: Slice | undefined, answeredKeys: Set<string>) {
    lostRows.settleNotFound(answeredKeys, request.askedAt)
    if (!before) return
    const loss = {
      isAfterOutage: schedule.isCatchingUp(),
      isStillListedInStore: !!isPassive && isWhole(before),
      isExplained: content.explainsAbsenceOf,
    }
    for (const key of before.keys) if (!answeredKeys.has(key)) lostRows.check(key, loss)
  }

  /** A row that the page shows is never passed over, in case a field of `immutableFields` has changed after all. */
  function isUnrelated(key: string | undefined, row: AnyData | undefined): boolean {
    return content.isUnrelated(row) && !answer.value?.slice.keys.includes(key!)
  }

  /** `isReplay`: a read ran ahead of this record's events, so what it was before them is not known. */
  function onChange(change: ConfirmedChange, isReplay: boolean): void {
    const loading = loader.current()
    const isFromOwnAnswer = loading && change.signal === loading.controller.signal
    if (isFromOwnAnswer || isUnrelated(change.key, change.received ?? change.removedRow)) return
    if (realtime === 'off') return schedule.carryOut(whenInDoubt(false, 'realtime-off'))
    const isFromRead = !change.since
    // Two pages that cannot merge would keep refreshing each other over a field that differs in every answer.
    if (isFromRead && change.after && !content.isMerging()) return

    if (followsEvents && !isFromRead) schedule.startRecheck()
    if (loading && (isReplay || content.isAffectedBy(change))) request.missed.push(change)
    if (answer.value) applyChange(change, isReplay)
  }

  function applyChange(change: ConfirmedChange, isReplay: boolean) {
    const { slice: before, queriedAt } = answer.value!
    const verdict = content.apply(change)
    if (verdict.slice !== before && (shown || !schedule.hasMissedChanges())) content.rememberSoon()

    const isReadAhead = before.keys.includes(change.key) ? change.before === null : isReplay
    const decision = decideAfterChange({
      verdict,
      followsEvents,
      hasFailed: !!failure.value,
      overlapsAnswer: !!shown && change.since < shown.answeredAt,
      isAnswerRecent: Date.now() - queriedAt < REFRESH_INTERVAL_MS,
      recountsBusyPage: shown?.isFirst === false && !isWhole(before) && verdict.slice.total !== before.total,
      wasReadAhead: isReadAhead && !isWhole(before),
    })
    schedule.carryOut(decision)
  }

  /** An event that changed no record may still have changed a field that clients are not shown. */
  function onEventWithoutChange(row: AnyData): void {
    if (isUnrelated(context.keyOf(row), row)) return
    if (!followsEvents || (!answer.value && !loader.current())) return
    if (content.isMerging()) schedule.startRecheck()
    else schedule.carryOut({ action: 'refresh', reason: 'not-merging' })
  }

  function onNotice(notice: StoreNotice): void {
    if (notice === 'end') return close()
    if (notice === 'reset') return startOver()
    const decision = decideAfterNotice(notice, {
      followsEvents,
      isRealtimeOff: realtime === 'off',
      hasAnswer: !!answer.value,
      isLoading: !!loader.current(),
      hasFailed: !!failure.value,
      wasAnonymous: request.wasAnonymous,
      mayAsk: mayAsk(),
    })
    schedule.carryOut(decision)
  }

  function close(): void {
    content.flush()
    loader.cancel()
    schedule.stop()
    // This page will get no answer that could still list the rows that have had a 404, so it counts them as gone.
    lostRows.settleNotFound(new Set(), tick())
  }

  function startOver() {
    const wasAsked = status() !== 'idle'
    answer.value = undefined
    failure.value = undefined
    lostRows.clear()
    close()
    shown = undefined
    wantedRows = 0
    request.missed = []
    if (!wasAsked) return
    // After a logout, the lists that only a user may see are unmounted by the next tick.
    void nextTick(() => {
      if (!lists.size || loader.current()) return
      schedule.carryOut({ action: mayAsk() ? 'load' : 'refresh', reason: 'store-reset' })
    })
  }

  /** Asks the server, or joins a request that will tell as much. */
  function ask(): Promise<unknown> {
    const loading = loader.current()
    const isIgnoringChanges = realtime === 'off' && schedule.hasMissedChanges() && !!shown
    const isOutdated = request.missed.length > 0 || schedule.isDue() || isIgnoringChanges
    return loading && !loading.isBackground && !isOutdated ? loading.promise! : load()
  }

  function loadMore(): Promise<unknown> {
    const now = answer.value
    if (!now || isPending.value) return loader.current()?.promise ?? load()
    wantedRows = now.slice.keys.length + now.size
    const canGoOn = shown && !loader.current() && !schedule.isDue()
    if (!canGoOn) return load()
    return load(false, { slice: now.slice, entries: [], rowsWithoutId: now.rowsWithoutId })
  }

  return {
    info,
    understood,
    answer,
    failure,
    isPending,
    lists,
    trace,
    status,
    ask,
    loadMore,
    onChange,
    onEventWithoutChange,
    onNotice,
    close,
    carryOut: schedule.carryOut,
    /** Call when a list lets it ask again. */
    resume: schedule.resume,

    /** The page as `openRecords` sees it. */
    viewer: {
      shows: (key: string): boolean => !!answer.value?.slice.keys.includes(key),
      check(key: string): void {
        lostRows.noteNotFound(key, tick())
        schedule.refreshForNotFound()
      },
    },

    /** Whether a request that is still to be answered may bring a record that the page lacks. */
    mayGain: (entry: Entry): boolean =>
      entry.confirmedAt > (shown?.askedAt ?? 0) && (schedule.isDue() || !!loader.current()),

    isKeptUpByEvents: (): boolean => !!shown && followsEvents && context.hearsAllEvents(),

    /** Shows a remembered page. `isRight` if nothing has changed since. */
    recall(state: PageState, isRight: boolean): void {
      content.recall(state)
      schedule.onRecall(isRight)
    },
  }
}

export type Page = ReturnType<typeof createPage>
