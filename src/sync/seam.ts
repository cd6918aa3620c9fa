/**
 * The engine's one seam. Extras such as persistence listen here, and the engine knows none of them.
 * It is not exported from the package.
 */
import { createSignal } from '../support/signal.js'
import type { Query } from '../support/types.js'

/** A call that has gone on the wire. */
export interface SentRequest {
  method: string
  id?: unknown
  query?: Query
}

/** What the engine did about something, and why. */
export interface Decision {
  subject: 'event' | 'row' | 'write answer' | 'write' | 'page' | 'get'
  /** The key of the record or the page that it concerns. */
  key?: string
  action: string
  reason: string
}

export function createSeam() {
  return {
    requests: createSignal<SentRequest>(),
    decisions: createSignal<Decision>(),
    /** A user has signed in, or is back after a drop. */
    signedIn: createSignal(),
    /** The store has been emptied because its user has left. */
    userLeft: createSignal(),
  }
}

export type Seam = ReturnType<typeof createSeam>
