/**
 * A write, and the states that it passes through. Only write-queue.ts moves it from one to the next.
 *
 *     queued → (held) → waiting → sending → saved
 *        └────────┴────────┴─────────┴────→ failed, or from `sending` also unknown
 *
 * When the socket drops:
 * - A write that has not left stays `waiting`. It goes out after the reconnect and the new sign-in, unless its
 *   `timeout` passes or its user leaves first. A save from a clone is first merged with the record (deliver.ts).
 * - A write that is `sending` becomes `unknown`, as the server may have applied it. It is not sent again. It stops
 *   showing, its call rejects with `OutcomeUnknown`, and its record is fetched. A clone keeps its edits.
 * - With `safeWrites` such a write is `waiting` instead, and goes again under the same key (send-keyed.ts).
 * - The writes `queued` behind that one take their turns, by the rules in write-rules.ts.
 */
import type { Attempt, CallParams, Resumed } from '../../connection/params.js'
import type { Draft } from '../../drafts/draft.js'
import type { Entry } from '../../records/entry.js'
import type { AnyData } from '../../support/types.js'

export type WriteState =
  /** It shows, if it is eager, and is behind any earlier writes to its record. */
  | 'queued'
  /** Its turn has come, and it is kept back: by its `undoable` time, a create that it refers to, or the seam. */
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
  catchUp?(withRealIds: (data: AnyData) => AnyData): AnyData
  /** For a save from a clone: what the server must hold in the fields that it changes, as plain data. */
  baseline?: AnyData
  /** Gives that anew, once the clone's earlier saves have settled. */
  currentBaseline?(): AnyData
  /** The fields that only go along, as `with` names them. They are read when the save leaves, and do not show. */
  readLate?(): AnyData
  /** Asks for it again after a failure, with any corrections to its data. */
  repeat?(corrections: AnyData, params: CallParams): Promise<unknown>
}

/** A write as the seam announces it. It is the same object from `queued` to the end, and is reactive. */
export interface TrackedWrite {
  /** What was asked for. What leaves is decided from this when the write's turn has come and nothing holds it. */
  readonly write: Write
  /** The clock when it was asked for, which orders the writes of all stores. */
  readonly order: number
  state: WriteState
  /** Why it is `failed` or `unknown`. */
  error?: unknown
  /** The id that the server gave to the one record that it created. */
  createdId?: unknown
  /** Its `undoable` time is still running. */
  isUndoable: boolean
  /** What leaves, or has left. It is replaced if the write has to be merged again. */
  attempt?: Attempt
  /** The attempt may have reached the server, so the write can no longer be cancelled. */
  hasLeft: boolean
  /** An outbox has taken it. Once it is `stored`, it outlasts a reload. */
  outbox?: 'storing' | 'stored'
  /** Takes back a write that has not left, or forgets one that has failed. Tells whether it did. */
  cancel(): boolean
  /** Starts a failed write anew, as another tracked write. Gives nothing for one that has not failed. */
  retry(corrections?: AnyData): Promise<unknown> | undefined
}

/** One write on its way, as the queue hands it to deliver.ts. */
export interface QueuedJourney {
  tracked: TrackedWrite
  /** Aborted when the user leaves or the store ends. */
  session: AbortSignal
  /** Aborted by `cancel()`. */
  cancellation: AbortSignal
  /** The clock when what the write knows of its record was last the server's word. */
  knownAsOf: number
  /** It was made without a connection, or on an earlier page. */
  mustFetch: boolean
  wasUndoable: boolean
  resumed?: Resumed
  moveTo(state: WriteState): void
  /** Rejects if the write's time is up, it is cancelled or its session ends first. */
  waitFor(hold: Promise<unknown>): Promise<void>
}

/** The same, once its time limit runs over all of its calls and waits. */
export interface Journey extends QueuedJourney {
  /** The params of its next call, with the time that is left. */
  params(): CallParams
  hasTimeLeft(): boolean
}
