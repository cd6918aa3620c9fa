import { getActivePinia, type Pinia } from 'pinia'
import { effectScope, reactive, shallowRef, toRaw } from 'vue'
import { ENGINE, type Bound } from '../live/source.js'
import type { ModelInstance, ServiceInstance, StoreInstance } from '../models/instance-types.js'
import { confirmedOf } from '../records/layers.js'
import { fail } from '../support/diagnostics.js'
import type { AnyData, Query } from '../support/types.js'
import { cached } from '../support/values.js'
import { aliasStore, warnIfShared } from './model-aliases.js'
import {
  localStoreBody,
  useService,
  type UseDataStoreOptions,
  type UseServiceOptions,
} from './setup-stores.js'
import type { Body } from './store-body.js'
import type { LocalActions, LocalStore, ServiceActions, ServiceStoreMembers } from './store-types.js'

/** A function that adds defaults, conversions and members to a record, and returns it. */
export type ModelFunction<T = AnyData> = (data: ModelInstance<T>) => unknown

type Unaliased = 'clearAll' | 'hydrateAll' | 'afterFind' | '$reset'

/** The fields of a record, with what its Model function adds. */
type Shaped<T, Fn> = Fn extends (data: never) => infer Result
  ? Result extends object
    ? T & Omit<Result, keyof T | keyof ServiceInstance<unknown>>
    : T
  : T

/** What every Model made of a function has. */
export interface ModelMembers<Instance, Store> {
  /** Makes an instance that is not stored yet. */
  (data?: Parameters<LocalActions<Instance>['new']>[0]): Instance
  /** Its store. */
  readonly store: Store
  /** Moves it, with its records, to a store made with `useService` or `useDataStore`. */
  setStore(store: object): void
}

/** What `useBaseModel` gives. */
export type BaseModelFunction<Instance, Q = Query> = ModelMembers<Instance, LocalStore<Instance, Q>> &
  Omit<LocalActions<Instance, Q>, Unaliased>

/** What `useFeathersModel` gives. */
export type FeathersModelFunction<Instance, Q = Query, Data = never> = ModelMembers<
  Instance,
  ServiceStoreMembers<Instance, Q, Data>
> &
  Omit<ServiceActions<Instance, Q, Data>, Unaliased>

/** The Models that `useModel` has made, each for one Pinia. */
const scopedModels = new WeakSet<object>()

function createModel(name: string, createBody: () => Body, modelFn: ModelFunction | undefined) {
  // A Model outlives the component that first asks for it.
  const scope = effectScope(true)
  const current = shallowRef(reactive(scope.run(createBody)!) as Body)
  const storeOf = () =>
    scopedModels.has(Model) ? current.value : warnIfShared(Model, current.value, 'Make it inside useModel.')
  const Model = (data?: unknown) => (storeOf().new as (data: unknown) => unknown)(data)

  function attach(store: Body) {
    const engine = store[ENGINE]
    const { setups } = engine.local.records.intake
    if (modelFn && !setups.includes(modelFn)) setups.unshift(modelFn)
    engine.modelName = name
    engine.host = store as never
  }

  function setStore(given: object) {
    const store = reactive(given) as Body
    const old = current.value[ENGINE]
    if (!store[ENGINE])
      fail(`${name}.setStore needs a store. Make it with defineStore(id, () => useService(options)).`)
    attach(store)
    current.value = store
    if (store[ENGINE] === old) return
    for (const entry of old.local.records.confirmedItems())
      store[ENGINE].local.records.add(confirmedOf(entry))
    for (const entry of toRaw(old.local.records.temps).values()) store[ENGINE].local.records.add(entry.data)
    scope.stop()
  }

  attach(current.value)
  Object.defineProperties(Model, {
    name: { value: name },
    store: { get: storeOf },
    setStore: { value: setStore },
  })
  return aliasStore(Model, storeOf, (method) => method in current.value) as never
}

/**
 * A Model with a store of its own, which needs no server and no Pinia.
 *
 * @example
 * const Tag = useBaseModel({ name: 'Tag', idField: 'id' }, (data) => useInstanceDefaults({ label: '' }, data))
 */
export function useBaseModel<T = AnyData, Q = Query, Fn extends ModelFunction<T> = ModelFunction<T>>(
  options: UseDataStoreOptions<T> & { name: string },
  modelFn?: Fn,
): BaseModelFunction<StoreInstance<Shaped<T, Fn>>, Q> {
  const createBody = () => localStoreBody(options as UseDataStoreOptions, `service.${options.name}`)
  return createModel(options.name, createBody, modelFn as ModelFunction)
}

/**
 * A Model whose store follows a Feathers service.
 *
 * @example
 * const Task = useFeathersModel({ name: 'Task', idField: 'id', service: client.service('tasks') }, (data) => data)
 */
export function useFeathersModel<
  T = AnyData,
  Data = never,
  Q = Query,
  Fn extends ModelFunction<T> = ModelFunction<T>,
>(
  options: UseServiceOptions<T> & { name: string },
  modelFn?: Fn,
): FeathersModelFunction<ServiceInstance<Shaped<T, Fn>>, Q, Data> {
  return createModel(options.name, () => useService(options) as unknown as Body, modelFn as ModelFunction)
}

interface Registry {
  models: Map<string, unknown>
  /** The steps that have run, by kind and Model name. */
  done: Set<string>
}

const registries = new WeakMap<Pinia, Registry>()

function registry(): Registry {
  const pinia =
    getActivePinia() ?? fail('No Pinia is active. Call app.use(pinia) before a Model is first used.')
  return cached(registries, pinia, () => ({ models: new Map(), done: new Set<string>() }))
}

function once(step: string, run: () => void) {
  const { done } = registry()
  if (done.has(step)) return
  // Marked first, since a store may ask for its Model while it is being connected.
  done.add(step)
  run()
}

/**
 * The Model of that name, made once for each Pinia, so that requests on a server never share one.
 *
 * @example
 * const useTaskModel = () => useModel('Task', () => useFeathersModel({ name: 'Task', service }))
 */
export function useModel<Model extends object>(name: string, create: () => Model): Model {
  const Model = cached(registry().models, name, create) as Model
  scopedModels.add(Model)
  return Model
}

/**
 * Moves a Model to a Pinia store, once for each Pinia.
 *
 * @example
 * connectModel('Task', () => Task, useTaskStore)
 */
export function connectModel(
  name: string,
  getModel: () => { setStore(store: object): void },
  getStore: () => object,
): void {
  once(`connect ${name}`, () => getModel().setStore(getStore() as Bound))
}

/**
 * Runs a Model's set-up, such as registering hooks, once for each Pinia.
 *
 * @example
 * onModelReady('Task', () => service.hooks({ around: { all: feathersPiniaHooks(Task) } }))
 */
export function onModelReady(name: string, setUp: () => void): void {
  once(`ready ${name}`, setUp)
}
