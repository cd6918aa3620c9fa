import type { Application, HookOptions, Service } from '@feathersjs/feathers'
import type { Pinia } from 'pinia'
import type { App, Raw, Reactive } from 'vue'
import type { Outbox } from '../engine/outbox.js'
import type { ReactiveParams, UseFindOptions, UseFindReturn } from '../lists/find-types.js'
import type { UseGetReturn } from '../lists/use-get.js'
import type { SetupInstanceUtils } from '../models/instance-types.js'
import type { QueryOf } from '../models/source-types.js'
import type { defineVirtualProperties, defineVirtualProperty } from '../support/members.js'
import type { IsUntyped, Untyped } from '../support/untyped-types.js'
import type { EventName } from '../sync/options.js'
import type { CreateDataOf, FoundOf, InstanceOf, PatchDataOf, ResultOf } from './feathers-types.js'
import type { StoreOptions } from './options.js'
import type {
  DataOf,
  LocalWrites,
  ReactiveId,
  ReactiveQueries,
  ServiceCalls,
  ServiceStore,
  WithModel,
} from './store-types.js'

/** A Feathers client, as far as its types matter here. */
export interface FeathersApp {
  /** Its service types, by path. */
  services: unknown
  /** The service at a path. */
  service(path: never): unknown
}

/** What a service has, whatever its Feathers service adds. */
interface ServiceMembers<T, S = unknown>
  extends
    Omit<ReactiveQueries<T>, 'new'>,
    ServiceCalls<T, QueryOf<T>, CreateDataOf<S>, FoundOf<S, T>, PatchDataOf<S>>,
    Pick<LocalWrites<T>, 'createInStore' | 'patchInStore' | 'removeFromStore'> {
  /** Makes an instance that is not stored yet. */
  new: (data?: DataOf<T> | Partial<CreateDataOf<S>>) => T
  /** Its Pinia store. */
  store: ServiceStore<T> & { readonly Model: WithModel<T>['Model'] }
  /** The Feathers service. */
  service: S
  /** Its path. */
  servicePath: string
  /** Asks how many records match. */
  count(params?: ReactiveParams<QueryOf<T>>): Promise<{ total: number }>
  /** A list, as a reactive object. */
  useFind(params?: ReactiveParams<QueryOf<T>>, options?: UseFindOptions): Reactive<UseFindReturn<T>>
  /** One live record, as a reactive object. It fetches by default. */
  useGet(id: ReactiveId, params?: ReactiveParams): Reactive<UseGetReturn<T>>
  /** One live record, fetched only if the store lacks it. */
  useGetOnce(id: ReactiveId, params?: ReactiveParams): Reactive<UseGetReturn<T>>
}

/** Takes a listener. The standard events give the row as the server sent it. */
interface Listen<Row> {
  (event: EventName, listener: (row: Row, ...rest: Untyped[]) => void): void
  (event: string, listener: (...data: Untyped[]) => void): void
}

/** What is passed on to the Feathers service, besides its custom methods. */
interface PassedOn<S> {
  /** Registers hooks on the Feathers service. */
  hooks(hooks: HookOptions<Application, IsUntyped<S> extends true ? Service : S>): void
  /** Listens to an event of the Feathers service. */
  on: Listen<ResultOf<S>>
  /** Listens to the next such event. */
  once: Listen<ResultOf<S>>
  /** Stops listening. */
  off: Listen<ResultOf<S>>
  /** The same as `off`. */
  removeListener: Listen<ResultOf<S>>
  /** Emits an event on the Feathers service. Over a socket, it goes to the server. */
  emit(event: string, ...data: unknown[]): void
}

type CustomMethods<S> =
  IsUntyped<S> extends true
    ? Record<string, Untyped>
    : Omit<S, keyof ServiceMembers<unknown> | keyof PassedOn<unknown>>

/** A Feathers service with its store. */
export type PiniaService<S = Untyped> = Raw<ServiceMembers<InstanceOf<S>, S> & PassedOn<S> & CustomMethods<S>>

type ServicesOf<Client extends FeathersApp> =
  IsUntyped<Client['services']> extends true ? Record<string, Untyped> : Client['services']

type PathOf<Client extends FeathersApp> = keyof ServicesOf<Client> & string

type InstanceAt<Client extends FeathersApp, Path extends PathOf<Client>> = InstanceOf<
  ServicesOf<Client>[Path]
>

/** What the `api` has, whatever its Feathers client adds. */
interface ClientMembers<Client extends FeathersApp> {
  /** Carries the service types to `Register`. It has no value. */
  readonly __services?: IsUntyped<Client['services']> extends true
    ? Record<string, Untyped>
    : { [Path in PathOf<Client>]: PiniaService<ServicesOf<Client>[Path]> }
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
  /** Moves the records embedded in `data` to their stores. They stay on it as non-enumerable properties. */
  storeAssociated(data: object, paths: Record<string, PathOf<Client>>): void
  /** Adds a computed member whose getter is given the record. */
  defineVirtualProperty: typeof defineVirtualProperty
  /** Adds computed members whose getters are given the record. */
  defineVirtualProperties: typeof defineVirtualProperties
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
export type FeathersPiniaClient<Client extends FeathersApp = Application> = Raw<
  ClientMembers<Client> & Omit<Client, keyof ClientMembers<Client>>
>

/** The options of one service of a client. */
export type PiniaServiceConfig<S = Untyped, Client extends FeathersApp = Application> = Omit<
  StoreOptions<ResultOf<S>, SetupInstanceUtils<FeathersPiniaClient<Client>, PiniaService<S>>>,
  'alias' | 'ssr'
>

/** The options of `createPiniaClient`. Those of a store apply to every service. */
export interface CreatePiniaClientConfig<Client extends FeathersApp = Application> extends StoreOptions<
  Record<string, Untyped>,
  SetupInstanceUtils<FeathersPiniaClient<Client>, PiniaService>
> {
  /** The Pinia that holds its stores. */
  pinia: Pinia
  /** Keeps writes across a reload. Make one with `createOutbox` from `feathers-pinia-kit/offline`. */
  outbox?: Outbox
  /** Options for single services, by path. */
  services?: { [Path in PathOf<Client>]?: PiniaServiceConfig<ServicesOf<Client>[Path], Client> }
}
