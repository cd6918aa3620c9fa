import { toValue, type MaybeRefOrGetter } from 'vue'
import { ENGINE, type Bound } from '../live/source.js'
import type { ServiceInstance, StoreInstance } from '../models/instance-types.js'
import { fail } from '../support/diagnostics.js'
import type { AnyData, Query } from '../support/types.js'
import { contextOf, type FeathersService } from '../sync/feathers.js'
import { assembleLocal, assembleService, startStorage } from './assemble.js'
import type { ReactiveQueries } from './client-types.js'
import type { StoreOptions } from './options.js'
import { reactiveQueries } from './service.js'
import type { Body } from './store-body.js'
import type { LocalStoreBody, ServiceStoreBody } from './store-types.js'

/** The options of `useDataStore`. */
export interface UseDataStoreOptions<T = AnyData> extends Omit<StoreOptions<T>, 'ssr' | 'setupInstance'> {
  /** Whether this is a server render. */
  ssr?: MaybeRefOrGetter<boolean | undefined>
  /** Adds defaults, conversions and members to each record, and returns it. */
  setupInstance?(data: StoreInstance<T>): unknown
}

/** The options of `useService`. */
export interface UseServiceOptions<T = AnyData> extends Omit<StoreOptions<T>, 'ssr'> {
  /** The Feathers service. */
  service: object
  /** Whether this is a server render. */
  ssr?: MaybeRefOrGetter<boolean | undefined>
}

const settled = (options: UseDataStoreOptions | UseServiceOptions) =>
  ({ ...options, ssr: toValue(options.ssr) }) as StoreOptions

export function localStoreBody(given: UseDataStoreOptions, name?: string): Body {
  const options = settled(given)
  const body = assembleLocal(options)
  const id = options.storeName ?? name
  if (options.syncWithStorage && !id)
    fail('syncWithStorage needs a key in storage. Give the store a storeName.')
  if (id) startStorage(body, id, options)
  return body
}

/**
 * The body of a Pinia setup store that keeps records and has no service.
 *
 * @example
 * export const useTags = defineStore('tags', () => useDataStore<Tag>({ idField: 'id' }))
 */
export function useDataStore<T = AnyData>(
  options: UseDataStoreOptions<T> = {},
): Omit<LocalStoreBody<StoreInstance<T>>, keyof ReactiveQueries<T>> & ReactiveQueries<StoreInstance<T>> {
  const body = localStoreBody(options as UseDataStoreOptions)
  return { ...body, ...reactiveQueries(() => body) } as never
}

/**
 * The body of a Pinia setup store for a service.
 *
 * @example
 * export const useTasks = defineStore('tasks', () => useService<Task>({ service: client.service('tasks') }))
 */
export function useService<T = AnyData, Data = never, Q = Query>(
  given: UseServiceOptions<T>,
): ServiceStoreBody<ServiceInstance<T>, Q, Data> {
  const options = settled(given as UseServiceOptions)
  if (!given?.service)
    fail("useService and useFeathersModel need a service. Pass { service: client.service('tasks') }.")
  const service = (given.service as Partial<Bound>)[ENGINE]
    ? (given.service as AnyData).service
    : given.service
  const endpoint = { service: service as FeathersService }
  const path = contextOf(endpoint.service).path ?? ''
  const body = assembleService(options, { path, locate: () => endpoint })
  startStorage(body, options.storeName ?? `service.${path}`, options)
  return body as never
}
