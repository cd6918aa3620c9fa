/** Runs the writes to one record one at a time, in order. The first starts synchronously. */
export function createLanes() {
  const tails = new Map<string, Promise<unknown>>()

  return {
    isBusy: (key: string): boolean => tails.has(key),
    keys: (): Iterable<string> => tails.keys(),
    clear: (): void => tails.clear(),

    /** `run` is given the error of the write before it, if that failed. */
    enqueue<T>(key: string | undefined, run: (earlierError?: unknown) => Promise<T>): Promise<T> {
      if (key === undefined) return run()
      const earlier = tails.get(key)
      const result = (earlier ? earlier.then(run) : run()).finally(() => {
        if (tails.get(key) === tail) tails.delete(key)
      })
      const tail: Promise<unknown> = result.then(
        () => undefined,
        (error) => error,
      )
      tails.set(key, tail)
      return result
    },
  }
}
