/** For the devtools: each request of a page or a get, with its reasons and its outcome. Production has none of this. */
import { createSignal } from '../support/signal.js'
import type { RefreshDecision } from './decide-refresh.js'

type Fetch<T> = (signal: AbortSignal) => Promise<T>

export interface TracedLoad {
  /** Empty where a list has asked, since only that list knows why. */
  reasons: string[]
  startedAt: number
  endedAt?: number
  /** It is `dropped` if its answer was no longer wanted when it came. */
  outcome: 'loading' | 'answered' | 'failed' | 'dropped'
  error?: unknown
}

/** Gives a fetch that announces each of its tries, when it starts and again when it ends. */
export function traceFetch<T>(
  fetch: Fetch<T>,
  reasons: string[],
  announce: (load: TracedLoad) => void,
): Fetch<T> {
  let tries = 0
  return (signal) => {
    const load: TracedLoad = {
      reasons: tries++ ? ['retry'] : reasons,
      startedAt: Date.now(),
      outcome: 'loading',
    }
    function end(outcome: TracedLoad['outcome'], error?: unknown) {
      Object.assign(load, { outcome: signal.aborted ? 'dropped' : outcome, error, endedAt: Date.now() })
      announce(load)
    }
    announce(load)
    const request = fetch(signal)
    request.then(
      () => end('answered'),
      (error) => end('failed', error),
    )
    return request
  }
}

/** Gathers what a page decides, so that its next request can tell why it leaves. */
export function createPageTrace() {
  const reasons = new Set<string>()
  const loads = createSignal<TracedLoad>()
  let latest: TracedLoad | undefined

  function announce(load: TracedLoad) {
    if (load.outcome === 'loading') latest = load
    loads.emit(load)
  }

  return {
    loads,
    latest: (): TracedLoad | undefined => latest,

    note({ action, reason }: RefreshDecision): void {
      if (reason === 'store-reset') reasons.clear()
      if (action !== 'none' && action !== 'mark-stale') reasons.add(reason)
    },

    follow<T>(fetch: Fetch<T>): Fetch<T> {
      const traced = traceFetch(fetch, [...reasons], announce)
      reasons.clear()
      return traced
    },
  }
}
