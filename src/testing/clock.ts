/** Real time, for code that must go on whichever timers a test has faked. */

/** What Vitest and Jest put on each function that they fake. Both use @sinonjs/fake-timers. */
interface FakeClock {
  /** Moves to the next timer, and runs it. */
  next(): void
  runMicrotasks(): void
}

export const fakeClockOf = (timerFunction: object): FakeClock | undefined =>
  (timerFunction as { clock?: FakeClock }).clock

/** In milliseconds. `Date`, `performance` and `process.hrtime` may all be faked. */
export const realNow = (): number =>
  typeof globalThis.process?.uptime === 'function' ? process.uptime() * 1000 : new Event('now').timeStamp

/** Resolves once every promise that can go on has done so. Nobody fakes a message channel, but jsdom hides it. */
export function nextTask(): Promise<void> {
  const Channel = globalThis.MessageChannel ?? process.getBuiltinModule('worker_threads').MessageChannel
  const { port1, port2 } = new Channel()
  return new Promise((resolve) => {
    port1.onmessage = () => {
      port1.close()
      resolve()
    }
    port2.postMessage(null)
  })
}
