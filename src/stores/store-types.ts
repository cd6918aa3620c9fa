import type { FeathersService } from '@feathersjs/feathers'
import type { Store } from 'pinia'
import type { ComputedRef, MaybeRef, MaybeRefOrGetter, Raw, Ref } from 'vue'
import type { Params } from '../connection/params.js'
import type { CloneOptions } from '../drafts/clones.js'
import type { Association } from '../engine/engine.js'
import type { ReactiveParams, UseFindOptions, UseFindReturn } from '../lists/find-types.js'
import type { UseGetReturn } from '../lists/use-get.js'
import type { InstanceMembers, ServiceInstanceMembers } from '../models/instance-types.js'
import type { QueryOf } from '../models/source-types.js'
import type { PendingFlags } from '../records/pending.js'
import type { Id, Paginated } from '../support/types.js'
import type { Untyped } from '../support/untyped-types.js'
import type { EventName } from '../sync/options.js'
import type { PaginationState } from '../sync/reads/pagination.js'

/** The data of an instance, each field optional. */
export type DataOf<T> = { [K in keyof T as K extends keyof ServiceInstanceMembers ? never : K]?: T[K] }

/** An id that may be a ref or a getter, and may not be known yet. */
export type ReactiveId = MaybeRefOrGetter<Id | null | undefined>

/** The state of every store. */
export interface LocalState<T> {
  /** The field that identifies a record. */
  idField: string
  /** The name under which an instance gives its temp id. */
  tempIdField: string
  /** The `$` keys that local queries ignore. */
  whitelist: string[]
  /** The keys that go to the server and that local queries ignore. */
  paramsForServer: string[]
  /** The records that have an id. */
  itemsById: Record<string | number, T>
  /** The records that have none yet, by temp id. */
  tempsById: Record<string, T>
  /** The shared clone of each record that has one. */
  clonesById: Record<string | number, T>
  /** The relations that its instances define. */
  associations: Record<string, Flat<Association>>
}

/** The state of a store with a service. */
export interface ServiceState<T> extends LocalState<T> {
  /** The alias of its client. */
  clientAlias: string
  /** The path of its service. */
  servicePath: string
  /** The pages that the server has answered lately. */
  pagination: PaginationState
  /** Whether a logout empties it. */
  clearOnLogout: boolean
  /** The requests in flight: for each record by its id, and for the whole service under `Model`. */
  pendingById: Record<string | number, Flat<PendingFlags>>
  /** The records with a write in flight, whose echo is expected, by event. */
  eventLocksById: { [Name in EventName]: Record<string | number, boolean> }
}

/** The getters of every store. */
export interface LocalGetters<T> {
  /** The values of `itemsById`. */
  items: T[]
  /** The keys of `itemsById`. */
  itemIds: string[]
  /** The values of `tempsById`. */
  temps: T[]
  /** The keys of `tempsById`. */
  tempIds: string[]
  /** The values of `clonesById`. */
  clones: T[]
  /** The keys of `clonesById`. */
  cloneIds: string[]
  /** Whether this is a server render. */
  isSsr: boolean
  /** The page size of a list whose params have no `$limit`. */
  defaultLimit: number | undefined
}

type PendingGetters = {
  /** Whether such a request is out. */
  [M in 'Find' | 'Count' | 'Get' | 'Create' | 'Update' | 'Patch' | 'Remove' as `is${M}Pending`]: boolean
}

/** The getters of a store with a service. */
export interface ServiceGetters<T> extends LocalGetters<T>, PendingGetters {
  /** The Feathers service. */
  service: Raw<FeathersService>
}

/** Reads of the store. Each is reactive in a computed or a template. */
export interface LocalQueries<T, Q = QueryOf<T>> {
  /** Makes an instance that is not stored yet. */
  new: (data?: DataOf<T>) => T
  /** The records that match a query. */
  findInStore(params?: ReactiveParams<Q>): Paginated<T>
  /** The first record that matches a query, or `null`. */
  findOneInStore(params?: ReactiveParams<Q>): T | null
  /** How many records match a query. */
  countInStore(params?: ReactiveParams<Q>): number
  /** The record with an id or a temp id, or `null`. */
  getFromStore(id: ReactiveId, params?: ReactiveParams<Q>): T | null
  /** A list. Its refs can be destructured. */
  useFind(params?: ReactiveParams<Q>, options?: UseFindOptions): UseFindReturn<T>
  /** One live record. It fetches with `onServer: true` in the params. */
  useGet(id: ReactiveId, params?: ReactiveParams<Q>): UseGetReturn<T>
  /** One live record, fetched only if the store lacks it. */
  useGetOnce(id: ReactiveId, params?: ReactiveParams<Q>): UseGetReturn<T>
}

/** The reads of a service or a data store, which keep feathers-pinia 4's shapes. */
export interface ReactiveQueries<T, Q = QueryOf<T>> {
  /** Makes an instance that is not stored yet. */
  new: (data?: DataOf<T>) => T
  /** The records that match a query, as a reactive object. */
  findInStore(params?: ReactiveParams<Q>): Readonly<Paginated<T>>
  /** The first record that matches a query, or `null`. */
  findOneInStore(params?: ReactiveParams<Q>): ComputedRef<T | null>
  /** How many records match a query. */
  countInStore(params?: ReactiveParams<Q>): ComputedRef<number>
  /** The record with an id or a temp id, or `null`. */
  getFromStore(id: ReactiveId, params?: ReactiveParams<Q>): ComputedRef<T | null>
}

type AddToStore<T> = {
  (data: MaybeRef<readonly DataOf<T>[]>): T[]
  (data: MaybeRef<DataOf<T>>): T
}

/** Changes to the store alone. */
export interface LocalWrites<T, Q = QueryOf<T>> {
  /** Stores records, or merges them into the stored ones with their ids. */
  addToStore: AddToStore<T>
  /** The same as `addToStore`. */
  createInStore: AddToStore<T>
  /** The same as `addToStore`. */
  addOrUpdate: AddToStore<T>
  /** Merges data into some records, or with `null` into those that the query matches. */
  patchInStore(
    target: MaybeRef<null | readonly (Id | DataOf<T>)[]>,
    data: MaybeRef<DataOf<T>>,
    params?: ReactiveParams<Q>,
  ): T[]
  /** Merges data into one record. */
  patchInStore(
    target: ReactiveId | DataOf<T>,
    data: MaybeRef<DataOf<T>>,
    params?: ReactiveParams<Q>,
  ): T | null
  /** Takes out some records, or with `null` those that the query matches. */
  removeFromStore(target: MaybeRef<null | readonly (Id | DataOf<T>)[]>, params?: ReactiveParams<Q>): T[]
  /** Takes out one record. */
  removeFromStore(target: ReactiveId | DataOf<T>, params?: ReactiveParams<Q>): T | null
  /** A deep copy of a record, to edit. */
  clone(item: T | DataOf<T>, data?: DataOf<T>, options?: CloneOptions): T
  /** Writes a clone's changes to its record, and returns that record. */
  commit(clone: T, data?: DataOf<T>): T
  /** Makes a clone equal to its record again. */
  reset(clone: T, data?: DataOf<T>): T
}

/** The actions of every store. */
export interface LocalActions<T, Q = QueryOf<T>> extends LocalQueries<T, Q>, LocalWrites<T, Q> {
  /** Empties the store. Open lists and gets fetch again. */
  clearAll(): void
  /** Makes every plain record an instance now, instead of when a query returns it. */
  hydrateAll(): void
  /** Empties the store, and returns its own state to how it began. */
  $reset(): void
}

/** The data of a patch or an update: fields, dotted paths, operators, or an instance whose changes are sent. */
export type WriteData<T, Data = never> =
  DataOf<T> | Data | { [key: `$${string}` | `${string}.${string}`]: unknown }

/** Calls to the service. Each brings its answer into the store. */
export interface ServiceCalls<T, Q = QueryOf<T>, Data = never, Found = Paginated<T>, Patch = Partial<Data>> {
  /** Fetches every record that matches, from a service that honours `paginate: false`. */
  find(params: MaybeRefOrGetter<Params<Q> & { paginate: false }>): Promise<T[]>
  /** Fetches the records that match, in the shape that the server answers with. */
  find(params?: ReactiveParams<Q>): Promise<Found>
  /** Fetches the first record that matches, or `null`. */
  findOne(params?: ReactiveParams<Q>): Promise<T | null>
  /** Fetches one record. */
  get(id: MaybeRefOrGetter<Id>, params?: ReactiveParams<Q>): Promise<T>
  /** Creates several records. */
  create(data: readonly (DataOf<T> | Data)[], params?: ReactiveParams<Q>): Promise<T[]>
  /** Creates a record. */
  create(data: DataOf<T> | Data, params?: ReactiveParams<Q>): Promise<T>
  /** Replaces a record. */
  update(id: MaybeRefOrGetter<Id>, data: WriteData<T, Data>, params?: ReactiveParams<Q>): Promise<T>
  /** Patches every record that the query matches. */
  patch(id: null, data: WriteData<T, Patch>, params: ReactiveParams<Q>): Promise<T[]>
  /** Patches a record. */
  patch(id: MaybeRefOrGetter<Id>, data: WriteData<T, Patch>, params?: ReactiveParams<Q>): Promise<T>
  /** Removes every record that the query matches. */
  remove(id: null, params: ReactiveParams<Q>): Promise<T[]>
  /** Removes a record. */
  remove(id: MaybeRefOrGetter<Id>, params?: ReactiveParams<Q>): Promise<T>
}

/** The actions of a store with a service. */
export interface ServiceActions<T, Q = QueryOf<T>, Data = never>
  extends LocalActions<T, Q>, ServiceCalls<T, Q, Data> {
  /** Asks how many records match. */
  count(params?: ReactiveParams<Q>): Promise<number>
  /** Called with each find's response once its rows are stored. Override it to read more of the response. */
  afterFind(response: Paginated<T> & Record<string, Untyped>): unknown
}

type Refs<T> = { [K in keyof T]: Ref<T[K]> }
type Computeds<T> = { [K in keyof T]: ComputedRef<T[K]> }
/** An anonymous copy: Pinia's types want an index signature, and an app's declarations need no name for it. */
type Flat<T> = { [K in keyof T]: T[K] }

/** What a store has whose Model is no class. */
export type WithModel<T> = {
  /** Makes instances, with or without `new`, and has the store's methods. */
  readonly Model: { (data?: DataOf<T>): T; new (data?: DataOf<T>): T } & Flat<
    Omit<ServiceActions<T>, 'clearAll' | 'hydrateAll' | 'afterFind' | '$reset'>
  >
}

/** What a Pinia setup store with no service returns. */
export type LocalStoreBody<T, Q = QueryOf<T>> = Refs<LocalState<T>> &
  Computeds<LocalGetters<T>> &
  LocalActions<T, Q>

/** What `useDataStore` returns. */
export type DataStoreBody<T, Q = QueryOf<T>> = Flat<
  Omit<LocalStoreBody<T, Q>, keyof ReactiveQueries<T>> & ReactiveQueries<T, Q>
>

/** What a Pinia setup store with a service returns. */
export type ServiceStoreBody<T, Q = QueryOf<T>, Data = never> = Refs<ServiceState<T>> &
  Computeds<ServiceGetters<T> & WithModel<T>> &
  ServiceActions<T, Q, Data>

/** A store with no service and no Pinia. */
export type LocalStore<T = InstanceMembers, Q = QueryOf<T>> = LocalState<T> &
  Readonly<LocalGetters<T>> &
  LocalActions<T, Q>

/** The members of a store with a service. */
export type ServiceStoreMembers<T, Q = QueryOf<T>, Data = never> = ServiceState<T> &
  Readonly<ServiceGetters<T>> &
  ServiceActions<T, Q, Data>

/** The Pinia store of a service. */
export type ServiceStore<T, State = unknown, Getters = unknown, Actions = unknown> = Store<
  string,
  Flat<ServiceState<T> & State>,
  Flat<Computeds<ServiceGetters<T>> & Getters>,
  Flat<Omit<ServiceActions<T>, keyof Actions> & Actions>
>
