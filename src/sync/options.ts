/** The options of a store that concern its service. */
import type { AnyData } from '../support/types.js'
import type { Untyped } from '../support/untyped-types.js'

export const EVENT_NAMES = ['created', 'updated', 'patched', 'removed'] as const

export type EventName = (typeof EVENT_NAMES)[number]

/** `merge` applies events wherever it can, `refetch` asks the server after each, and `off` ignores them. */
export type Realtime = 'merge' | 'refetch' | 'off'

/** Per event, `false` or a function that tells whether to apply it. */
export type HandleEvents<T = AnyData> = {
  [Name in EventName]?: boolean | { handle(record: T, ...rest: Untyped[]): unknown }['handle']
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
  /** The name of `skipGetIfExists` before feathers-pinia 3. */
  skipRequestIfExists?: boolean
  /** A counter or timestamp that grows with each write. An older version never replaces a newer one. */
  versionField?: string
  /** The server runs `safeWrites()`: each write happens once, and a save overwrites no edit unseen. */
  safeWrites?: boolean
  /** Turn the gets of one tick into `$in` finds. */
  batchGets?: boolean
  /** Give up on any call after this many milliseconds, also on one that waits for the connection. */
  timeout?: number
  /**
   * A live list, count or get that has handled an event by itself asks the server again within this many milliseconds.
   * Default 30,000; 0 is never.
   */
  recheck?: number
  /** What events do to this service's live lists, gets and forms, where a list does not say. */
  realtime?: Realtime
  /** Empty the store when the user logs out or changes. Default `true`. */
  clearOnLogout?: boolean
}
