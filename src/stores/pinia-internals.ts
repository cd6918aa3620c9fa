// Every private API of Pinia that the library uses. Each has a test, which fails when Pinia drops it.
import type { Pinia } from 'pinia'

type Stores = Map<string, { $id: string }>

/** The stores in use, oldest first. `pinia.state` cannot tell: it also holds what a server render left. */
export const storesOf = (pinia: Pinia | undefined) => (pinia as { _s?: Stores } | undefined)?._s

/** The Pinia that a store belongs to. `getActivePinia` logs an error on a server, even if the caller named one. */
export const piniaOf = (store: object) => (store as { _p: Pinia })._p

/** Whether a store's set-up has finished. Pinia lists a store before it runs that, and adds `$state` after. */
export const isSetUp = (store: object) => '$state' in store

/** The store whose set-up a hot reload is running again. Pinia runs it for a stand-in with the id `__hot:<id>`. */
export function storeBeingReloaded(pinia: Pinia | undefined): { store: object; standIn: object } | undefined {
  const stores = storesOf(pinia)
  const standIn = [...(stores?.values() ?? [])].findLast((it) => !isSetUp(it))
  const store = standIn?.$id.startsWith('__hot:') && stores!.get(standIn.$id.slice('__hot:'.length))
  return standIn && store ? { store, standIn } : undefined
}
