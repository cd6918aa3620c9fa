/** The time for which `params.undoable` keeps a write back. */
import type { Params } from '../../connection/params.js'
import { listenForPageHide } from '../../support/browser-events.js'
import { fail, noop } from '../../support/diagnostics.js'
import { createTimer, toTimeLimit } from '../../support/timer.js'

export function undoTimeOf({ undoable }: Params): number {
  if (!undoable) return 0
  const isTime = typeof undoable === 'number' && undoable > 0 && toTimeLimit(undoable)
  return isTime || fail(`undoable is "${String(undoable)}". Pass a number of milliseconds.`)
}

/** It closes early when the page hides, as that page may never run again. */
export function openUndoWindow(ms: number) {
  const timer = createTimer(close)
  let onClosed = noop
  const closed = new Promise<void>((resolve) => (onClosed = resolve))
  const stopListening = listenForPageHide(close)

  function close(): void {
    timer.stop()
    stopListening()
    onClosed()
  }

  timer.start(ms)
  return { closed, close }
}
