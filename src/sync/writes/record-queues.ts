/** One queue for each record, so that its writes reach the server in their order. */
import { warn } from '../../support/diagnostics.js'

const STUCK_MS = 10_000

function warnIfStuck(earlier: Promise<unknown>, isPaused: () => boolean) {
  const timer = setTimeout(() => {
    if (isPaused()) return
    warn(
      'A write is still waiting for an earlier write to its record. If a hook of that one has made it, ' +
        "each waits for the other: pass the hook's context.params along.",
    )
  }, STUCK_MS)
  // A Node script that is otherwise done should not wait for this.
  timer.unref?.()
  void earlier.then(() => clearTimeout(timer))
}

/** Runs the writes to one record one at a time, in order. The first starts synchronously. */
export function createRecordQueues(isPaused: () => boolean) {
  /** For each busy queue, the end of its last write. It resolves to that write's error, if any. */
  const tails = new Map<string, Promise<unknown>>()

  return {
    isBusy: (key: string): boolean => tails.has(key),
    keys: (): Iterable<string> => tails.keys(),
    clear: (): void => tails.clear(),

    /**
     * `run` is given the error of the write before it, if that failed. Once `expiry` resolves it is run out of turn,
     * only to fail, and the writes behind it go on waiting for the earlier one.
     */
    enqueue<T>(
      key: string | undefined,
      run: (earlierError?: unknown) => Promise<T>,
      expiry?: Promise<void>,
    ): Promise<T> {
      if (key === undefined) return run()
      const earlier = tails.get(key)
      if (process.env.NODE_ENV !== 'production' && earlier) warnIfStuck(earlier, isPaused)
      let isOutOfTurn = !!earlier
      void earlier?.then(() => (isOutOfTurn = false))
      const turn = earlier && expiry ? Promise.race([earlier, expiry]) : earlier
      const free = () => {
        if (tails.get(key) === tail) tails.delete(key)
      }
      const result = (turn ? turn.then(run) : run()).finally(() => {
        if (!isOutOfTurn) free()
      })
      const tail: Promise<unknown> = result.then(
        () => undefined,
        (error) => (isOutOfTurn ? earlier!.finally(free) : error),
      )
      tails.set(key, tail)
      return result
    },
  }
}
