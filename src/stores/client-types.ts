import type { Pinia } from 'pinia'
import type { App, ComputedRef, Raw, Reactive } from 'vue'
import type { ReactiveParams, UseFindOptions, UseFindReturn } from '../live/find-types.js'
import type { UseGetReturn } from '../live/use-get.js'
import type { ServiceInstance, SetupInstanceUtils } from '../models/instance-types.js'
import type { AnyData, Paginated, Query } from '../support/types.js'
import type { StoreOptions } from './options.js'
import type { DataOf, LocalWrites, ReactiveId, ServiceCalls, ServiceStore } from './store-types.js'

/** A Feathers client, as far as its types matter here. */
export interface FeathersApp {
  services: unknown
  service(path: never): unknown
}

type IsUntyped<T> = 0 extends 1 & T ? true : false
type RowOf<Found> = Found extends { data: (infer Row)[] } ? Row : Found extends (infer Row)[] ? Row : never
type Answer<Method> = Method extends (...args: never[]) => Promise<infer Result> ? Result : never

/** The record type of a Feathers service. An untyped service has untyped fields. */
export type ResultOf<S> =
  IsUntyped<S> extends true
    ? Record<string, S>
    : S extends { get: infer Get }
      ? IsUntyped<Answer<Get>> extends true
        ? Record<string, Answer<Get>>
        : Answer<Get>
      : S extends { find: infer Find }
        ? RowOf<Answer<Find>>
        : AnyData

type InputOf<S> =
  IsUntyped<S> extends true
    ? never
    : S extends { create(data: infer Data, ...rest: never[]): unknown }
      ? Data extends readonly (infer Item)[]
        ? Item
        : Data
      : never

/** An array if the service always answers with one. */
type FoundOf<S, T> = S extends { find: infer Find }
  ? [Answer<Find>] extends [unknown[]]
    ? T[]
    : Paginated<T>
  : Paginated<T>

/** The reads of a service that keep feathers-pinia 4's shapes. */
export interface ReactiveQueries<T> {
  /** Makes an instance that is not stored yet. */
  new: (data?: DataOf<T>) => T
  /** The records that match a query, as a reactive object. */
  findInStore(params?: ReactiveParams): Readonly<Paginated<T>>
  /** The first record that matches a query, or `null`. */
  findOneInStore(params?: ReactiveParams): ComputedRef<T | null>
  /** How many records match a query. */
  countInStore(params?: ReactiveParams): ComputedRef<number>
  /** The record with an id or a temp id, or `null`. */
  getFromStore(id: ReactiveId, params?: ReactiveParams): ComputedRef<T | null>
}

/** What a service has, whatever its Feathers service adds. */
export interface ServiceMembers<T, S = unknown>
  extends
    ReactiveQueries<T>,
    ServiceCalls<T, Query, InputOf<S>, IsUntyped<S> extends true ? Paginated<T> : FoundOf<S, T>>,
    Pick<LocalWrites<T>, 'createInStore' | 'patchInStore' | 'removeFromStore'> {
  /** Its Pinia store. */
  store: ServiceStore<T>
  /** The Feathers service. */
  service: S
  /** Its path. */
  servicePath: string
  /** Asks how many records match. */
  count(params?: ReactiveParams): Promise<{ total: number }>
  /** A live list, as a reactive object. */
  useFind(params?: ReactiveParams, options?: UseFindOptions): Reactive<UseFindReturn<T>>
  /** One live record, as a reactive object. It fetches by default. */
  useGet(id: ReactiveId, params?: ReactiveParams): Reactive<UseGetReturn<T>>
  /** One live record, fetched only if the store lacks it. */
  useGetOnce(id: ReactiveId, params?: ReactiveParams): Reactive<UseGetReturn<T>>
}

/** What is passed on to the Feathers service, besides its custom methods. */
export interface PassedOn {
  /** Registers hooks on the Feathers service. */
  hooks(hooks: object): unknown
  /** Listens to an event of the Feathers service. */
  on(event: string, listener: (data: never) => void): unknown
  /** Listens to the next such event. */
  once(event: string, listener: (data: never) => void): unknown
  /** Stops listening. */
  off(event: string, listener: (data: never) => void): unknown
  /** Stops listening. */
  removeListener(event: string, listener: (data: never) => void): unknown
  /** Emits an event on the Feathers service. Over a socket, it goes to the server. */
  emit(event: string, ...data: unknown[]): unknown
}

/** A Feathers service with its store. */
export type PiniaService<S = unknown> = Raw<
  ServiceMembers<ServiceInstance<ResultOf<S>>, S> &
    PassedOn &
    (IsUntyped<S> extends true ? Record<string, S> : Omit<S, keyof ServiceMembers<unknown> | keyof PassedOn>)
>

type ServicesOf<Client extends FeathersApp> =
  IsUntyped<Client['services']> extends true ? Record<string, Client['services']> : Client['services']

type PathOf<Client extends FeathersApp> = keyof ServicesOf<Client> & string

type InstanceAt<Client extends FeathersApp, Path extends PathOf<Client>> = ServiceInstance<
  ResultOf<ServicesOf<Client>[Path]>
>

/** What the `api` has, whatever its Feathers client adds. */
export interface ClientMembers<Client extends FeathersApp> {
  /** Carries the service types to `Register`. It has no value. */
  readonly __services?: { [Path in PathOf<Client>]: PiniaService<ServicesOf<Client>[Path]> }
  /** The service at a path, made on first use. */
  service<Path extends PathOf<Client>>(path: Path): PiniaService<ServicesOf<Client>[Path]>
  /** Stores records in a service's store, and returns the instances. */
  pushToStore<Path extends PathOf<Client>, Data>(
    data: Data,
    path: Path,
  ): Data extends null | undefined
    ? Data
    : Data extends unknown[]
      ? InstanceAt<Client, Path>[]
      : InstanceAt<Client, Path>
  /** Moves the records embedded in `data` to their stores. They stay on it, as members that are no data. */
  storeAssociated(data: object, paths: Record<string, PathOf<Client>>): void
  /** Adds a computed member whose getter is given the record. */
  defineVirtualProperty<T extends object>(data: T, name: string, getter: (record: T) => unknown): T
  /** Adds computed members whose getters are given the record. */
  defineVirtualProperties<T extends object>(data: T, getters: Record<string, (record: T) => unknown>): T
  /** Removes this client's persisted data. */
  clearStorage(): Promise<void>
  /** Empties every store of this client. */
  clearAll(): void
  /** Ends every store and listener of this client, and frees its alias. */
  dispose(): void
  /** Lets components find it: `app.use(api)`. */
  install(app: App): void
}

/** A Feathers client whose services have stores. It is a Vue plugin. */
export type FeathersPiniaClient<Client extends FeathersApp = UntypedApp> = Raw<
  ClientMembers<Client> & Omit<Client, keyof ClientMembers<Client>>
>

/** A client whose services are not known. */
export interface UntypedApp extends FeathersApp {
  services: Record<string, unknown>
}

/** The options of one service of a client. */
export type PiniaServiceConfig<S = unknown, Client extends FeathersApp = UntypedApp> = Omit<
  StoreOptions<ResultOf<S>, SetupInstanceUtils<FeathersPiniaClient<Client>, PiniaService<S>>>,
  'alias' | 'ssr'
>

/** The options of `createPiniaClient`. Those of a store apply to every service. */
export interface CreatePiniaClientConfig<Client extends FeathersApp = UntypedApp> extends StoreOptions<
  AnyData,
  SetupInstanceUtils<FeathersPiniaClient<Client>, PiniaService>
> {
  /** The Pinia that holds its stores. */
  pinia: Pinia
  /** Options for single services, by path. */
  services?: { [Path in PathOf<Client>]?: PiniaServiceConfig<ServicesOf<Client>[Path], Client> }
}
