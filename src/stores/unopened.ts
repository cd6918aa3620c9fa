import type { Pinia } from 'pinia'

type Stores = Map<string, { $id: string }>

const storesOf = (pinia: Pinia | undefined) => (pinia as { _s?: Stores } | undefined)?._s

/** Drops what a server render has left for service stores that are not in use yet, and so cannot clear themselves. */
export function dropUnopenedState(pinia: Pinia, isCleared: (id: string) => boolean): void {
  for (const [id, state] of Object.entries(pinia.state.value)) {
    if ('ssrGets' in state && !storesOf(pinia)?.has(id) && isCleared(id)) delete pinia.state.value[id]
  }
}

/** The id of the store whose set-up is running. Pinia lists a store before that, and gives it `$state` after. */
export const idOfOpeningStore = (pinia: Pinia | undefined): string | undefined =>
  [...(storesOf(pinia)?.values() ?? [])].findLast((store) => !('$state' in store))?.$id
