import { defineStore, type Pinia, type StoreDefinition } from 'pinia'
import { ENGINE } from '../engine/source.js'
import type { AnyData } from '../support/types.js'
import { startStorage, withQueryGetters } from './assemble.js'
import type { StoreOptions } from './options.js'
import { piniaOf } from './pinia-internals.js'
import type { Body } from './store-body.js'

/** The built-in members of each live store, which a hot reload takes over. */
const bodies = new WeakMap<object, Body>()

/**
 * Defines a Pinia store around an engine. `create` runs once for each Pinia. `complete` also runs on a hot
 * reload, where the records, lists and listeners carry on.
 */
export function definePiniaStore(
  id: string,
  options: StoreOptions,
  create: (pinia: Pinia) => Body,
  complete: (body: Body, store: Body, pinia: Pinia) => Body = (body) => body,
): StoreDefinition {
  /** The Pinia that the running call has named. Inside a component, Pinia would tell us the app's instead. */
  let named: Pinia | undefined

  // Pinia's plugins get the other options. `complete` adds these three to the store.
  const { state, getters, actions, ...forPlugins } = options as AnyData

  const useStore: StoreDefinition = defineStore(
    id,
    () => {
      // Pinia registers the store before it runs this. On a hot reload, this is the store being reloaded.
      const store = useStore(named) as unknown as Body
      const pinia = piniaOf(store)
      const reloaded = bodies.get(store)
      const body = reloaded ?? create(pinia)
      bodies.set(store, body)
      const members = complete(withQueryGetters(body), store, pinia)
      if (!reloaded) startStorage(members, id, options)
      body[ENGINE].host = store as never
      return members
    },
    forPlugins,
  ) as never

  return new Proxy(useStore, {
    apply(_target, _this, [pinia, hot]) {
      named = pinia
      try {
        return useStore(pinia, hot)
      } finally {
        named = undefined
      }
    },
  })
}
