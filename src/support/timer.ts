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

/**
 * - `pacing`: the library waits to gather work, or to spare the server.
 * - `debounce`: it waits, as the app has asked, for the user to stop typing.
 */
export type WaitKind = 'pacing' | 'debounce'

/** The running timers that may as well end now, by the function that ends them. `settle()` in tests does so. */
export const skippableWaits = new Map<() => void, { kind: WaitKind; delay: number }>()

/** One timeout that can be restarted. A time limit has no `kind`, since to end it early would be a failure. */
export function createTimer(run: () => void, kind?: WaitKind) {
  let handle: ReturnType<typeof setTimeout> | undefined

  function stop(): void {
    clearTimeout(handle)
    handle = undefined
    skippableWaits.delete(end)
  }

  function end() {
    stop()
    run()
  }

  function restart(delay: number): void {
    stop()
    handle = setTimeout(end, delay)
    if (kind) skippableWaits.set(end, { kind, delay })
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
