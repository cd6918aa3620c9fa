/** The `timeout` of one call, which runs while it waits to leave and while it waits for its answer. */
import { noop } from '../support/diagnostics.js'
import { createTimer, toTimeLimit } from '../support/timer.js'

/** With no `timeout`, it never passes. */
export function createDeadline(timeout: unknown) {
  const ms = toTimeLimit(timeout) ?? 0
  const timer = createTimer(() => {
    deadline.hasPassed = true
    deadline.onPass()
  })
  const deadline = {
    ms,
    hasPassed: false,
    /** Ends what the call is waiting for just now. */
    onPass: noop,
    start(): void {
      if (ms) timer.start(ms)
    },
    stop: timer.stop,
  }
  return deadline
}

export type Deadline = ReturnType<typeof createDeadline>
