import { getActivePinia, type Pinia } from 'pinia'
import { effectScope, reactive, shallowRef } from 'vue'
import { ENGINE, type Bound } from '../engine/source.js'
import type { ModelInstance, ServiceInstance, StoreInstance } from '../models/instance-types.js'
import type { QueryOf } from '../models/source-types.js'
import { confirmedOf } from '../records/layers.js'
import type { Records } from '../records/records.js'
import { fail } from '../support/diagnostics.js'
import { cached, defineField } from '../support/objects.js'
import type { Query } from '../support/types.js'
import type { Untyped } from '../support/untyped-types.js'
import { aliasMethod, aliasStore, createModelFunction, warnIfShared } from './model-aliases.js'
import {
  localStoreBody,
  serviceStoreBody,
  type UseDataStoreOptions,
  type UseServiceOptions,
} from './setup-stores.js'
import type { Body } from './store-body.js'
import type { LocalActions, LocalStore, ServiceActions, ServiceStoreMembers } from './store-types.js'
import type { WatchedQueries } from './watched-types.js'

/** A function that adds defaults, conversions and members to a record, and returns it. */
export type ModelFunction<T = Record<string, Untyped>> = (data: ModelInstance<T>) => unknown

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
  /** The relations that its instances define. */
  readonly associations: LocalStore['associations']
  /** Moves it, with its records, to a store made with `useService` or `useDataStore`. */
  setStore(store: object): void
}

/** What `useBaseModel` gives. */
export type BaseModelFunction<Instance, Q = Query> = ModelMembers<Instance, LocalStore<Instance, Q>> &
  Omit<LocalActions<Instance, Q>, Unaliased>

/** What `useFeathersModel` gives. */
export type FeathersModelFunction<Instance, Q = Query, Data = never> = ModelMembers<
  Instance,
  ServiceStoreMembers<Instance, Q, Data> & WatchedQueries<Instance>
> &
  Omit<ServiceActions<Instance, Q, Data>, Unaliased> &
  WatchedQueries<Instance> &
  Pick<ServiceStoreMembers<Instance>, 'service'>

/** The Models that `useModel` has made, each for one Pinia. */
const scopedModels = new WeakSet<object>()

/** Moves records to another store. Each stays the same object, unless that store has its id or another `idField`. */
function moveRecords(from: Records, to: Records) {
  const entries = [...from.confirmedItems(), ...from.rawTemps.values()]
  for (const entry of entries) {
    from.drop(entry)
    if (from.idField !== to.idField || to.get(entry.key)) to.add({ ...entry.data })
    else to.store(Object.assign(entry, { owner: to }))
  }
}

function createModel(name: string, createBody: () => Body, modelFn: ModelFunction | undefined) {
  // A Model outlives the component that first asks for it.
  const scope = effectScope(true)
  const current = shallowRef(reactive(scope.run(createBody)!) as Body)
  const storeOf = (): Body =>
    scopedModels.has(Model) ? current.value : warnIfShared(Model, current.value, 'Make it inside useModel.')
  const Model = createModelFunction(storeOf)

  function attach(store: Body) {
    const engine = store[ENGINE]
    const { records } = engine.local
    engine.Model.value = Model
    engine.modelName = name
    engine.host = store as never
    if (!modelFn || records.intake.setups.includes(modelFn)) return
    records.intake.setups.unshift(modelFn)
    // What the store holds already gets the Model's defaults and conversions too.
    for (const entry of records.confirmedItems()) if (!entry.isPlain) records.merge(entry, confirmedOf(entry))
  }

  function setStore(given: object) {
    if (!(given as Partial<Bound> | undefined)?.[ENGINE])
      fail(`${name}.setStore needs a store. Make it with defineStore(id, () => useService(options)).`)
    const store = reactive(given) as Body
    const old = current.value[ENGINE]
    attach(store)
    current.value = store
    if (store[ENGINE] === old) return
    moveRecords(old.local.records, store[ENGINE].local.records)
    scope.stop()
  }

  attach(current.value)
  Object.defineProperties(Model, { name: { value: name }, setStore: { value: setStore } })
  for (const fact of ['service', 'associations']) {
    // An app may give its Model a member of that name.
    const set = (value: unknown) => defineField(Model, fact, value)
    Object.defineProperty(Model, fact, { get: () => current.value[fact], set, configurable: true })
  }
  const has = (method: string) => method in current.value
  for (const method of ['useFindWatched', 'useGetWatched'].filter(has)) aliasMethod(Model, method, storeOf)
  return aliasStore(Model, storeOf, has) as never
}

/**
 * A Model with a store of its own, which needs no server and no Pinia.
 *
 * @example
 * const Tag = useBaseModel({ name: 'Tag', idField: 'id' }, (data) => useInstanceDefaults({ label: '' }, data))
 */
export function useBaseModel<
  T = Record<string, Untyped>,
  Q = QueryOf<T>,
  Fn extends ModelFunction<T> = ModelFunction<T>,
>(
  options: UseDataStoreOptions<T> & { name: string },
  modelFn?: Fn & ModelFunction<T>,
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
  T = Record<string, Untyped>,
  Data = never,
  Q = QueryOf<T>,
  Fn extends ModelFunction<T> = ModelFunction<T>,
>(
  options: UseServiceOptions<T> & { name: string },
  modelFn?: Fn & ModelFunction<T>,
): FeathersModelFunction<ServiceInstance<Shaped<T, Fn>>, Q, Data> {
  return createModel(
    options.name,
    () => serviceStoreBody(options as UseServiceOptions),
    modelFn as ModelFunction,
  )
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
  try {
    run()
  } catch (error) {
    done.delete(step)
    throw error
  }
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
  const step = `connect ${name}`
  const { done } = registry()
  once(step, () => {
    const [Model, store] = [getModel(), getStore() as Bound]
    Model.setStore(store)
    // After `$dispose`, Pinia makes the store anew.
    store[ENGINE].remote?.notices.on((notice) => notice === 'end' && done.delete(step))
  })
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
