import { whenVisible } from '../../support/visibility.js'
import type { SyncOptions } from '../options.js'

const DEFAULT_RECHECK_MS = 30_000

/**
 * The safety net for what no client can know, such as a filter that a server hook adds. Whoever has judged an event
 * without the server asks it a while later. The moment is random, so that clients that received one event spread out.
 */
export function createRecheck({ recheck = DEFAULT_RECHECK_MS, ssr }: SyncOptions, ask: () => void) {
  let cancel: (() => void) | undefined

  function stop(): void {
    cancel?.()
    cancel = undefined
  }

  /** Starts the wait, unless an earlier event has. */
  function start(): void {
    if (cancel || ssr || !(recheck > 0 && recheck < Infinity)) return
    const timer = setTimeout(onDue, (recheck * (1 + Math.random())) / 2)
    // A Node script that is otherwise done should not wait for this.
    timer.unref?.()
    cancel = () => clearTimeout(timer)
  }

  function onDue() {
    let hasAsked = false
    const stopWaiting = whenVisible(() => {
      hasAsked = true
      cancel = undefined
      ask()
    })
    if (!hasAsked) cancel = stopWaiting
  }

  return { start, stop, isWaiting: (): boolean => !!cancel }
}

export type Recheck = ReturnType<typeof createRecheck>
