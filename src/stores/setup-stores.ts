import { getActivePinia } from 'pinia'
import { hasInjectionContext, inject, toValue, type MaybeRefOrGetter } from 'vue'
import { contextOf } from '../connection/feathers-internals.js'
import type { FeathersService } from '../connection/feathers-types.js'
import { ENGINE, INSTALLED_APIS, useApiFinder, type Bound } from '../engine/source.js'
import { checkStoreOptions } from '../mistakes/store-options.js'
import type { ServiceInstance, StoreInstance } from '../models/instance-types.js'
import type { QueryOf } from '../models/source-types.js'
import type { Setup } from '../records/intake.js'
import { fail } from '../support/diagnostics.js'
import type { AnyData } from '../support/types.js'
import type { Untyped } from '../support/untyped-types.js'
import { assembleLocal, assembleService, startStorage } from './assemble.js'
import type { ServiceOf } from './feathers-types.js'
import { noteHost, surviveHotReload } from './hot-reload.js'
import type { StoreOptions } from './options.js'
import { reactiveQueries } from './service.js'
import type { Body } from './store-body.js'
import type { DataStoreBody, ServiceStoreBody } from './store-types.js'
import { claimOpeningId } from './unopened.js'
import type { WatchedQueries } from './watched-types.js'
import { watchedQueries } from './watched.js'

/** The options of `useDataStore`. */
export interface UseDataStoreOptions<T = Record<string, Untyped>> extends Omit<
  StoreOptions<T>,
  'ssr' | 'setupInstance'
> {
  /** Whether this is a server render. */
  ssr?: MaybeRefOrGetter<boolean | undefined>
  /** Adds defaults, conversions and members to each record, and returns it. */
  setupInstance?(data: StoreInstance<T>): unknown
}

/** The options of `useService`. */
export interface UseServiceOptions<T = Record<string, Untyped>> extends Omit<StoreOptions<T>, 'ssr'> {
  /** The Feathers service. */
  service: ServiceOf<T> | object
  /** A Model to connect at once, as `setModel` does. */
  Model?: object
  /** Whether this is a server render. */
  ssr?: MaybeRefOrGetter<boolean | undefined>
}

/** What the body of a setup store has besides the members of every store. */
export type SetupStoreMembers<T> = {
  [K in keyof WatchedQueries<T>]: WatchedQueries<T>[K]
} & {
  /** Makes its records instances of a Model, and moves that Model here. */
  setModel(Model: object): void
}

function settled(options: UseDataStoreOptions | UseServiceOptions): StoreOptions {
  if (process.env.NODE_ENV !== 'production') checkStoreOptions('A store', options)
  return { ...options, ssr: toValue(options.ssr) } as StoreOptions
}

/** Names a persisted store after the Pinia store whose body it is. */
function named<Options extends UseDataStoreOptions | UseServiceOptions>(options: Options): Options {
  if (!options?.syncWithStorage || options.storeName || toValue(options.ssr)) return options
  return { ...options, storeName: claimOpeningId(getActivePinia()) }
}

/** Fits a body for a setup store, whose Pinia and store we are not told. */
function forSetupStore(body: Body): Body {
  const engine = body[ENGINE]
  // On a server, the Pinia that is active when an answer arrives may be another request's.
  if (engine.options.ssr || (hasInjectionContext() && inject(INSTALLED_APIS, null))) {
    const findApi = useApiFinder()
    engine.resolvePath = (path) => findApi().service(path)
  }
  // The first action's `this` tells us the store, whose overridden actions instances and lists then use.
  for (const [name, action] of Object.entries(body)) {
    if (typeof action !== 'function') continue
    body[name] = function (this: Partial<Body> | undefined, ...args: unknown[]) {
      if (engine.host === engine.actions && this?.$id && this[ENGINE] === engine) engine.host = this as never
      if (process.env.NODE_ENV !== 'production' && !engine.options.ssr) noteHost(engine.host)
      return action(...args)
    }
  }
  return body
}

export function localStoreBody(given: UseDataStoreOptions, name?: string): Body {
  const options = settled(given)
  const body = assembleLocal(options)
  const id = options.storeName ?? name
  if (options.syncWithStorage && !id && !options.ssr)
    fail('syncWithStorage needs a key in storage. Give the store a storeName.')
  if (id) startStorage(body, id, options)
  return forSetupStore(body)
}

export function serviceStoreBody(given: UseServiceOptions): Body {
  const options = settled(given)
  if (!given?.service)
    fail("useService and useFeathersModel need a service. Pass { service: client.service('tasks') }.")
  const service = (given.service as Partial<Bound>)[ENGINE]
    ? (given.service as AnyData).service
    : given.service
  const endpoint = { service: service as FeathersService }
  const path = contextOf(endpoint.service).path ?? ''
  const body = assembleService(options, { path, locate: () => endpoint })
  startStorage(body, options.storeName ?? `service.${path}`, options)
  const members: Body = forSetupStore({ ...watchedQueries(() => body), setModel, ...body })

  /** A plain function is no Model, but can do a Model's conversions. */
  function setModel(Model: Setup & { setStore?(store: object): void }) {
    const { host, local } = body[ENGINE]
    const { setups } = local.records.intake
    if (Model.setStore) Model.setStore('$id' in host ? host : members)
    else if (!setups.includes(Model)) setups.unshift(Model)
  }

  if (given.Model) setModel(given.Model as Setup)
  return members
}

/**
 * The body of a Pinia setup store that keeps records and has no service.
 *
 * @example
 * export const useTags = defineStore('tags', () => useDataStore<Tag>({ idField: 'id' }))
 */
export function useDataStore<T = Record<string, Untyped>, Q = QueryOf<T>>(
  options: UseDataStoreOptions<T> = {},
): DataStoreBody<StoreInstance<T>, Q> {
  const body = surviveHotReload(options, () => localStoreBody(named(options as UseDataStoreOptions)))
  return { ...body, ...reactiveQueries(() => body) } as never
}

/**
 * The body of a Pinia setup store for a service.
 *
 * @example
 * export const useTasks = defineStore('tasks', () => useService<Task>({ service: client.service('tasks') }))
 */
export function useService<T = Record<string, Untyped>, Data = never, Q = QueryOf<T>>(
  given: UseServiceOptions<T>,
): ServiceStoreBody<ServiceInstance<T>, Q, Data> & SetupStoreMembers<ServiceInstance<T>> {
  return surviveHotReload(given, () => serviceStoreBody(named(given as UseServiceOptions))) as never
}
