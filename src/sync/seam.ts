/**
 * The engine's one seam. Extras such as persistence listen here, and the engine knows none of them.
 * It is not exported from the package.
 */
import { shallowReactive } from 'vue'
import { createSignal } from '../support/signal.js'
import type { AnyData, Query } from '../support/types.js'
import type { EventName } from './options.js'
import type { TrackedWrite } from './writes/write.js'

/** A call that has gone on the wire. */
export interface SentRequest {
  method: string
  id?: unknown
  query?: Query
}

/** An event, as far as it could be read. */
export interface HeardEvent {
  name: EventName
  key?: string
  row?: AnyData
}

/** What the engine did about something, and why. */
export interface Decision {
  subject: 'event' | 'row' | 'write answer' | 'write' | 'page' | 'get'
  /** The key of the record or the page that it concerns. */
  key?: string
  action: string
  reason: string
  /** The event, if it was dropped or held before it reached its record. */
  event?: HeardEvent
}

/**
 * Is asked when a write's turn has come. If it gives a promise, the write is `held` until that resolves, and so are
 * the later writes to its record. If that rejects, the write fails with its error and is taken back unsent.
 */
export type WriteHolder = (write: TrackedWrite, error?: unknown) => Promise<unknown> | undefined

function createHolds() {
  const holders = new Set<WriteHolder>()

  function askOne(holder: WriteHolder, write: TrackedWrite, setback: unknown) {
    try {
      return holder(write, setback)
    } catch (error) {
      return Promise.reject(error)
    }
  }

  return {
    /** Adds a holder, and returns the function that removes it. */
    add(holder: WriteHolder): () => void {
      holders.add(holder)
      return () => void holders.delete(holder)
    },
    /** What a write has to wait for. With nothing, it leaves synchronously. */
    ask(write: TrackedWrite, error?: unknown): Promise<unknown> | undefined {
      const holds = [...holders].flatMap((holder) => askOne(holder, write, error) ?? [])
      return holds.length ? Promise.all(holds) : undefined
    },
  }
}

export function createSeam() {
  return {
    requests: createSignal<SentRequest>(),
    decisions: createSignal<Decision>(),
    /** A write has been asked for, or has changed its state. */
    writes: createSignal<TrackedWrite>(),
    holds: createHolds(),
    /** Is asked once a write's `attempt` is settled and before that leaves, so that it can be stored first. */
    departures: createHolds(),
    /** Is asked with the error of a try. If it holds the write, that goes again afterwards instead of failing. */
    setbacks: createHolds(),
    /** The writes that are under way, and those that have failed and may be retried, oldest first. */
    unsaved: shallowReactive(new Set<TrackedWrite>()),
    /** A failed write has left `unsaved`: it was cancelled or retried, or a later write has made up for it. */
    dismissed: createSignal<TrackedWrite>(),
    /** A write that has just been dismissed was asked for again. */
    retried: createSignal<{ write: TrackedWrite['write']; request: Promise<unknown> }>(),
    /** The socket is up, and its user signed in again if that was possible. */
    connected: createSignal(),
    /** A user has signed in, or is back after a drop. */
    signedIn: createSignal(),
    /** The store has been emptied because its user has left. */
    userLeft: createSignal(),
  }
}

export type Seam = ReturnType<typeof createSeam>
