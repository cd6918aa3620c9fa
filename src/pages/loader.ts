/** The request of a page or a get, with its pending state and its failure. */
import { shallowRef } from 'vue'
import { withRetries } from '../connection/retries.js'

/** Wrapped, so that a list can dismiss this failure and still see an equal one later. */
export interface Failure {
  error: unknown
}

interface Job<T> {
  /** It is retried, and does not count as pending. */
  isBackground: boolean
  fetch(signal: AbortSignal): Promise<T>
  /** Takes the answer, and gives what the request resolves to. */
  accept(answer: T): unknown
  /** Gives the error to show, if any. */
  explain?(error: unknown): unknown
}

interface Load {
  isBackground: boolean
  controller: AbortController
  promise?: Promise<unknown>
}

/** One read at a time, of which the latest wins. */
export function createLoader(onSettled?: () => void) {
  const isPending = shallowRef(false)
  const failure = shallowRef<Failure>()
  let current: Load | undefined

  function cancel(): void {
    current?.controller.abort()
    current = undefined
    isPending.value = false
  }

  async function run<T>(own: Load, { fetch, accept, explain = (error) => error }: Job<T>) {
    const { signal } = own.controller
    let result: unknown
    try {
      const answer = await (own.isBackground ? withRetries(() => fetch(signal), signal) : fetch(signal))
      if (current === own) {
        failure.value = undefined
        result = accept(answer)
      }
    } catch (reason) {
      const error = current === own && explain(reason)
      if (error) failure.value = { error }
    }
    // Whoever waits for an overtaken request waits for the one that replaced it.
    if (current !== own) return current?.promise ?? result
    current = undefined
    // A background read that was silent has been sent again, and the slower of the two is no longer needed.
    if (own.isBackground) own.controller.abort()
    isPending.value = false
    onSettled?.()
    return result
  }

  return {
    isPending,
    failure,
    cancel,
    /** The request that is out. */
    current: (): Load | undefined => current,

    /** Never rejects: a failure resolves to `undefined`. */
    start<T>(job: Job<T>): Promise<unknown> {
      current?.controller.abort()
      const own: Load = { isBackground: job.isBackground, controller: new AbortController() }
      current = own
      isPending.value = !job.isBackground
      if (!job.isBackground) failure.value = undefined
      return (own.promise = run(own, job))
    },
  }
}
