import type { Pinia } from 'pinia'
import { isSetUp, storesOf } from './pinia-internals.js'

/** Drops what a server render has left for a client's stores that are not in use yet, and so cannot clear themselves. */
export function dropUnopenedState(pinia: Pinia, alias: string): void {
  for (const [id, state] of Object.entries(pinia.state.value)) {
    if (state.clearOnLogout && state.clientAlias === alias && !storesOf(pinia)?.has(id))
      delete pinia.state.value[id]
  }
}

const claimed = new WeakSet<object>()

/** The id of the store whose set-up is running, for the first to ask. */
export function claimOpeningId(pinia: Pinia | undefined): string | undefined {
  const store = [...(storesOf(pinia)?.values() ?? [])].findLast((it) => !isSetUp(it))
  if (!store || claimed.has(store)) return
  claimed.add(store)
  return store.$id
}
