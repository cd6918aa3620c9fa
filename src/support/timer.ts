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
    start: (delay: number): void => void (handle ?? restart(delay)),
    isRunning: (): boolean => handle !== undefined,
  }
}

/** Resolves after a delay, or as soon as the signal is aborted. */
export function wait(delay: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const end = () => {
      clearTimeout(handle)
      signal.removeEventListener('abort', end)
      resolve()
    }
    const handle = setTimeout(end, delay)
    signal.addEventListener('abort', end)
  })
}
