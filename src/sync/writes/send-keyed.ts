/** With `safeWrites`: sends one attempt at a write until the server has answered it. */
import { stillUnknown } from '../../connection/call-errors.js'
import { isOutcomeUnknown } from '../../connection/call-rules.js'
import type { Greeter } from '../../connection/greeting.js'
import { SEND, type Attempt, type CallParams } from '../../connection/params.js'
import { encodeWrite, WRITE_PARAM } from '../../protocol/messages.js'
import { noop } from '../../support/diagnostics.js'
import { wait } from '../../support/timer.js'
import type { SyncContext } from '../context.js'
import { decideKeyedFailure, refusalIn } from './safe-rules.js'
import type { Journey } from './write.js'

const FIRST_PAUSE_MS = 200
const LONGEST_PAUSE_MS = 5000

const pauseAfter = (failures: number, { session, waitFor }: Journey) =>
  waitFor(wait(Math.min(FIRST_PAUSE_MS * 2 ** failures, LONGEST_PAUSE_MS), session))

/** Waits until the server has said that it runs the plugin. Over REST, this is also the wait for a connection. */
export async function awaitGreeting(greeter: Greeter, journey: Journey): Promise<void> {
  for (let failures = 0; ; failures++) {
    try {
      const greeting = greeter.greet()
      return greeting && (await journey.waitFor(greeting))
    } catch (error) {
      if (!isOutcomeUnknown(error)) throw error
      await pauseAfter(failures, journey)
    }
  }
}

async function awaitSignIn({ seam }: SyncContext, journey: Journey) {
  let stop = noop
  await journey
    .waitFor(new Promise<void>((resolve) => (stop = seam.signedIn.on(resolve))))
    .finally(() => stop())
}

/** `call` puts the write on the wire once. Resolves to the answer. Afterwards `hasLeft` tells whether it may have happened. */
export async function sendKeyed(
  context: SyncContext,
  greeter: Greeter,
  journey: Journey,
  { key, fingerprints }: Attempt,
  call: (params: CallParams) => Promise<unknown>,
): Promise<unknown> {
  const { tracked } = journey
  /** Whether a send of this key is still without an answer. */
  let isRepeat = tracked.hasLeft

  /** Once a send is open, whatever stops the next one leaves the outcome unknown. */
  const failure = (error: unknown) => (isRepeat && !isOutcomeUnknown(error) ? stillUnknown(error) : error)

  for (let sends = 1; ; sends++) {
    const params = journey.params()
    if (sends > 1) delete params[SEND]
    try {
      return await call({
        ...params,
        query: { ...params.query, [WRITE_PARAM]: encodeWrite(key!, fingerprints) },
      })
    } catch (error) {
      if (tracked.state !== 'sending') throw failure(error)
      const refusal = refusalIn(error)
      if (refusal) greeter.setClock(refusal.now)
      const hasTimeLeft = journey.hasTimeLeft() && !journey.session.aborted
      const decision = decideKeyedFailure({ error, isRepeat, sends, hasTimeLeft })
      context.seam.decisions.emit({ subject: 'write', key: tracked.write.entry?.key, ...decision })

      if (decision.action === 'count-as-made') return undefined
      if (decision.reason === 'server-cannot-tell') throw stillUnknown(error)
      if (decision.action === 'leave-open') throw error
      if (decision.action === 'new-attempt') tracked.hasLeft = false
      if (decision.action === 'new-attempt' || decision.action === 'fail') throw error

      isRepeat ||= decision.reason === 'no-answer'
      tracked.hasLeft = isRepeat
      journey.moveTo('waiting')
      try {
        if (decision.action === 'resend-after-sign-in') await awaitSignIn(context, journey)
        else if (!context.calls.isOffline()) await pauseAfter(sends - 1, journey)
        if (context.transport() === 'rest') greeter.forget()
        await awaitGreeting(greeter, journey)
      } catch (stop) {
        throw failure(stop)
      }
    }
  }
}
