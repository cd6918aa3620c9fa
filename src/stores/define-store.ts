import { setActivePinia, type Pinia, type StoreGeneric } from 'pinia'
import { computed, ref, type UnwrapRef } from 'vue'
import type { FeathersClient } from '../connection/feathers-types.js'
import type { Engine } from '../engine/engine.js'
import { apisOf, CLIENT, ENGINE } from '../engine/source.js'
import { checkStoreOptions } from '../mistakes/store-options.js'
import { useInstances } from '../models/instance.js'
import { fail } from '../support/diagnostics.js'
import { cached, hasOwn, mapValues, pick } from '../support/objects.js'
import type { AnyData } from '../support/types.js'
import type { Untyped } from '../support/untyped-types.js'
import { assembleService, extend } from './assemble.js'
import { aliasActions, BaseModel, modelsByAlias, storeFinders } from './base-model.js'
import type { FeathersApp } from './client-types.js'
import { warnIfShared } from './model-aliases.js'
import { mergeOptions, type StoreOptions } from './options.js'
import { isState } from './own-state.js'
import { isSetUp } from './pinia-internals.js'
import { definePiniaStore } from './pinia-store.js'
import { clients as registeredClients } from './registered-clients.js'
import { keepingDefault, type Body } from './store-body.js'
import type { ServiceState, ServiceStore } from './store-types.js'
import { dropUnopenedState } from './unopened.js'

/** A class that extends `BaseModel`. */
export type ModelClass<T = BaseModel> = new (data: never) => T

type DefaultModel = Omit<typeof BaseModel, 'prototype'> &
  (new (data?: object) => BaseModel & Record<string, Untyped>)

/** A class that declares no fields, as one with only `instanceDefaults`, leaves them unchecked. */
type RecordOfModel<M> =
  M extends ModelClass<infer T> ? (keyof T extends keyof BaseModel ? T & Record<string, Untyped> : T) : never

type StoreModel<M> = string extends keyof RecordOfModel<M>
  ? Omit<M, 'prototype'> & (new (data?: object) => RecordOfModel<M>)
  : M

type Getters<State> = Record<string, (state: State) => unknown>
type GetterResults<G> = {
  readonly [K in keyof G]: G[K] extends (...args: never[]) => infer Result ? Result : never
}

/** What every store of an app may share. */
export interface StoreDefaults<T = Record<string, Untyped>> extends StoreOptions<T> {
  /** The Feathers clients by alias. Without it, the client registered on the Pinia is used. */
  clients?: Record<string, FeathersApp>
  /** Which client to use. Default `api`. */
  clientAlias?: string
}

/** The options of `defineStore`. */
export interface DefineStoreOptions<
  M extends ModelClass = DefaultModel,
  S = unknown,
  G = unknown,
  A = unknown,
> extends StoreDefaults<NoInfer<RecordOfModel<M>>> {
  /** The path of the Feathers service. */
  servicePath: string
  /** The id of the store. Default `service.<servicePath>`. */
  id?: string
  /** The class of its instances. Default: a plain subclass of `BaseModel`. */
  Model?: M
  /** The same as `Model`. */
  model?: M
  /** More state. */
  state?: () => S
  /** More getters, which may replace built-in ones. */
  getters?: G &
    Getters<UnwrapRef<S> & ServiceState<RecordOfModel<M>>> &
    ThisType<ServiceStore<RecordOfModel<M>, S> & GetterResults<G>>
  /** More actions, which may replace built-in ones. */
  actions?: A & ThisType<ServiceStore<RecordOfModel<M>, S, G, A> & { readonly Model: StoreModel<M> }>
}

/** Gives the store, as a Pinia `useStore` does. */
export interface ServiceStoreDefinition<
  M extends ModelClass = DefaultModel,
  S = unknown,
  G = unknown,
  A = unknown,
> {
  (
    pinia?: Pinia | null,
    hot?: StoreGeneric,
  ): ServiceStore<RecordOfModel<M>, S, G, A> & { readonly Model: StoreModel<M> }
  /** The id of the store. */
  $id: string
}

/** Defines an options store for a service. */
export interface DefineStore {
  <M extends ModelClass = DefaultModel, S = unknown, G = unknown, A = unknown>(
    options: DefineStoreOptions<M, S, G, A>,
  ): ServiceStoreDefinition<M, S, G, A>
  <M extends ModelClass = DefaultModel, S = unknown, G = unknown, A = unknown>(
    id: string,
    options: DefineStoreOptions<M, S, G, A>,
  ): ServiceStoreDefinition<M, S, G, A>
}

/** The class Models by client alias and name, once their stores have been used. */
export const models: Record<string, Record<string, DefaultModel>> = modelsByAlias

type Options = DefineStoreOptions<typeof BaseModel, AnyData, Getters<Body>, AnyData>

/** The clients that options stores have brought to each Pinia. */
const clientsByPinia = new WeakMap<Pinia, Map<string, FeathersApp>>()

function findClient(pinia: Pinia, alias: string, clients: Options['clients']): FeathersClient {
  const found =
    clients?.[alias] ??
    apisOf(pinia).get(alias) ??
    clientsByPinia.get(pinia)?.get(alias) ??
    registeredClients[alias]
  if (!found)
    fail(
      `No Feathers client has the alias "${alias}". Pass clients: { ${alias}: client }, or call createPiniaClient first.`,
    )
  return (CLIENT in found ? found[CLIENT].client : found) as FeathersClient
}

/** Stops each store passing events to its class, for when a hot reload brings another. */
const unbinders = new WeakMap<Body, () => void>()

/** Binds the class to a store of one Pinia, through a subclass that finds no other. */
function bindModel(Model: typeof BaseModel, engine: Engine, store: Body, isStoreOfClass: () => boolean) {
  const { records } = engine.local
  const Bound = Object.defineProperty(class extends Model {}, 'name', { value: Model.name })
  if (!engine.options.ssr) Bound.prototype.constructor = Model
  storeFinders.set(Bound, () => store)
  if (unbinders.has(store)) {
    unbinders.get(store)!()
    Object.setPrototypeOf(records.intake.prototype, Bound.prototype)
  }
  engine.modelName = (hasOwn(Model, 'modelName') && Model.modelName) || Model.name || engine.modelName
  useInstances(engine, Bound.prototype)
  records.intake.construct = (row) => new Bound(row)

  const getModel = () => (isStoreOfClass() ? Model : Bound)
  Object.defineProperty(store, 'Model', { get: getModel, configurable: true })
  const unbind = engine.remote!.events.applied.on(({ name, row }) => {
    const entry = records.get(records.keyOf(row)!)
    const record = entry ? records.use(entry).record : row
    for (const it of [Model, Bound]) it.emit(name, record)
  })
  unbinders.set(store, unbind)
}

/** The state keys that mirror an option. */
const isOption = (key: string) => /^(idField|tempIdField|whitelist|paramsForServer)$/.test(key)

function addOwnMembers(body: Body, store: Body, { state, getters = {}, actions }: Options): Body {
  const initial = () => pick(state?.() ?? {}, (key) => !isOption(key))
  const ownState: AnyData = {}
  for (const [key, value] of Object.entries(initial())) {
    const builtIn = body[key]
    if (!isState(builtIn)) ownState[key] = keepingDefault(ref(value), () => !isSetUp(store))
    // A hot reload finds the store complete, and keeps what it holds.
    else if (!isSetUp(store)) builtIn.value = value
  }
  const ownGetters = mapValues(getters, (getter) => computed(() => getter.call(store, store as never)))
  // `bindModel` has defined `Model` on the store.
  const { Model, ...builtIns } = body
  return extend(builtIns, { ...ownState, ...ownGetters, ...actions }, () => Object.assign(store, initial()))
}

/** Gives each event handler the second argument that it has in feathers-pinia 0.x. */
function withEventContext(handlers: Options['handleEvents'], model: object): Options['handleEvents'] {
  if (!handlers) return handlers
  return mapValues<unknown, boolean | ((record: unknown) => unknown)>(handlers, (handler) =>
    typeof handler === 'function' ? (record) => handler(record, { model, models }) : (handler as boolean),
  )
}

function defineWith(defaults: StoreDefaults, first: string | Options, second?: Options) {
  const options = mergeOptions(
    defaults,
    (typeof first === 'string' ? { ...second, id: first } : { ...first }) as Options,
  )
  if (process.env.NODE_ENV !== 'production') checkStoreOptions('defineStore', options)
  const { servicePath: path, clients, clientAlias: alias = options.alias ?? 'api' } = options
  if (typeof path !== 'string')
    fail('defineStore needs a servicePath, such as defineStore({ servicePath: "tasks" }).')
  const id = options.id ?? options.storeName ?? `service.${path}`
  const given = options.Model ?? options.model ?? BaseModel
  if (given !== BaseModel && !(given.prototype instanceof BaseModel))
    fail(`The Model of "${id}" must extend BaseModel.`)
  const Model =
    given === BaseModel ? Object.defineProperty(class extends BaseModel {}, 'name', { value: '' }) : given

  function create(pinia: Pinia): Body {
    for (const [name, client] of Object.entries(clients ?? {}))
      cached(clientsByPinia, pinia, () => new Map()).set(name, client)
    const locate = (clientAlias: string, servicePath: string) => {
      const client = findClient(pinia, clientAlias, clients)
      return { client, path: servicePath, service: client.service(servicePath) }
    }
    const handleEvents = withEventContext(options.handleEvents, Model)
    const body = assembleService(
      { ...options, ...pick(options.state?.() ?? {}, isOption), alias, handleEvents },
      { path, locate },
    )
    body[ENGINE].resolvePath = (other) => apisOf(pinia).get(alias)?.service(other)
    body[ENGINE].seam.userLeft.on(() => dropUnopenedState(pinia, alias))
    return body
  }

  let latestStore: Body | undefined

  function complete(body: Body, store: Body, pinia: Pinia): Body {
    const engine = body[ENGINE]
    if (!options.ssr) latestStore = store
    /** Whether the class's own statics lead to this store. They follow its last definition, and the active Pinia. */
    function isStoreOfClass() {
      if (store !== latestStore || storeFinders.get(Model) !== findStore) return false
      // Pinia's own getters activate their Pinia too.
      setActivePinia(pinia)
      return true
    }
    bindModel(Model, engine, store, isStoreOfClass)
    ;(models[alias] ??= {})[engine.modelName] = Model as DefaultModel
    return addOwnMembers(body, store, options)
  }

  const useStore = definePiniaStore(id, options, create, complete)
  const findStore = () => warnIfShared(Model, useStore() as never, 'Take it from store.Model.')
  storeFinders.set(Model, findStore)
  aliasActions(Model, options.actions ?? {})
  return useStore
}

/**
 * Defines a Pinia store for a service, with a class Model and options as Pinia's own stores have.
 *
 * @example
 * export const useTasks = defineStore({ servicePath: 'tasks', Model: Task, clients: { api: feathersClient } })
 */
export const defineStore = ((first: string | Options, second?: Options) =>
  defineWith({}, first, second)) as unknown as DefineStore

/**
 * A `defineStore` with defaults.
 *
 * @example
 * export const { defineStore, BaseModel } = setupFeathersPinia({ clients: { api: feathersClient }, idField: '_id' })
 */
export function setupFeathersPinia(defaults: StoreDefaults): {
  defineStore: DefineStore
  BaseModel: typeof BaseModel
} {
  const define = (first: string | Options, second?: Options) => defineWith(defaults, first, second)
  return { defineStore: define as unknown as DefineStore, BaseModel }
}
