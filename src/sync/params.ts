import type { AnyData, Query } from '../support/types.js'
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
  /** With `false`, `findInStore` gives only `{ data }`. */
  paginate?: unknown
  /** Leave the response out of the store. */
  skipStore?: boolean
  /** `get`: answer from the store if it has the record. */
  skipGetIfExists?: boolean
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
  [key: string]: Untyped
}

/** Ends a read whose list is gone. It also tells a page which changes its own answer brought. */
export const SIGNAL: unique symbol = Symbol()
/** The path of another service that takes this call. */
export const VIA: unique symbol = Symbol()
/** Makes the call in place of the service: a hook continues the call that it is in. */
export const SEND: unique symbol = Symbol()
/** Marks a call that the engine made, for hooks that would otherwise handle it again. */
export const CALLER: unique symbol = Symbol()
/** The lanes that a write and the calls around it hold, for the writes that its hooks make. */
export const LANE: unique symbol = Symbol()

export interface CallParams extends Params {
  [CALLER]?: object
  [LANE]?: { lanes: object; key?: string }[]
  [SIGNAL]?: AbortSignal
  [VIA]?: string
  [SEND]?: { method: string; send(args: unknown[]): Promise<unknown> }
}

export const EVENT_NAMES = ['created', 'updated', 'patched', 'removed'] as const

export type EventName = (typeof EVENT_NAMES)[number]

/** `merge` applies events wherever it can, `refetch` asks the server after each, and `off` ignores them. */
export type Realtime = 'merge' | 'refetch' | 'off'

/** Per event, `false` or a function that tells whether to apply it. */
export type HandleEvents<T = AnyData> = {
  [Name in EventName]?: boolean | { handle(record: T): unknown }['handle']
}

/** How a store stays in step with its service. */
export interface SyncOptions {
  /** On a server render: use no listeners or timers, and mark what is fetched for the browser. */
  ssr?: boolean
  /** Apply real-time events. Default `true`. */
  enableEvents?: boolean
  /** Decides per event, ahead of `enableEvents`. `false` turns all of them off. */
  handleEvents?: false | HandleEvents
  /** Apply events once none has come for this many milliseconds. Default 20; 0 applies each at once. */
  debounceEventsTime?: number
  /** Apply events every `debounceEventsTime` under a steady stream, instead of every second. */
  debounceEventsGuarantee?: boolean
  /** Send instances' writes to this service. */
  instanceServicePath?: string
  /** The page size of a list whose params have no `$limit`. */
  defaultLimit?: number
  /** `get` answers from the store if it has the record. */
  skipGetIfExists?: boolean
  /** A counter or timestamp that grows with each write. An older version never replaces a newer one. */
  versionField?: string
  /** Turn the gets of one tick into `$in` finds. */
  batchGets?: boolean
  /** Give up on any call after this many milliseconds, also on one that waits for the connection. */
  timeout?: number
  /**
   * A page, count or get that has judged an event by itself asks the server again within this many milliseconds.
   * Default 30,000; 0 is never.
   */
  recheck?: number
  /** What events do to this service's pages, gets and forms, where a list does not say. */
  realtime?: Realtime
  /** Empty the store when the user logs out or changes. Default `true`. */
  clearOnLogout?: boolean
}
