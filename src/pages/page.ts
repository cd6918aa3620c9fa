import { nextTick } from 'vue'
import { SIGNAL, type CallParams } from '../connection/params.js'
import type { Remote, StoreNotice } from '../engine/remote.js'
import type { Evidence } from '../query/databases/evidence.js'
import { isWhole } from '../query/page.js'
import type { Entry } from '../records/entry.js'
import { equal } from '../support/values.js'
import type { Realtime } from '../sync/options.js'
import { tick } from '../sync/ordering/journal.js'
import type { ConfirmedChange } from '../sync/ordering/reconciler.js'
import { describeQuery, type PageState } from '../sync/reads/pagination.js'
import { createRecheck } from '../sync/reads/recheck.js'
import { fetchPage, fetchWindow, refetchWindow, type Fetched, type Finder } from './fetch-page.js'
import { createLoader } from './loader.js'
import { createPageAnswer } from './page-answer.js'
import { rulesFor } from './page-rules.js'
import { createThrottle, REFRESH_INTERVAL_MS } from './throttle.js'

export interface PageSpec {
  params: CallParams
  realtime?: Realtime
  infinite?: boolean
  /** It only feeds a local list, so events keep its total but never cost a request. */
  isPassive?: boolean
}

/** What a store's pages have learned of its server. */
export interface Lessons {
  evidence: Evidence
  /** The queries whose recheck has shown that we judged an event wrongly. They ask after each event. */
  misjudged: Set<string>
}

/** One slice of one query, which asks the server whenever it cannot tell what that would answer now. */
export function createPage(remote: Remote, finder: Finder, spec: PageSpec, lessons: Lessons) {
  const { params, realtime, infinite, isPassive } = spec
  const { records, eviction } = remote.local
  const info = describeQuery(params)
  const rules = rulesFor(params, records.options, lessons.evidence)
  const content = createPageAnswer(remote, info, rules, spec, lessons.misjudged)
  const { answer } = content
  /** The lists that show it. Each tells whether it lets the page ask the server. */
  const users = new Set<() => boolean>()
  const mayAsk = () => [...users].some((allows) => allows())
  const loader = createLoader(() => refreshes.resume())
  const { failure, isPending } = loader
  const refreshes = createThrottle(
    () => !loader.current() && mayAsk(),
    () => void load(true),
  )
  /** The changes that the request that is out may or may not see. */
  let missed: ConfirmedChange[] = []
  /** The clock when the server last answered. 0 for a remembered page. */
  let answeredAt = 0
  /** The clock when the latest request left, and when the one that it shows did. */
  let askedAt = 0
  let coversUntil = 0
  /** How many rows `loadMore` has asked for. */
  let wanted = 0
  /** There have been changes that it did not follow. */
  let isSuspect = false
  let hasReloaded = false
  let wasAnonymous = false
  let isCatchingUp = false
  /** The request that is due or out only tests our own judgement: nothing has given us a reason to doubt it. */
  let isRechecking = false
  /** Shown rows that have had a 404, with the clock's reading at the time. */
  const notFound = new Map<string, number>()
  const recheck = createRecheck(remote.options, () => {
    isRechecking ||= !isStale()
    refreshes.request()
  })
  const isFollowingEvents = !isPassive && realtime !== 'off'

  function refresh() {
    isRechecking = false
    if (isPassive || realtime === 'off' || remote.options.ssr) isSuspect = true
    else refreshes.request()
  }

  function load(isBackground = false, start?: Fetched): Promise<unknown> {
    refreshes.fulfil()
    recheck.stop()
    isRechecking &&= isBackground
    missed = []
    askedAt = tick()
    wasAnonymous = !!remote.connection()?.isAnonymous()
    const now = answer.value
    const count = now && now.size < Infinity ? Math.max(wanted, now.size, now.slice.keys.length) : 0
    function fetch(signal: AbortSignal) {
      const sent = { ...params, [SIGNAL]: signal }
      if (!infinite || !count) return fetchPage(finder, sent)
      return start ? fetchWindow(finder, sent, count, start) : refetchWindow(finder, sent, count, now!.slice)
    }
    return loader.start({ isBackground, fetch, accept, explain: rules.explain })
  }

  function accept(fetched: Fetched) {
    const { response, slice, entries, isTorn } = fetched
    const before = answer.value?.slice
    const shownKeys = new Set(slice.keys)
    const lostKeys = before?.keys.filter((key) => !shownKeys.has(key)) ?? []
    const isTest = isRechecking && before && !missed.length && !isTorn
    if (isTest && !equal([before.keys, before.total], [slice.keys, slice.total]))
      lessons.misjudged.add(info.queryId)
    isRechecking = false
    for (const entry of entries) records.keep(entry)
    hasReloaded = answeredAt > 0
    answeredAt = tick()
    coversUntil = askedAt
    content.accept(fetched, missed)
    content.remember()
    settleNotFound(shownKeys)
    for (const key of lostKeys) checkLostRow(key, isWhole(before!))
    isCatchingUp = isSuspect = false
    if (isTorn || missed.length) refresh()
    missed = []
    eviction.trim()
    return response
  }

  /** A row that has had a 404 is gone if the page's next answer lacks it too. Otherwise it is only not ours to get. */
  function settleNotFound(shownKeys: Set<string>) {
    for (const [key, at] of [...notFound]) {
      if (shownKeys.has(key) && at > askedAt) continue
      notFound.delete(key)
      if (!shownKeys.has(key)) remote.reads.confirmNotFound(key, at)
    }
  }

  /** A row that an answer no longer has may have been removed or hidden, with no event to say so. */
  function checkLostRow(key: string, wasWhole: boolean) {
    const entry = records.get(key)
    if (!entry) return
    if (isCatchingUp && !remote.reconciler.isCurrent(entry)) return remote.checks.request(key, entry.id)
    if (content.explainsAbsenceOf(key)) return
    if (isPassive && wasWhole) remote.checks.request(key, entry.id)
    // The forms inside the row are unmounted by then.
    else void nextTick(() => remote.openRecords.check(key))
  }

  /** An event that changed no record may still have changed a field that clients are not shown. */
  function onIdleEvent() {
    if (!isFollowingEvents || (!answer.value && !loader.current())) return
    if (content.isMerging()) recheck.start()
    else refresh()
  }

  /** `isReplay`: a read ran ahead of this record's events, so what it was before them is not known. */
  function onChange(change: ConfirmedChange, isReplay: boolean) {
    const loading = loader.current()
    if (loading && change.signal === loading.controller.signal) return
    if (realtime === 'off') return refresh()
    // Two pages that cannot merge would keep refreshing each other over a field that differs in every answer.
    if (!content.isMerging() && !change.since && change.after) return

    if (isFollowingEvents && change.since) recheck.start()
    if (loading && (isReplay || content.isAffectedBy(change))) missed.push(change)
    const before = answer.value
    if (!before) return
    const outcome = content.apply(change)
    const entry = params.route && answer.value!.slice.keys.includes(change.key) && records.get(change.key)
    if (entry) entry.route ??= params.route
    if (answer.value !== before && (answeredAt || !isSuspect)) content.rememberSoon()

    const isCounted = outcome === 'counted'
    // The rows ran ahead of this event, or a read did, which says nothing of whether the total has.
    const isAhead = before.slice.keys.includes(change.key) ? change.before === null : isReplay
    const isUnseen = isAhead && !isWhole(before.slice)
    // An event may trail an answer that has already counted it. Where writes overlap with requests, even a
    // row that the answer lacked may be in its total, as SQL adapters count in a query of its own.
    const isRecounted =
      hasReloaded && !isWhole(before.slice) && answer.value!.slice.total !== before.slice.total
    const mayTrail = (isCounted || isRecounted) && Date.now() - before.queriedAt < REFRESH_INTERVAL_MS
    if (outcome === 'refresh' || failure.value || (isCounted && change.since < answeredAt)) refresh()
    else if ((mayTrail || isUnseen) && !isPassive) refreshes.requestLater()
  }

  function close(): void {
    content.flush()
    loader.cancel()
    refreshes.stop()
    recheck.stop()
    notFound.clear()
    isRechecking = false
  }

  function startOver() {
    const wasAsked = answer.value || loader.current() || failure.value
    answer.value = failure.value = undefined
    close()
    answeredAt = wanted = 0
    missed = []
    if (!wasAsked) return
    // Lists that go with the user are unmounted by then.
    void nextTick(() => {
      if (users.size && !loader.current()) return mayAsk() ? void load() : refreshes.request()
    })
  }

  function onNotice(notice: StoreNotice) {
    if (notice === 'end') close()
    if (notice === 'reset') startOver()
    if (notice === 'stale' && (answer.value || loader.current())) refresh()
    if (notice === 'login' && (wasAnonymous || failure.value)) {
      if (mayAsk()) void load(!!answer.value)
      else refreshes.request()
    }
    if (notice === 'reconnect' && realtime !== 'off' && (answer.value || failure.value)) {
      isCatchingUp = true
      isRechecking = false
      refreshes.request()
    }
  }

  const isStale = (): boolean => isSuspect || refreshes.isDue() || !!loader.current() || !!failure.value

  return {
    ...{ info, rules, answer, failure, isPending, users, isStale, onChange, onIdleEvent, onNotice, close },
    viewer: {
      shows: (key: string): boolean => !!answer.value?.slice.keys.includes(key),
      check(key: string): void {
        if (!isStale()) isRechecking = recheck.isWaiting()
        notFound.set(key, tick())
        refreshes.request()
      },
    },
    /** Call when a list lets it ask again. */
    resume: refreshes.resume,
    /** Asks the server in the background. */
    check: refreshes.request,

    /** Whether a request that is still to be answered may bring a record that the page lacks. */
    mayGain: (entry: Entry): boolean =>
      entry.confirmedAt > coversUntil && (refreshes.isDue() || !!loader.current()),

    /** Whether events have kept it right since the server answered. */
    isFollowed(): boolean {
      const { enableEvents, handleEvents } = remote.options
      const hearsAll = remote.transport() === 'socket' && enableEvents !== false && handleEvents === undefined
      return answeredAt > 0 && hearsAll && realtime !== 'off' && !isPassive
    },

    /** Shows a remembered page. `isRight` if nothing has changed since. */
    recall(state: PageState, isRight: boolean): void {
      content.recall(state)
      isSuspect = !isRight
    },

    /** Asks the server, or joins a request that will tell as much. */
    ask(): Promise<unknown> {
      const loading = loader.current()
      const canJoin = loading && !loading.isBackground && !missed.length && !refreshes.isDue()
      return canJoin && !(realtime === 'off' && isSuspect && answeredAt) ? loading.promise! : load()
    },

    loadMore(): Promise<unknown> {
      const now = answer.value
      if (!now || isPending.value) return loader.current()?.promise ?? load()
      wanted = now.slice.keys.length + now.size
      const canGoOn = answeredAt && !loader.current() && !refreshes.isDue()
      return load(
        false,
        canGoOn ? { slice: now.slice, entries: [], rowsWithoutId: now.rowsWithoutId } : undefined,
      )
    },
  }
}

export type Page = ReturnType<typeof createPage>
