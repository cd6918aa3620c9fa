import { nextTick, shallowRef } from 'vue'
import type { Slice } from '../query/page.js'
import { confirmedOf } from '../records/layers.js'
import { statusOf } from '../support/diagnostics.js'
import type { AnyData, Id } from '../support/types.js'
import { withRetries } from '../sync/calls.js'
import type { ConfirmedChange } from '../sync/ledger.js'
import { describeQuery, type PageState } from '../sync/pagination.js'
import { SIGNAL, type CallParams } from '../sync/params.js'
import type { Remote, Upset } from '../sync/remote.js'
import { tick } from '../sync/trail.js'
import { rulesFor } from './page-rules.js'
import { createThrottle, REFRESH_INTERVAL_MS } from './throttle.js'
import { fetchPage, fetchWindow, type Fetched, type Finder } from './window.js'

/** `merge` applies events wherever it can, `refetch` asks the server after each, and `off` ignores them. */
export type Realtime = 'merge' | 'refetch' | 'off'

export interface PageSpec {
  params: CallParams
  realtime?: Realtime
  infinite?: boolean
  /** It only feeds a local list, so events keep its total but never cost a request. */
  isPassive?: boolean
}

/** An answer, kept right by the changes since. */
export interface PageAnswer {
  slice: Slice
  isBare: boolean
  /** The page size, which for an infinite list is the size of one step. */
  size: number
  queriedAt: number
}

interface Load {
  promise: Promise<unknown>
  controller: AbortController
  /** The changes that may or may not be in the answer. */
  missed: ConfirmedChange[]
  isBackground: boolean
}

/** One slice of one query, as the server would answer it now. Equal lists share it. */
export function createPage(
  remote: Remote,
  finder: Finder,
  { params, realtime, infinite, isPassive }: PageSpec,
) {
  const { ledger, pagination } = remote
  const { records, eviction } = remote.local
  const info = describeQuery(params)
  const { judge, problem, isOpaque: isAlwaysOpaque } = rulesFor(params, records.options)
  const answer = shallowRef<PageAnswer>()
  /** Wrapped, so that a list can dismiss this failure and still see an equal one later. */
  const failure = shallowRef<{ error: unknown }>()
  const isPending = shallowRef(false)
  /** The lists that show it. Each tells whether it lets the page ask the server. */
  const users = new Set<() => boolean>()
  const mayAsk = () => [...users].some((allows) => allows())
  const refreshes = createThrottle(
    () => !loading && mayAsk(),
    () => void load(true),
  )
  let loading: Load | undefined
  let isOpaque = isAlwaysOpaque
  /** The clock when the server last answered. 0 for a remembered page. */
  let answeredAt = 0
  let wanted: number | undefined
  let wasAnonymous = false
  let isCatchingUp = false
  /** It was recalled after changes that it did not follow. */
  let isSuspect = false

  function rowOf(key: string): AnyData | undefined {
    const entry = records.get(key)
    return entry && confirmedOf(entry)
  }

  /** A bare array that fills its limit does not say whether more rows follow. */
  const mayHaveMore = ({ isBare, slice, size }: PageAnswer) => isBare && slice.keys.length >= (wanted ?? size)

  function remember(now = answer.value!) {
    const { slice, isBare, size, queriedAt } = now
    const keys = slice.keys.slice(0, size)
    const ids = keys.map((key) => (records.get(key)?.id ?? key) as Id)
    pagination.record(info, slice.total, { ids, isBare, queriedAt, ...(size < Infinity && { limit: size }) })
  }

  function show(next: PageAnswer, unsettled: ConfirmedChange[] = []) {
    const rows = next.slice.keys.flatMap<AnyData>((key) =>
      unsettled.some((it) => it.key === key) ? [] : (rowOf(key) ?? []),
    )
    isOpaque ||= !judge?.agreesWith(rows)
    answer.value = infinite ? { ...next, slice: { ...next.slice, limit: Infinity } } : next
  }

  /** Shows a page from `pagination`, if the store still has its rows. */
  function recall({ ids, limit = Infinity, isBare = false, queriedAt }: PageState, isRight: boolean): void {
    const keys = ids.map(String)
    const total = pagination.queryOf(info)!.total
    if (!keys.every((key) => records.get(key))) return
    for (const key of keys) records.hydrate(records.get(key)!)
    show({
      slice: { keys, total, limit, skip: Number(info.query.$skip) || 0 },
      isBare,
      size: limit,
      queriedAt,
    })
    isSuspect = !isRight
  }

  function apply(change: ConfirmedChange, isMissed = false) {
    const now = answer.value!
    const { slice } = now
    if (!judge || realtime === 'refetch' || (realtime !== 'merge' && isOpaque) || mayHaveMore(now)) {
      // Two such pages would keep refreshing each other over a field that differs in every answer.
      if (change.since || !change.after) refresh()
      const keys = change.after ? slice.keys : slice.keys.filter((key) => key !== change.key)
      if (keys.length < slice.keys.length)
        answer.value = { ...now, slice: { ...slice, keys, total: slice.total - 1 } }
      return
    }
    const { slice: next, outcome } = judge.judge(slice, change, rowOf)
    if (next !== slice) answer.value = { ...now, slice: next }
    if (isMissed || outcome === 'refresh' || (outcome === 'counted' && change.since < answeredAt)) refresh()
    // An event may trail an answer that has already counted it.
    else if (outcome === 'counted' && !isPassive && Date.now() - now.queriedAt < REFRESH_INTERVAL_MS) {
      refreshes.requestLater()
    }
  }

  function refresh() {
    if (!isPassive && !remote.options.ssr) refreshes.request()
  }

  function onChange(change: ConfirmedChange) {
    if (realtime === 'off' || (change.signal && change.signal === loading?.controller.signal)) return
    const isJudged = judge && realtime !== 'refetch' && !isOpaque
    if (loading && (!isJudged || judge.matters(change))) loading.missed.push(change)
    const before = answer.value
    if (before) apply(change)
    if (answer.value !== before && answeredAt) remember()
  }

  function accept({ slice, isBare, entries, isTorn }: Fetched, missed: ConfirmedChange[]) {
    const old = answer.value
    for (const entry of entries) records.keep(entry)
    answeredAt = tick()
    const size = (infinite && old?.size) || slice.limit
    show({ slice, isBare, size, queriedAt: Date.now() }, missed)
    for (const change of missed) apply(change, true)
    if (isTorn) refresh()
    remember()
    // A row that left during an outage has either moved or been removed.
    for (const key of isCatchingUp ? (old?.slice.keys ?? []) : []) {
      const entry = records.get(key)
      if (entry && !slice.keys.includes(key) && !ledger.isCurrent(entry)) remote.doubts.ask(key, entry.id)
    }
    isCatchingUp = isSuspect = false
    eviction.trim()
  }

  function cancel() {
    loading?.controller.abort()
    loading = undefined
    isPending.value = false
  }

  /** Resolves with the response, or with `undefined` if it failed or was overtaken. It never rejects. */
  function load(isBackground = false, start?: Fetched): Promise<unknown> {
    cancel()
    refreshes.fulfil()
    const controller = new AbortController()
    const { signal } = controller
    const own = { controller, missed: [], isBackground } as unknown as Load
    const sent = { ...params, [SIGNAL]: signal }
    const rows =
      infinite && answer.value ? Math.max(wanted ?? answer.value.size, answer.value.slice.keys.length) : 0
    const fetch = () =>
      infinite ? fetchWindow(finder, sent, rows < Infinity ? rows : 0, start) : fetchPage(finder, sent)
    loading = own
    isPending.value = !isBackground
    if (!isBackground) failure.value = undefined
    wasAnonymous = !!remote.link()?.isAnonymous()

    const finish = (settle: () => unknown) => {
      // Whoever waits for an overtaken request waits for the one that replaced it.
      if (loading !== own) return loading?.promise
      loading = undefined
      const result = settle()
      isPending.value = false
      refreshes.resume()
      return result
    }
    return (own.promise = (isBackground ? withRetries(fetch, signal) : fetch()).then(
      (fetched) =>
        finish(() => {
          failure.value = undefined
          accept(fetched, own.missed)
          return fetched.response
        }),
      // The store's own message says what to do about an operator that the server does not know either.
      (error) => finish(() => void (failure.value = { error: explain(error) })),
    ))
  }

  function explain(error: unknown) {
    const operator = (problem as Error | undefined)?.message.match(/\$\w+/)?.[0]
    const isSameCause =
      operator && (statusOf(error) === 400 || `${(error as Error)?.message}`.includes(operator))
    return isSameCause ? Object.assign(problem as Error, { cause: error }) : error
  }

  function onUpset(upset: Upset) {
    if (upset === 'end') return close()
    if (upset === 'reset') {
      const wasAsked = !!(answer.value || loading || failure.value)
      close()
      answer.value = failure.value = wanted = undefined
      answeredAt = 0
      // Lists that go with the user are unmounted by then.
      if (wasAsked) void nextTick(() => users.size && !loading && (mayAsk() ? load() : refreshes.request()))
    } else if (upset === 'login') {
      if ((wasAnonymous || failure.value) && mayAsk()) void load(!!answer.value)
    } else if (upset === 'stale') {
      if (realtime !== 'off' && (answer.value || loading)) refresh()
    } else if (realtime !== 'off' && (answer.value || failure.value)) {
      isCatchingUp = true
      refreshes.request()
    }
  }

  function close(): void {
    cancel()
    refreshes.stop()
  }

  return {
    ...{ info, answer, failure, isPending, users, judge, recall, onChange, onUpset, close, mayHaveMore },
    resume: refreshes.resume,
    isStale: (): boolean => isSuspect || refreshes.isDue() || !!loading || !!failure.value,
    /** Whether events have kept it right since the server answered. */
    isFollowed: (): boolean =>
      answeredAt > 0 &&
      !realtime &&
      !isPassive &&
      remote.transport() === 'socket' &&
      remote.options.enableEvents !== false,
    /** Asks the server in the background, as for a page from a server render long ago. */
    check: refreshes.request,

    /** Asks the server, or joins a request that will tell as much. */
    ask(): Promise<unknown> {
      const canJoin = loading && !loading.isBackground && !loading.missed.length && realtime !== 'off'
      return canJoin ? loading!.promise : load()
    },

    loadMore(): Promise<unknown> {
      const now = answer.value
      if (!now || isPending.value) return loading?.promise ?? load()
      const isSound = answeredAt && !loading && !refreshes.isDue()
      wanted = now.slice.keys.length + now.size
      const slice = { ...now.slice, limit: now.size }
      return load(
        false,
        isSound ? { response: undefined, slice, isBare: now.isBare, entries: [] } : undefined,
      )
    },
  }
}

export type Page = ReturnType<typeof createPage>
