import { nextTick } from 'vue'
import { isWhole } from '../query/page.js'
import type { Entry } from '../records/entry.js'
import type { ConfirmedChange } from '../sync/ledger.js'
import { describeQuery, type PageState } from '../sync/pagination.js'
import { SIGNAL, type CallParams, type Realtime } from '../sync/params.js'
import type { Remote, Upset } from '../sync/remote.js'
import { tick } from '../sync/trail.js'
import { createLoader } from './loader.js'
import { createPageAnswer } from './page-answer.js'
import { rulesFor } from './page-rules.js'
import { createThrottle, REFRESH_INTERVAL_MS } from './throttle.js'
import { fetchPage, fetchWindow, refetchWindow, type Fetched, type Finder } from './window.js'

export interface PageSpec {
  params: CallParams
  realtime?: Realtime
  infinite?: boolean
  /** It only feeds a local list, so events keep its total but never cost a request. */
  isPassive?: boolean
}

/** One slice of one query, which asks the server whenever it cannot tell what that would answer now. */
export function createPage(remote: Remote, finder: Finder, spec: PageSpec) {
  const { params, realtime, infinite, isPassive } = spec
  const { records, eviction } = remote.local
  const info = describeQuery(params)
  const rules = rulesFor(params, records.options)
  const content = createPageAnswer(remote, info, rules, spec)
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

  function refresh() {
    if (isPassive || realtime === 'off' || remote.options.ssr) isSuspect = true
    else refreshes.request()
  }

  function load(isBackground = false, start?: Fetched): Promise<unknown> {
    refreshes.fulfil()
    missed = []
    askedAt = tick()
    wasAnonymous = !!remote.link()?.isAnonymous()
    const now = answer.value
    const count = now && now.size < Infinity ? Math.max(wanted, now.size, now.slice.keys.length) : 0
    function fetch(signal: AbortSignal) {
      const sent = { ...params, [SIGNAL]: signal }
      if (!infinite || !count) return fetchPage(finder, sent)
      return start ? fetchWindow(finder, sent, count, start) : refetchWindow(finder, sent, count, now!.slice)
    }
    return loader.start({ isBackground, fetch, accept, explain: rules.explain })
  }

  function accept({ response, slice, entries, isTorn }: Fetched) {
    const oldKeys = answer.value?.slice.keys ?? []
    for (const entry of entries) records.keep(entry)
    hasReloaded = answeredAt > 0
    answeredAt = tick()
    coversUntil = askedAt
    content.accept(slice, missed)
    content.remember()
    if (isCatchingUp) checkWhetherGone(oldKeys.filter((key) => !slice.keys.includes(key)))
    isCatchingUp = isSuspect = false
    if (isTorn || missed.length) refresh()
    missed = []
    eviction.trim()
    return response
  }

  /** A row that left during an outage has either moved or been removed. */
  function checkWhetherGone(keys: string[]) {
    for (const key of keys) {
      const entry = records.get(key)
      if (entry && !remote.ledger.isCurrent(entry)) remote.doubts.ask(key, entry.id)
    }
  }

  /** `isReplay`: a read ran ahead of this record's events, so what it was before them is not known. */
  function onChange(change: ConfirmedChange, isReplay: boolean) {
    const loading = loader.current()
    if (loading && change.signal === loading.controller.signal) return
    if (realtime === 'off') return refresh()
    // Two pages that cannot merge would keep refreshing each other over a field that differs in every answer.
    if (!content.isMerging() && !change.since && change.after) return

    if (loading && (isReplay || content.isAffectedBy(change))) missed.push(change)
    const before = answer.value
    if (!before) return
    const outcome = content.apply(change)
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

  function onUpset(upset: Upset) {
    if (upset === 'end') close()
    if (upset === 'reset') startOver()
    if (upset === 'stale' && (answer.value || loader.current())) refresh()
    if (upset === 'login' && (wasAnonymous || failure.value)) {
      if (mayAsk()) void load(!!answer.value)
      else refreshes.request()
    }
    if (upset === 'reconnect' && realtime !== 'off' && (answer.value || failure.value)) {
      isCatchingUp = true
      refreshes.request()
    }
  }

  const isStale = (): boolean => isSuspect || refreshes.isDue() || !!loader.current() || !!failure.value

  return {
    ...{ info, rules, answer, failure, isPending, users, isStale, onChange, onUpset, close },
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
      return load(false, canGoOn ? { slice: now.slice, entries: [] } : undefined)
    },
  }
}

export type Page = ReturnType<typeof createPage>
