/** feathers-pinia 0.x keeps its clients in one object for the whole program. */
import { toValue, type MaybeRef } from 'vue'
import type { FeathersApp } from '../stores/client-types.js'
import { setupFeathersPinia as withDefaults, type StoreDefaults } from '../stores/define-store.js'
import { clients } from '../stores/registered-clients.js'

/** Gives options stores a client under an alias. Not for a server, whose requests would share it. */
export function registerClient(alias: string, client: FeathersApp): void {
  clients[alias] = client
}

/** A `defineStore` with defaults. Unless `ssr` is set, it also registers their clients. */
export function setupFeathersPinia(
  defaults: Omit<StoreDefaults, 'ssr'> & { ssr?: MaybeRef<boolean> },
): ReturnType<typeof withDefaults> {
  const ssr = toValue(defaults.ssr)
  if (!ssr) Object.assign(clients, defaults.clients)
  return withDefaults({ ...defaults, ssr })
}
