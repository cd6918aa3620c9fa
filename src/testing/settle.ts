/** Waits until the server has answered and the library has nothing left to do, skipping the waits in between. */
import { fail } from '../support/diagnostics.js'
import { skippableWaits } from '../support/timer.js'
import { fakeClockOf, nextTask, realNow } from './clock.js'

/** Less than the five seconds after which test runners give up, and say less about why. */
const PATIENCE_MS = 4000
/** Under fake timers, a call that takes longer than this is taken to wait for one of them. */
const TIMER_SUSPECTED_AFTER_MS = 25
const MAX_STEPS = 5000

/** Names what the server is working on. */
type Busy = () => string[]

async function waitForServer(busy: Busy) {
  const start = realNow()
  let advancedAt = start
  while (busy().length) {
    if (realNow() - advancedAt > TIMER_SUSPECTED_AFTER_MS) {
      fakeClockOf(setTimeout)?.next()
      advancedAt = realNow()
    }
    if (realNow() - start > PATIENCE_MS) {
      fail(
        `settle() has waited ${PATIENCE_MS} ms for the server to finish: ${busy().join(', ')}. ` +
          'If a hook holds it on purpose, await nextTick() or flushPromises() until you release it.',
      )
    }
    await nextTask()
  }
}

/** The shortest comes first, as it would in time. A test that fakes timers keeps the app's own delays in its hands. */
function nextWait() {
  const holdsClock = !!fakeClockOf(setTimeout)
  const waits = [...skippableWaits].filter(([, { kind }]) => kind === 'pacing' || !holdsClock)
  return waits.sort(([, a], [, b]) => a.delay - b.delay)[0]?.[0]
}

export async function settle(busy: Busy): Promise<void> {
  let quietTasks = 0
  // One quiet task is not proof: it may have run the faked microtask that starts the next call.
  for (let steps = 0; quietTasks < 2; steps++) {
    if (steps > MAX_STEPS)
      fail('settle() found no end to the calls. Look for a watcher or a hook that writes after each write.')
    fakeClockOf(queueMicrotask)?.runMicrotasks()
    await nextTask()
    const isBusy = busy().length > 0
    const skip = isBusy ? undefined : nextWait()
    quietTasks = isBusy || skip ? 0 : quietTasks + 1
    if (isBusy) await waitForServer(busy)
    skip?.()
  }
}
