import { setActivePinia } from 'pinia'
import { inject, type App } from 'vue'
import { guardAuthCall } from '../connection/auth-calls.js'
import { connectionOf } from '../connection/connection.js'
import type { FeathersClient } from '../connection/feathers-types.js'
import type { ServiceEngine } from '../engine/engine.js'
import { OPEN_OUTBOX } from '../engine/outbox.js'
import { apisOf, CLIENT, ENGINE, INSTALLED_APIS, PINIA, useApiFinder, type Api } from '../engine/source.js'
import { checkClientConfig } from '../mistakes/store-options.js'
import type { Register } from '../models/source-types.js'
import { openStorage } from '../persistence/storage.js'
import { storeOfInputKey } from '../persistence/stored-input.js'
import { entryOf } from '../records/entry.js'
import { fail } from '../support/diagnostics.js'
import { defineValues, defineVirtualProperties, defineVirtualProperty } from '../support/members.js'
import { cached, hasOwn, pick } from '../support/objects.js'
import type { AnyData } from '../support/types.js'
import { isStruct } from '../support/value-kinds.js'
import { assembleService } from './assemble.js'
import type { CreatePiniaClientConfig, FeathersApp, FeathersPiniaClient } from './client-types.js'
import { noteMaker, reloadIfEdited } from './hot-reload.js'
import { mergeOptions, type StoreOptions } from './options.js'
import { definePiniaStore } from './pinia-store.js'
import { createService, withFallback } from './service.js'
import type { Body } from './store-body.js'
import { dropUnopenedState } from './unopened.js'

type Service = ReturnType<typeof createService>

const trimSlashes = (path: string) => path.replace(/^\/+|\/+$/g, '')

/**
 * Gives every service of a Feathers client a Pinia store. Install the result with `app.use(api)`.
 *
 * @example
 * const api = createPiniaClient(feathersClient, { pinia, idField: 'id' })
 * createApp(App).use(pinia).use(api).mount('#app')
 */
export function createPiniaClient<Client extends FeathersApp>(
  feathersClient: Client,
  config: CreatePiniaClientConfig<Client>,
): FeathersPiniaClient<Client> {
  const client = feathersClient as unknown as FeathersClient
  const {
    pinia,
    outbox,
    services: givenOptions = {},
    ...defaults
  } = (config ?? {}) as CreatePiniaClientConfig
  const { alias = 'api', ssr = false, timeout } = defaults
  if (typeof client?.service !== 'function')
    fail('createPiniaClient needs a Feathers client. Pass the app that feathers() made.')
  if (!pinia?.state) fail('createPiniaClient needs a Pinia. Pass { pinia: createPinia() }.')
  const taken = apisOf(pinia).get(alias)
  if (process.env.NODE_ENV !== 'production' && taken && reloadIfEdited(taken)) return taken as never
  if (taken) fail(`This Pinia already has a client with the alias "${alias}". Give this one another alias.`)
  if (outbox && !outbox[OPEN_OUTBOX]) fail('The outbox option takes what createOutbox() returns.')
  if (process.env.NODE_ENV !== 'production') checkClientConfig(config)

  const prefix = alias === 'api' ? '' : `${alias}:`
  const services = new Map<string, Service>()
  const stores = new Map<string, Body & { $dispose(): void }>()
  const connection = ssr ? undefined : connectionOf(client)
  const engineAt = (path: string) => service(path)[ENGINE] as ServiceEngine
  const openOutbox = connection && outbox ? outbox[OPEN_OUTBOX]({ alias, connection, engineAt }) : undefined
  const optionsByPath = new Map(
    Object.entries(givenOptions).map(([path, options]) => [trimSlashes(path), options as StoreOptions]),
  )
  const ownOptionsOf = (path: string) => optionsByPath.get(path) ?? {}
  const optionsFor = (path: string) => mergeOptions(defaults as StoreOptions, ownOptionsOf(path))
  const storeIdFor = (path: string) => prefix + (optionsFor(path).storeName ?? `service:${path}`)
  /** The empty path stands for every service that has no options of its own. */
  const configuredPaths = ['', ...optionsByPath.keys()]

  /** A shared store belongs to the service whose instances are saved to its own path. */
  function homeOf(id: string, asked: string): string {
    const named = id.slice(`${prefix}service:`.length)
    const isHome = (path: string) =>
      storeIdFor(path) === id && (optionsFor(path).instanceServicePath ?? path) === path
    return [named, asked, ...optionsByPath.keys()].find(isHome) ?? asked
  }

  function createStore(id: string, path: string) {
    const guests = [...optionsByPath.keys()].filter((other) => other !== path && storeIdFor(other) === id)
    const options = [...guests, path].map(ownOptionsOf).reduce(mergeOptions, defaults as StoreOptions)
    options.instanceServicePath = optionsFor(path).instanceServicePath
    const endpoint = { client, path, service: client.service(path) }
    let body: Body | undefined
    // While a Pinia of `createTestingPinia` is active, the store would land on that one, with its actions stubbed.
    if (process.env.NODE_ENV === 'test') setActivePinia(pinia)
    const store = definePiniaStore(id, options, () => {
      const utils = () => ({ app: api, service: service(path) })
      return (body = assembleService(options, { path, utils, locate: () => endpoint }))
    })(pinia) as unknown as Body & { $dispose(): void }
    if (!body) fail(`This Pinia already has a store "${id}". Give the service "${path}" another storeName.`)

    store[ENGINE].resolvePath = service
    openOutbox?.watch(store[ENGINE] as ServiceEngine, path)
    store[ENGINE].remote!.notices.on((notice) => {
      if (notice !== 'end') return
      stores.delete(id)
      for (const [otherPath, other] of services) if (other.store === store) services.delete(otherPath)
    })
    return store
  }

  function service(location: string): Service {
    if (typeof location !== 'string') fail(`A service path must be a string, not ${location}.`)
    const path = trimSlashes(location)
    return cached(services, path, () => {
      const id = storeIdFor(path)
      const store = cached(stores, id, () => createStore(id, homeOf(id, path)))
      return createService(store, path, store.servicePath !== path)
    })
  }

  /** Anything but a record, such as an id that the server did not populate, is returned unchanged. */
  function pushToStore(data: unknown, path: string): unknown {
    if (Array.isArray(data)) return data.map((item) => pushToStore(item, path))
    return isStruct(data) || entryOf(data) ? service(path).createInStore(data) : data
  }

  async function clearStorage(isCleared = (_options: StoreOptions, _key: string) => true, owner?: string) {
    function isOurs(key: string) {
      const id = storeOfInputKey(key) ?? key
      const path = configuredPaths.find((it) => storeIdFor(it) === id)
      return (
        (path !== undefined || id.startsWith(`${prefix}service:`)) && isCleared(optionsFor(path ?? ''), key)
      )
    }
    const storages = new Set(configuredPaths.map((path) => optionsFor(path).storage))
    if (!ssr) await Promise.all([...storages].map((storage) => openStorage(storage)?.clear(isOurs, owner)))
  }

  // Stores that this visit has not opened have data too, from a server render or in storage.
  const stopListening = connection?.on(({ type }) => {
    if (type !== 'leave') return
    dropUnopenedState(pinia, alias)
    const { owner, isFromOtherTab } = connection.departure!
    const isPersisted = configuredPaths.some((path) => optionsFor(path).syncWithStorage)
    // Any form may have asked to keep its input.
    const isCleared = (options: StoreOptions, key: string) =>
      options.clearOnLogout !== false && (isPersisted || !!storeOfInputKey(key))
    if (!isFromOtherTab) void clearStorage(isCleared, owner)
  })

  const members = {
    [PINIA]: pinia,
    [CLIENT]: { client, isSsr: ssr, timeout },
    service,
    pushToStore,
    defineVirtualProperty,
    defineVirtualProperties,

    storeAssociated(data: AnyData, paths: Record<string, string>) {
      for (const [name, path] of Object.entries(pick(paths, (name) => hasOwn(data, name)))) {
        defineValues(data, { [name]: pushToStore(data[name], path as string) })
      }
    },

    clearStorage: () => clearStorage(),
    clearAll: () => stores.forEach((store) => store[ENGINE].host.clearAll()),

    dispose() {
      openOutbox?.close()
      for (const [id, store] of [...stores]) {
        store.$dispose()
        delete pinia.state.value[id]
      }
      stopListening?.()
      if (apisOf(pinia).get(alias) === api) apisOf(pinia).delete(alias)
    },

    install(app: App) {
      const installed = app.runWithContext(() => inject(INSTALLED_APIS, undefined))
      if (installed) installed.set(alias, api)
      else app.provide(INSTALLED_APIS, new Map([[alias, api]]))
    },
  }

  const api: Api = withFallback(
    members,
    () => client as never,
    (name) => guardAuthCall(client, name, connection, timeout),
  )
  apisOf(pinia).set(alias, api)
  if (process.env.NODE_ENV !== 'production' && !ssr) noteMaker(api)
  return api as never
}

/** The registered client, or one whose services are not known. */
export type RegisteredApi = Register extends { api: infer Registered } ? Registered : FeathersPiniaClient

/**
 * The client: the installed one inside a component, else that of the active Pinia.
 *
 * @example
 * const { api } = useFeathers()
 * const tasks = api.service('tasks')
 */
export function useFeathers<Client = RegisteredApi>(alias?: string): { api: Client } {
  return { api: useApiFinder()(alias) as Client }
}
