/** The params of a call: those that users pass, and the engine's own under symbols. */
import type { Query } from '../support/types.js'
import type { Untyped } from '../support/untyped-types.js'

/** What a call takes besides its id and data. Other keys reach the Feathers client's hooks. */
export interface Params<Q = Query> {
  /** The Feathers query. */
  query?: Q
  /** Values for the placeholders in the service's path. */
  route?: Record<string, unknown>
  /** The name under which `pagination` lists this query. Default `default`. */
  qid?: string
  /** Local queries: include the records that have no id yet. */
  temps?: boolean
  /** Give each record's clone instead of the record. */
  clones?: boolean
  /** Local queries: give the clone of each record that has one. */
  copies?: boolean
  /** With `false`, `findInStore` gives only `{ data }`. */
  paginate?: unknown
  /** Leave the response out of the store. */
  skipStore?: boolean
  /** `get`: answer from the store if it has the record. */
  skipGetIfExists?: boolean
  /** The name of `skipGetIfExists` before feathers-pinia 3. */
  skipRequestIfExists?: boolean
  /** Give up on the call after this many milliseconds, in place of the store's `timeout`. */
  timeout?: number
  /** Send the query even where the transport is known to change its meaning. */
  skipQueryCheck?: boolean
  /** Saving: the fields to compare, an object to merge and compare, or `false` to send every field. */
  diff?: boolean | string | string[] | Record<string, Untyped>
  /** Saving: the fields to send even if unchanged, or an object to merge and send. */
  with?: string | string[] | Record<string, Untyped>
  /** Saving: send exactly this, in place of the diff. */
  data?: Record<string, Untyped>
  /** Show the write at once, and take it back if it fails. Default `true` for clones, else `false`. */
  eager?: boolean
  /** Show the write at once, and send it after this many milliseconds. Until then `useSyncStatus` can cancel it. */
  undoable?: number
  /** With `false`, the client's outbox neither stores this write nor keeps it back. */
  outbox?: boolean
  [key: string]: Untyped
}

/** Ends a read whose list is gone, or a write that has not left. It also tells a page which changes its own answer brought. */
export const SIGNAL: unique symbol = Symbol()
/** The path of another service that takes this call. */
export const VIA: unique symbol = Symbol()
/** Makes the call in place of the service: a hook continues the call that it is in. */
export const SEND: unique symbol = Symbol()
/** Marks a call that the engine made, for hooks that would otherwise handle it again. */
export const CALLER: unique symbol = Symbol()
/** The queues that a write and the calls around it hold, for the writes that its hooks make. */
export const QUEUES: unique symbol = Symbol()

/** Takes up a write that an earlier page has begun. */
export const RESUME: unique symbol = Symbol()

/** One try at a write, as it goes on the wire. It is plain data, so that it can be stored and sent again. */
export interface Attempt {
  method: 'create' | 'update' | 'patch' | 'remove'
  id: unknown
  data: unknown
  /** With `safeWrites`: what makes the server apply it once, however often it is sent. */
  key?: string
  /** With `safeWrites`: what the fields that it changes must still hold. */
  fingerprints?: string[]
}

/** What is known of a write from an earlier page. */
export interface Resumed {
  /** The write's `baseline`. With it, the write is merged with the server's record before it leaves. */
  baseline?: Record<string, unknown>
  /** The try that may have reached the server. If it has a key, exactly this is sent again. */
  attempt?: Attempt
  /** It had failed with this. It does so again at once, and so is listed for `retry()`. */
  error?: Error
  /** The user has asked for it again. A save may hold newer edits than `attempt` by now. */
  isRetry?: boolean
}

export interface CallParams extends Params {
  [RESUME]?: Resumed
  [CALLER]?: object
  [QUEUES]?: { queues: object; key?: string }[]
  [SIGNAL]?: AbortSignal
  [VIA]?: string
  [SEND]?: { method: string; send(args: unknown[]): Promise<unknown> }
}
