/** Reads that nobody waits for: a page's refresh, a get's catching up, a record's check. */
import { createTimer } from '../support/timer.js'
import { cancelled, unanswered } from './call-errors.js'
import { mayPass } from './call-rules.js'

const RETRY_DELAYS = [500, 1000, 2000]
/** A read with no answer goes again after this long, and fails at the third time. */
const SILENCE_MS = 9000
const MAX_SILENCES = 3

/** How a call tells the background read that made it where it stands. Time spent offline does not count. */
export interface BackgroundRead {
  onOffline(): void
  onSend(): void
}

let starting: BackgroundRead | undefined

/** The background read that is making a call just now. It cannot be an argument, as it passes through the store's actions. */
export const currentBackgroundRead = (): BackgroundRead | undefined => starting

/**
 * Runs a background read, and again after a silence or a failure that may pass. A silent request is not called off,
 * as the server may only be slow: the first answer wins.
 */
export function withRetries<T>(read: () => Promise<T>, signal: AbortSignal): Promise<T> {
  const delays = [...RETRY_DELAYS]
  let silences = 0
  let isOver = false

  return new Promise<T>((resolve, reject) => {
    const backoff = createTimer(send, 'pacing')
    const silence = createTimer(onSilence)
    const onAbort = () => end(() => reject(cancelled()))
    const background: BackgroundRead = {
      onOffline() {
        silences = 0
        silence.stop()
      },
      onSend() {
        if (!isOver) silence.start(SILENCE_MS)
      },
    }

    function end(settle: () => void) {
      isOver = true
      backoff.stop()
      silence.stop()
      signal.removeEventListener('abort', onAbort)
      settle()
    }

    function onSilence() {
      if (++silences === MAX_SILENCES) end(() => reject(unanswered(SILENCE_MS * MAX_SILENCES)))
      else send()
    }

    function onFailure(error: unknown) {
      if (!isOver && mayPass(error) && delays.length) backoff.start(delays.shift()!)
      else end(() => reject(error))
    }

    function send() {
      backoff.stop()
      silence.start(SILENCE_MS)
      starting = background
      const request = new Promise<T>((answer) => answer(read()))
      starting = undefined
      request.then((answer) => end(() => resolve(answer)), onFailure)
    }

    if (signal.aborted) return reject(cancelled())
    signal.addEventListener('abort', onAbort)
    send()
  })
}
