import type { EngineOptions } from '../engine/engine.js'
import type { ServiceInstance, SetupInstanceUtils } from '../models/instance-types.js'
import type { StorageLike } from '../persistence/storage.js'
import type { AnyData } from '../support/types.js'
import type { Untyped } from '../support/untyped-types.js'
import type { HandleEvents } from '../sync/options.js'
import type { FormDefaults } from './form-defaults.js'
import type { ServiceStoreBody } from './store-types.js'

/** The options of a store, in every set-up. */
export interface StoreOptions<T = Record<string, Untyped>, Utils = SetupInstanceUtils> extends Omit<
  EngineOptions,
  'handleEvents'
> {
  /** The name of the client. A second client on one Pinia needs its own. Default `api`. */
  alias?: string
  /** Decides per event, ahead of `enableEvents`. `false` turns all of them off. */
  handleEvents?: false | HandleEvents<T>
  /**
   * Adds defaults, conversions and members to each record, and returns it. It also runs on later changes
   * and on clones, so it must accept its own result.
   */
  setupInstance?(data: ServiceInstance<T>, utils: Utils): unknown
  /** Returns more state, getters and actions. It is given the built-in ones, as a setup store holds them. */
  customizeStore?(store: ServiceStoreBody<ServiceInstance<T>>): object | void
  /** The defaults of every form on its records. */
  forms?: FormDefaults
  /** The id of the Pinia store. Services of one client that have the same name share a store. */
  storeName?: string
  /** Persist these state keys. `true` stands for `itemsById` and `pagination`. */
  syncWithStorage?: boolean | string[]
  /** Where to persist. Default `localStorage`. */
  storage?: StorageLike
}

/** Lays options over defaults. Lists and operators are joined, and both `setupInstance`s and `customizeStore`s run. */
export function mergeOptions<Options extends StoreOptions>(
  defaults: StoreOptions,
  options: Options,
): Options {
  const merged = { ...defaults } as AnyData
  for (const [name, value] of Object.entries(options)) {
    const fallback = merged[name]
    if (value === undefined) continue
    merged[name] =
      Array.isArray(fallback) && Array.isArray(value) ? [...new Set([...fallback, ...value])] : value
    if (!fallback || !value) continue
    if (/^(customSiftOperators|handleEvents|clients|forms)$/.test(name))
      merged[name] = { ...fallback, ...value }
    if (name === 'setupInstance' || name === 'customizeStore')
      merged[name] = [...new Set([fallback, value].flat())]
  }
  return merged as Options
}
