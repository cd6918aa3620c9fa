import { ENGINE, type Bound } from '../engine/source.js'
import { warn } from '../support/diagnostics.js'
import type { AnyData } from '../support/types.js'

type Store = AnyData & Bound

/** `clearAll` is left out, so that emptying a store always reads `Model.store.clearAll()`. */
const ALIASED = [
  'new',
  'find',
  'findOne',
  'count',
  'get',
  'create',
  'update',
  'patch',
  'remove',
  'findInStore',
  'findOneInStore',
  'countInStore',
  'getFromStore',
  'addToStore',
  'addOrUpdate',
  'createInStore',
  'patchInStore',
  'removeFromStore',
  'clone',
  'commit',
  'reset',
  'useFind',
  'useGet',
  'useGetOnce',
]

/** Gives a Model one method of its store. */
export function aliasMethod(Model: object, name: string, storeOf: (Model: object) => Store): void {
  function value(this: object | undefined, ...args: unknown[]) {
    return (storeOf(this ?? Model)[name] as (...args: unknown[]) => unknown)(...args)
  }
  Object.defineProperty(Model, name, { value, writable: true, configurable: true })
}

/** Gives a Model its store's methods, and makes it a source. `has` leaves out those that the store lacks. */
export function aliasStore<T extends object>(
  Model: T,
  storeOf: (Model: object) => Store,
  has = (_: string) => true,
): T {
  for (const name of ALIASED.filter(has)) aliasMethod(Model, name, storeOf)
  return Object.defineProperty(Model, ENGINE, {
    get() {
      return storeOf(this)[ENGINE]
    },
  })
}

/** A Model that is a function. It makes an instance with or without `new`. */
export function createModelFunction(storeOf: () => Store): object {
  function Model(data?: unknown) {
    return (storeOf().new as (data: unknown) => unknown)(data)
  }
  Object.defineProperty(Model, 'store', { get: storeOf })
  return Model
}

const warnedOf = new WeakSet<object>()

/** A Model at module level is one object for every request that a server renders. */
export function warnIfShared(Model: object, store: Store, cure: string): Store {
  if (process.env.NODE_ENV !== 'production' && store[ENGINE].options.ssr && !warnedOf.has(Model)) {
    warnedOf.add(Model)
    warn(
      `The Model ${store[ENGINE].modelName} is used at module level on a server, so requests may share its records. ${cure}`,
    )
  }
  return store
}
