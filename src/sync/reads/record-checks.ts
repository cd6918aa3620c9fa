import { withRetries } from '../../connection/retries.js'
import { noop, statusOf } from '../../support/diagnostics.js'
import { createTimer } from '../../support/timer.js'
import type { RecordChecks } from '../ordering/ordering-context.js'

/** Echoes that lag come in a run, so the one that settles the order is not far behind. */
const ECHO_GRACE_MS = 250

export interface RecordChecksContext {
  /** Fetches one record into the store, or takes it out if it is gone. */
  check(id: unknown): Promise<unknown>
  /** The record could not be checked. */
  onFailure(): void
  session(): AbortSignal
  /** False in server rendering, where nothing is checked. */
  isEnabled: boolean
}

/** Asks the server about records, one request at a time for each. */
export function createRecordChecks({
  check,
  onFailure,
  session,
  isEnabled,
}: RecordChecksContext): RecordChecks & { clear(): void } {
  const awaitingEcho = new Map<string, unknown>()
  /** Whether each record being checked was asked about again after its request left. */
  const checking = new Map<string, { again: boolean }>()
  const grace = createTimer(() => awaitingEcho.forEach((id, key) => request(key, id)), 'pacing')

  async function run(key: string, id: unknown, state: { again: boolean }) {
    const signal = session()
    // The rest of the batch may ask about it too.
    await Promise.resolve()
    while (state.again && !signal.aborted) {
      state.again = false
      await withRetries(() => check(id), signal).catch(
        (error) => statusOf(error) === 404 || signal.aborted || onFailure(),
      )
    }
    if (checking.get(key) === state) checking.delete(key)
  }

  function cancel(key: string) {
    if (awaitingEcho.delete(key) && !awaitingEcho.size) grace.stop()
  }

  function request(key: string, id: unknown) {
    if (!isEnabled) return
    cancel(key)
    const running = checking.get(key)
    const state = Object.assign(running ?? {}, { again: true })
    checking.set(key, state)
    if (!running) run(key, id, state).catch(noop)
  }

  return {
    request,
    cancel,
    repeatIfOut(key) {
      const running = checking.get(key)
      if (running) running.again = true
    },
    requestUnlessEchoed(key, id) {
      if (!isEnabled) return
      awaitingEcho.set(key, id)
      grace.start(ECHO_GRACE_MS)
    },
    clear() {
      awaitingEcho.clear()
      checking.clear()
      grace.stop()
    },
  }
}
