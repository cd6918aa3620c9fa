import type { Pinia } from 'pinia'
import { ENGINE } from '../engine/source.js'
import type { ReactiveParams, UseFindOptions, UseFindReturn } from '../lists/find-types.js'
import type { UseGetReturn } from '../lists/use-get.js'
import { useInstanceDefaults } from '../models/defaults.js'
import { defineInstanceMembers } from '../models/instance.js'
import type { ServiceInstanceMembers } from '../models/instance-types.js'
import type { QueryOf } from '../models/source-types.js'
import { contain, fail } from '../support/diagnostics.js'
import { cached, defineField } from '../support/objects.js'
import type { Id, Paginated } from '../support/types.js'
import type { Untyped } from '../support/untyped-types.js'
import { classFieldsOf, standInFor } from './class-fields.js'
import { aliasMethod, aliasStore } from './model-aliases.js'
import { piniaOf } from './pinia-internals.js'
import type { Body } from './store-body.js'
import type { DataOf, ReactiveId, ServiceStore, WriteData } from './store-types.js'

/** The class Models by client alias and name, once their stores have been used. */
export const modelsByAlias: Record<string, Record<string, Untyped>> = {}

/** What `instanceDefaults` and `setupInstance` are given besides the record. */
export interface ModelContext {
  /** The export `models`. */
  models: Record<string, Untyped>
  /** The store of the class. */
  store: Untyped
}

/** How each class finds its store. `defineStore` fills it in. */
export const storeFinders = new WeakMap<object, () => Body>()

type Listener = (data: never) => void
const listenersByModel = new WeakMap<object, Map<string, Set<Listener>>>()

const listenersOf = (Model: object, event: string) =>
  cached(
    cached(listenersByModel, Model, () => new Map<string, Set<Listener>>()),
    event,
    () => new Set<Listener>(),
  )

function storeOf(Model: object): Body {
  for (let ancestor = Model; ancestor; ancestor = Object.getPrototypeOf(ancestor)) {
    const find = storeFinders.get(ancestor)
    if (find) return find()
  }
  fail(
    `The Model ${(Model as { name: string }).name} has no store. Pass it to defineStore({ Model, servicePath }).`,
  )
}

/** The `this` of a static method: a subclass, whose instances are `T`. */
type Of<T> = abstract new (data: never) => T

/** A write to `null` or to a list gives a list. */
type Many<Target, List, One> = Target extends null | readonly unknown[] ? List : One

/** What a class tells of its store. */
const FACTS: Record<string, (store: Body) => unknown> = {
  idField: (store) => store.idField,
  tempIdField: (store) => store.tempIdField,
  servicePath: (store) => store.servicePath,
  pinia: piniaOf,
}

/** Makes the app's own actions static methods of a class, where it has no member of that name. */
export function aliasActions(Model: object, actions: object): void {
  for (const name of Object.keys(actions)) if (!(name in Model)) aliasMethod(Model, name, storeOf)
}

/** A class with the members of instances, and the store's methods as statics. */
function createRoot(): new () => ServiceInstanceMembers {
  class Root {}
  defineInstanceMembers(Root.prototype, true)
  for (const [name, read] of Object.entries(FACTS)) {
    Object.defineProperty(Root, name, {
      get() {
        return read(storeOf(this))
      },
      // A subclass may have a static field of that name.
      set(value) {
        defineField(this, name, value)
      },
    })
  }
  return aliasStore(Root, storeOf) as never
}

const Root = /* @__PURE__ */ createRoot()

/**
 * The base of class Models. The statics call the store that the class was given to.
 *
 * @example
 * class Task extends BaseModel {
 *   title = ''
 *   static instanceDefaults() { return { done: false } }
 * }
 * const useTasks = defineStore({ servicePath: 'tasks', Model: Task })
 */
export class BaseModel extends Root {
  /** Makes an instance that is not stored yet. The fields of a subclass fill only what the data lacks. */
  constructor(data: object = {}, _options?: unknown) {
    super()
    const Model = new.target
    const standIn = standInFor(Model)
    if (standIn) return standIn as never

    const store = storeOf(Model)
    const context = { models: modelsByAlias, store }
    const { intake } = store[ENGINE].local.records
    // Each store makes a subclass of its Model, for members that depend on its options, such as `tempIdField`.
    const isOfStore = Object.getPrototypeOf(intake.prototype) === Model.prototype
    const entry = intake.create(data, isOfStore ? intake.prototype : Model.prototype, [
      (record) => useInstanceDefaults(Model.instanceDefaults(record, context) ?? {}, record),
      (record) => Model.setupInstance(record, context),
      ...intake.setups,
    ])
    entry.classFields = new Set(classFieldsOf(Model))
    return entry.record as never
  }

  /** The values of the fields that a record lacks. */
  static instanceDefaults(_data?: object, _context?: ModelContext): object | void {}

  /** Converts each record and adds members to it. It also runs on later changes, so it must accept its own result. */
  static setupInstance(_data: object, _context?: ModelContext): object | void {}

  /** The store of this class. */
  static get store(): ServiceStore<BaseModel & Record<string, Untyped>> {
    return storeOf(this) as never
  }

  /** The store's `idField`. */
  declare static idField: string
  /** The store's `tempIdField`. */
  declare static tempIdField: string
  /** The store's `servicePath`. */
  declare static servicePath: string
  /** The Pinia of its store. */
  declare static pinia: Pinia

  /** The name under which `models` lists it, where minifying changes the name of the class. */
  static modelName?: string

  /** Listens to the events that the store applies, and to those given to `emit`. */
  static on<T>(this: Of<T>, event: string, listener: (data: T) => void): void {
    listenersOf(this, event).add(listener)
  }

  /** Listens to the next such event. */
  static once<T>(this: Of<T>, event: string, listener: (data: T) => void): void {
    const listeners = listenersOf(this, event)
    const once = Object.assign((data: T) => (listeners.delete(once), listener(data)), { listener })
    listeners.add(once)
  }

  /** Stops listening. */
  static off(event: string, listener: (data: never) => void): void {
    const listeners = listenersOf(this, event)
    for (const it of listeners)
      if (it === listener || (it as { listener?: unknown }).listener === listener) listeners.delete(it)
  }

  /** The same as `off`. */
  static removeListener(event: string, listener: (data: never) => void): void {
    this.off(event, listener)
  }

  /** Calls this class's listeners. Nothing goes to the server. */
  static emit(event: string, data?: unknown): void {
    for (const listener of [...listenersOf(this, event)]) contain(() => listener(data as never))
  }

  /** The store's `find`. */
  declare static find: <T>(this: Of<T>, params?: ReactiveParams<QueryOf<T>>) => Promise<Paginated<T>>
  /** The store's `findOne`. */
  declare static findOne: <T>(this: Of<T>, params?: ReactiveParams<QueryOf<T>>) => Promise<T | null>
  /** The store's `count`. */
  declare static count: (params?: ReactiveParams) => Promise<number>
  /** The store's `get`. */
  declare static get: <T>(this: Of<T>, id: Id, params?: ReactiveParams) => Promise<T>
  /** The store's `create`. */
  declare static create: {
    <T>(this: Of<T>, data: readonly NoInfer<DataOf<T>>[], params?: ReactiveParams): Promise<T[]>
    <T>(this: Of<T>, data: NoInfer<DataOf<T>>, params?: ReactiveParams): Promise<T>
  }
  /** The store's `update`. */
  declare static update: <T>(
    this: Of<T>,
    id: Id,
    data: NoInfer<WriteData<T>>,
    params?: ReactiveParams,
  ) => Promise<T>
  /** The store's `patch`. */
  declare static patch: <T, Target extends Id | null>(
    this: Of<T>,
    id: Target,
    data: NoInfer<WriteData<T>>,
    params?: ReactiveParams,
  ) => Promise<Many<Target, T[], T>>
  /** The store's `remove`. */
  declare static remove: <T, Target extends Id | null>(
    this: Of<T>,
    id: Target,
    params?: ReactiveParams,
  ) => Promise<Many<Target, T[], T>>
  /** The store's `findInStore`. */
  declare static findInStore: <T>(this: Of<T>, params?: ReactiveParams<QueryOf<T>>) => Paginated<T>
  /** The store's `findOneInStore`. */
  declare static findOneInStore: <T>(this: Of<T>, params?: ReactiveParams<QueryOf<T>>) => T | null
  /** The store's `countInStore`. */
  declare static countInStore: (params?: ReactiveParams) => number
  /** The store's `getFromStore`. */
  declare static getFromStore: <T>(this: Of<T>, id: ReactiveId, params?: ReactiveParams) => T | null
  /** The store's `addToStore`. */
  declare static addToStore: {
    <T>(this: Of<T>, data: readonly NoInfer<DataOf<T>>[]): T[]
    <T>(this: Of<T>, data: NoInfer<DataOf<T>>): T
  }
  /** The same as `addToStore`. */
  declare static createInStore: typeof BaseModel.addToStore
  /** The same as `addToStore`. */
  declare static addOrUpdate: typeof BaseModel.addToStore
  /** The store's `patchInStore`. */
  declare static patchInStore: <T, Target>(
    this: Of<T>,
    target: Target,
    data: NoInfer<DataOf<T>>,
    params?: ReactiveParams,
  ) => Many<Target, T[], T | null>
  /** The store's `removeFromStore`. */
  declare static removeFromStore: <T, Target>(
    this: Of<T>,
    target: Target,
    params?: ReactiveParams,
  ) => Many<Target, T[], T | null>
  /** The store's `useFind`. */
  declare static useFind: <T>(
    this: Of<T>,
    params?: ReactiveParams<QueryOf<T>>,
    options?: UseFindOptions,
  ) => UseFindReturn<T>
  /** The store's `useGet`. */
  declare static useGet: <T>(this: Of<T>, id: ReactiveId, params?: ReactiveParams) => UseGetReturn<T>
  /** The store's `useGetOnce`. */
  declare static useGetOnce: <T>(this: Of<T>, id: ReactiveId, params?: ReactiveParams) => UseGetReturn<T>
}
