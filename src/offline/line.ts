/**
 * The writes that have had to wait, in the order in which they were made. They leave one at a time, whatever their
 * service or tab, so that the server sees that order. Writes that are made while the line is empty never join it.
 */
import { createTimer } from '../support/timer.js'

/**
 * After this long at the front, a write no longer holds up the others. It may be in a tab that the browser has frozen,
 * or wait for a write that one of its own hooks has made.
 */
export const PATIENCE_MS = 10_000

interface LineOptions {
  /** Whether writes can leave. */
  isOpen(): boolean
  /** The keys that lose their places along with one that has stalled. */
  stallsWith(stalled: string, key: string): boolean
}

export function createLine({ isOpen, stallsWith }: LineOptions) {
  const members = new Set<string>()
  /** The last to leave comes first. It also holds keys that have left from the middle. */
  let order: string[] = []
  let isSorted = true
  const callers = new Map<string, () => void>()
  /** Those who wait for their turn but have lost their place. They go as soon as the line is open. */
  const placeless = new Set<string>()
  let timed: string | undefined
  const patience = createTimer(passOver)

  function front(): string | undefined {
    if (!isSorted) order = [...members].sort().reverse()
    isSorted = true
    while (order.length && !members.has(order.at(-1)!)) order.pop()
    return order.at(-1)
  }

  function call(key: string) {
    callers.get(key)?.()
    callers.delete(key)
    placeless.delete(key)
  }

  function advance(): void {
    const first = isOpen() ? front() : undefined
    if (first === undefined) patience.stop()
    else if (first !== timed) patience.restart(PATIENCE_MS)
    timed = first
    if (isOpen()) for (const key of placeless) call(key)
    if (first !== undefined) call(first)
  }

  let isAdvancing = false

  /** Once for a whole batch, so that joining costs no sorting. */
  function advanceSoon() {
    if (isAdvancing) return
    isAdvancing = true
    void Promise.resolve().then(() => {
      isAdvancing = false
      advance()
    })
  }

  function leave(key: string): void {
    if (!members.delete(key)) return
    if (callers.has(key)) placeless.add(key)
    advanceSoon()
  }

  function passOver() {
    const stalled = timed!
    for (const key of members) if (key === stalled || stallsWith(stalled, key)) leave(key)
  }

  return {
    leave,
    /** Call when `isOpen` may have changed. */
    advance: advanceSoon,
    has: (key: string): boolean => members.has(key),
    isEmpty: (): boolean => !members.size,

    join(key: string): void {
      if (members.has(key)) return
      members.add(key)
      placeless.delete(key)
      isSorted = false
      advanceSoon()
    },

    /** Resolves when the line is open, and no member is ahead of this key. */
    turn(key: string): Promise<void> {
      if (!members.has(key)) placeless.add(key)
      advanceSoon()
      return new Promise((resolve) => callers.set(key, resolve))
    },

    /** Sends everyone away. Those who wait for their turn are woken. */
    clear(): void {
      members.clear()
      for (const key of callers.keys()) call(key)
      advance()
    },
  }
}

export type Line = ReturnType<typeof createLine>
