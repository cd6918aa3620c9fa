/** Finds the stores that the panel shows, those that open later too. */
import type { Pinia } from 'pinia'
import { getCurrentInstance, inject, toRaw } from 'vue'
import type { FeathersClient } from '../connection/feathers-types.js'
import type { ServiceEngine } from '../engine/engine.js'
import { apisOf, CLIENT, ENGINE, INSTALLED_APIS, type Api, type Bound } from '../engine/source.js'
import { storesOf } from '../stores/pinia-internals.js'
import { fail } from '../support/diagnostics.js'
import { siblingsOf } from '../sync/siblings.js'

export interface Store {
  engine: ServiceEngine
  path: string
}

function clientOf(api: object): FeathersClient {
  const client = (api as Partial<Api>)[CLIENT]?.client ?? (toRaw(api) as FeathersClient)
  if (typeof client.service !== 'function')
    fail('The api prop of <FeathersDevtools> takes what createPiniaClient gave, or a Feathers client.')
  return toRaw(client)
}

/** The clients that were made with a Pinia, and those that its stores use. */
function clientsOn(pinia: Pinia): object[] {
  // A new store adds its state, which is the only sign that Pinia gives.
  void Object.keys(pinia.state.value)
  const engines = [...(storesOf(pinia)?.values() ?? [])].map(
    (store) => (toRaw(store) as Partial<Bound>)[ENGINE],
  )
  const used = engines.flatMap((engine) => engine?.remote?.connection()?.client ?? [])
  return [...[...apisOf(pinia).values()].map(clientOf), ...used]
}

/** Gives a reactive function that lists the Feathers clients: the given one, or all that the app has. */
export function useClients(given: () => object | undefined): () => object[] {
  const installed = inject(INSTALLED_APIS, undefined)
  const pinia: Pinia | undefined = getCurrentInstance()!.appContext.config.globalProperties.$pinia
  return () => {
    const api = given()
    if (api) return [clientOf(api)]
    return [
      ...new Set([...[...(installed?.values() ?? [])].map(clientOf), ...(pinia ? clientsOn(pinia) : [])]),
    ]
  }
}

/** Reactive. Each is the same object for as long as it is open. */
export const storesOn = (clients: object[]) =>
  clients.flatMap((client) => [...siblingsOf(client).stores]) as unknown as Store[]
