/** Keeps track of whether a page owes the server a request, and why. */
import type { SyncOptions } from '../sync/options.js'
import { createRecheck } from '../sync/reads/recheck.js'
import type { RefreshDecision } from './decide-refresh.js'
import { createThrottle } from './throttle.js'

interface ScheduleContext {
  options: SyncOptions
  canRefresh(): boolean
  /** Asks in the background. */
  refresh(): void
  /** Asks now, in the background if there are rows to show. */
  load(): void
  announce(decision: RefreshDecision): void
}

export function createPageSchedule({ options, canRefresh, refresh, load, announce }: ScheduleContext) {
  /** Why the page has asked, or wants to, since its last answer. */
  const reasons = new Set<string>()
  /** There have been changes that it did not follow. */
  let hasMissedChanges = false
  const throttle = createThrottle(canRefresh, refresh)
  const recheck = createRecheck(options, () => carryOut({ action: 'refresh', reason: 'recheck' }))

  function carryOut(decision: RefreshDecision): void {
    const { action, reason } = decision
    announce(decision)
    if (action === 'none') return
    reasons.add(reason)
    if (action === 'refresh') throttle.request()
    else if (action === 'refresh-later') throttle.requestLater()
    else if (action === 'load') load()
    else hasMissedChanges = true
  }

  return {
    carryOut,
    /** Call when whatever held a refresh back has passed. */
    resume: throttle.resume,
    /** The page has handled an event without the server. */
    startRecheck: recheck.start,
    isDue: throttle.isDue,
    hasMissedChanges: (): boolean => hasMissedChanges,
    isCatchingUp: (): boolean => reasons.has('reconnected'),

    /** Whether the request only tests the page's own judgement, so that another answer would prove it wrong. */
    isRecheck: (): boolean =>
      reasons.has('recheck') && [...reasons].every((it) => it === 'recheck' || it === 'row-not-found'),

    /** A get has answered 404 for a row. The refresh also does the work of a recheck that was still to come. */
    refreshForNotFound(): void {
      if (recheck.isWaiting()) reasons.add('recheck')
      carryOut({ action: 'refresh', reason: 'row-not-found' })
    },

    onRequest(isBackground: boolean): void {
      if (!isBackground) reasons.add('asked-by-list')
      throttle.fulfil()
      recheck.stop()
    },

    onAnswer(): void {
      hasMissedChanges = false
      if (!throttle.isDue()) reasons.clear()
    },

    /** The page shows a remembered answer, which is right if nothing has changed since. */
    onRecall(isRight: boolean): void {
      hasMissedChanges = !isRight
    },

    stop(): void {
      throttle.stop()
      recheck.stop()
      reasons.clear()
    },
  }
}
