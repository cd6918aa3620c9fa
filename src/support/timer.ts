import { onAbort } from './abort.js'
import { fail } from './diagnostics.js'

/** `setTimeout` fires at once for a longer delay. */
const MAX_DELAY_MS = 2 ** 31 - 1

/** A `timeout` option as a delay, or `undefined` where it sets no limit, as with 0 and `Infinity`. */
export function toTimeLimit(timeout: unknown): number | undefined {
  if (timeout == null) return
  if (typeof timeout !== 'number' || !(timeout >= 0))
    fail(`timeout is "${String(timeout)}". Pass a number of milliseconds, or 0 for no limit.`)
  return timeout > 0 && timeout <= MAX_DELAY_MS ? timeout : undefined
}

/** One timeout that can be restarted. */
export function createTimer(run: () => void) {
  let handle: ReturnType<typeof setTimeout> | undefined

  function stop(): void {
    clearTimeout(handle)
    handle = undefined
  }

  function restart(delay: number): void {
    stop()
    handle = setTimeout(() => {
      handle = undefined
      run()
    }, delay)
  }

  return {
    stop,
    restart,
    /** Starts it, unless it is running. */
    start(delay: number): void {
      if (handle === undefined) restart(delay)
    },
    isRunning: (): boolean => handle !== undefined,
  }
}

/** Resolves after a delay, or as soon as the signal is aborted. */
export function wait(delay: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const end = () => {
      clearTimeout(handle)
      stopListening()
      resolve()
    }
    const handle = setTimeout(end, delay)
    const stopListening = onAbort(signal, end)
  })
}
