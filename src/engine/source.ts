/** Finds the engine behind a source, which is a service, a store, a Model or a path. */
import { getActivePinia, type Pinia } from 'pinia'
import { hasInjectionContext, inject, type InjectionKey } from 'vue'
import type { FeathersClient } from '../connection/feathers-types.js'
import { VIA } from '../connection/params.js'
import { fail } from '../support/diagnostics.js'
import { cached } from '../support/objects.js'
import type { Engine } from './engine.js'

/** Services, stores and Models all lead to their engine by this key. */
export const ENGINE: unique symbol = Symbol()

export const FETCHES: unique symbol = Symbol()

/** What a source holds. `VIA` is its path, where it shares another service's store. */
export interface Bound {
  [ENGINE]: Engine
  [VIA]?: string
  /** Its gets fetch unless told not to, as a service's do. */
  [FETCHES]?: boolean
}

export const PINIA: unique symbol = Symbol()
export const CLIENT: unique symbol = Symbol()

export interface Api {
  service(path: string): unknown
  [PINIA]: Pinia
  [CLIENT]: { client: FeathersClient; isSsr: boolean; timeout?: number }
}

/** The installed clients by alias, the first installed first. */
export const INSTALLED_APIS: InjectionKey<Map<string, Api>> = Symbol()

const apisByPinia = new WeakMap<Pinia, Map<string, Api>>()

export const apisOf = (pinia: Pinia): Map<string, Api> => cached(apisByPinia, pinia, () => new Map())

/**
 * Gives a function that finds a client, so that a component can look one up after its set-up.
 * Inside a component that is the installed one, else that of the active Pinia.
 */
export function useApiFinder(): (alias?: string) => Api {
  const installed = hasInjectionContext() ? inject(INSTALLED_APIS, undefined) : undefined
  const pinia = installed ? undefined : getActivePinia()
  return (alias) => {
    const first = installed?.get('api') ?? [...(installed?.values() ?? [])][0]
    const owner = first?.[PINIA] ?? pinia
    const apis = owner && apisOf(owner)
    const api = alias
      ? (installed?.get(alias) ?? apis?.get(alias))
      : (first ?? apis?.get('api') ?? [...(apis?.values() ?? [])][0])
    return (
      api ??
      fail(
        `No Feathers client${alias ? ` with the alias "${alias}"` : ''} is installed. ` +
          'Make one with createPiniaClient(client, { pinia }) and install it with app.use(api).',
      )
    )
  }
}

/** Resolves a service, a store, a Model or a path. */
export function bind(source: unknown, findService: (path: string) => unknown): Bound {
  const found = (typeof source === 'string' && source ? findService(source) : source) as
    Partial<Bound> | undefined
  if (found?.[ENGINE]) return found as Bound
  fail(
    `Unknown source: ${typeof source === 'string' ? `"${source}"` : source === null ? source : typeof source}. ` +
      'Give a service path, a service from api.service(path), a store or a Model.',
  )
}
