import type { Raw } from 'vue'
import type { Params } from '../connection/params.js'
import type { CloneOptions } from '../drafts/clones.js'
import type { Untyped } from '../support/untyped-types.js'

/** What every instance has besides its data. None of it is enumerable. */
export interface InstanceMembers<T = Record<string, Untyped>> extends Raw<object> {
  /** Never changes, not even when a new record gains its id. Use it for `:key`. */
  readonly __key: string
  /** The temp id of a record that was made without an id. */
  readonly __tempId: string | undefined
  /** The name of the id field. */
  readonly __idField: string
  /** The name of its Model, or the path of its service. */
  readonly __modelName: string
  /** Its Model. */
  readonly __Model: Untyped
  /** Whether it has no id from the server yet. */
  readonly __isTemp: boolean
  /** Whether it is a clone. */
  readonly __isClone: boolean
  /** Marks every instance. */
  readonly __isStoreInstance: true
  /** Whether its store has a service. */
  readonly __isServiceInstance: boolean
  /** Stores it, or merges it into the stored record with its id, and returns the stored record. */
  addToStore(): this
  /** The same as `addToStore`. */
  createInStore(): this
  /** Takes it out of the store. The server is not told. */
  removeFromStore(): this
  /** A deep copy to edit. Without options there is one for each record, and cloning again resets it. */
  clone(data?: Partial<T>, options?: CloneOptions): this
  /** The record's shared clone, or `null`. */
  hasClone(): this | null
  /** The same as `hasClone`. */
  getClone(): this | null
  /** Writes a clone's changes to the stored record, without saving them, and returns that record. */
  commit(data?: Partial<T>): this
  /** Makes a clone equal to the stored record again, and returns the clone. */
  reset(data?: Partial<T>): this
}

/** What an instance has if its store has a service. */
export interface ServiceInstanceMembers<T = Record<string, Untyped>> extends InstanceMembers<T> {
  /** Whether any request for it is out. */
  readonly isPending: boolean
  /** Whether a create, a patch or an update for it is out. */
  readonly isSavePending: boolean
  /** Whether a create for it is out. */
  readonly isCreatePending: boolean
  /** Whether a patch for it is out. */
  readonly isPatchPending: boolean
  /** Whether an update for it is out. */
  readonly isUpdatePending: boolean
  /** Whether a remove for it is out. */
  readonly isRemovePending: boolean
  /** Creates it if it has no id, and otherwise patches what has changed. Resolves to the stored record. */
  save(params?: Params): Promise<this>
  /** Creates it on the server. */
  create(params?: Params): Promise<this>
  /** Sends what has changed, or `params.data`. A record with no id is created. */
  patch(params?: Params): Promise<this>
  /** Sends `data`. A record with no id is created, with the data merged in. */
  patch(data: Partial<T>, params: Params): Promise<this>
  /** Replaces the server's record with this one. */
  update(params?: Params): Promise<this>
  /** Removes it on the server. A record with no id only leaves the store. */
  remove(params?: Params): Promise<this>
}

/** A record of a store with no service. */
export type StoreInstance<T = Record<string, Untyped>> = T & InstanceMembers<T>

/** A record of a service. */
export type ServiceInstance<T = Record<string, Untyped>> = T & ServiceInstanceMembers<T>

/** What a Model function is given: a record that may still lack fields. */
export type ModelInstance<T = Record<string, Untyped>> = Partial<T> & Partial<InstanceMembers<T>>

/** What `setupInstance` is given besides the record. */
export interface SetupInstanceUtils<App = Untyped, Service = Untyped> {
  /** The client: the `api`, if it made this store, else the Feathers client. */
  app: App
  /** The service: that of the `api`, if it made this store, else the Feathers service. */
  service: Service
  /** The path of the service. */
  servicePath: string
}
