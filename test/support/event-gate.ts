/** Lets a test delay or lose a server's events. */
export function createEventGate() {
  let held: Promise<boolean> | undefined
  let open: ((deliver: boolean) => void) | undefined

  function end(deliver: boolean) {
    open?.(deliver)
    held = open = undefined
  }

  return {
    /** Wraps what a publisher returns. While nothing is held, events go out before the call's answer. */
    pass: <T>(channel: T) => held?.then((deliver) => (deliver ? channel : undefined)) ?? channel,
    reset: () => end(false),
    /** Keeps every event back from now on. `release()` sends them in order, and `drop()` loses them. */
    holdEvents() {
      held ??= new Promise((resolve) => (open = resolve))
      return { release: () => end(true), drop: () => end(false) }
    },
  }
}

export type EventGate = ReturnType<typeof createEventGate>
