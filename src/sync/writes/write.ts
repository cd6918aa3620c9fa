/**
 * A write, and the states that it passes through. Only write-queue.ts moves it from one to the next.
 *
 *     queued → (held) → waiting → sending → saved
 *        └────────┴────────┴─────────┴────→ failed, or from `sending` also unknown
 *
 * When the socket drops:
 * - A write that has not left stays `waiting`. It goes out after the reconnect and the new sign-in, unless its
 *   `timeout` passes or its user leaves first.
 * - A write that is `sending` becomes `unknown`, as the server may have applied it. It is not sent again. It stops
 *   showing, its call rejects with `OutcomeUnknown`, and its record is fetched. A clone keeps its edits.
 * - The writes `queued` behind that one take their turns, by the rules in write-rules.ts.
 */
import type { CallParams } from '../../connection/params.js'
import type { Draft } from '../../drafts/draft.js'
import type { Entry } from '../../records/entry.js'
import type { AnyData } from '../../support/types.js'

export type WriteState =
  /** It shows, if it is eager, and is behind any earlier writes to its record. */
  | 'queued'
  /** Its turn has come, and something on the seam keeps it back. */
  | 'held'
  /** It leaves as soon as the connection allows. */
  | 'waiting'
  | 'sending'
  | 'saved'
  /** It has not happened: it was refused, or never left. */
  | 'failed'
  /** It left, and may or may not have happened. */
  | 'unknown'

export type WriteMethod = 'create' | 'update' | 'patch' | 'remove'

export interface Write {
  method: WriteMethod
  id: unknown
  data: unknown
  params: CallParams
  /** The record that it changes, if we have it. */
  entry?: Entry
  /** The instances that get the rows of the answer, in their order. */
  instances: (Entry | undefined)[]
  /** What a temp is created with. */
  whole?: AnyData
  /** The clone that is being saved. */
  draft?: Draft
  /** It saves an instance or a clone. */
  isSave?: boolean
  /** Gives the data anew, for a save that has waited for its turn. */
  catchUp?(): AnyData
}

/** A write as the seam announces it. It is the same object from `queued` to the end. */
export interface TrackedWrite {
  /** What was asked for. What leaves is decided from this when the write's turn has come and nothing holds it. */
  readonly write: Write
  state: WriteState
  /** Why it is `failed` or `unknown`. */
  error?: unknown
}
