import { VIA, type CallParams } from '../connection/params.js'
import { draftOf, entryBehind } from '../drafts/draft.js'
import { withService, type Engine } from '../engine/engine.js'
import { entryOf, type Entry, type EntryOwner } from '../records/entry.js'
import { lifelongKeyOf } from '../records/entry-table.js'
import { unsavedOf } from '../records/layers.js'
import type { Method } from '../records/pending.js'
import { fail, noop } from '../support/diagnostics.js'
import { defineValues } from '../support/members.js'
import { defineField, hasOwn, isEmpty } from '../support/objects.js'
import { unlessEvent, unwrap } from '../support/reactivity.js'
import type { AnyData } from '../support/types.js'

const engines = new WeakMap<EntryOwner, Engine>()

/** The engine of an instance or a clone. */
export const engineOfInstance = (value: unknown): Engine | undefined =>
  engines.get(entryOf(value)?.owner as EntryOwner)

export function requireEngine(instance: unknown): Engine {
  return (
    engineOfInstance(instance) ??
    fail(
      'This is a plain object, not an instance. Take the record from a store, or make one with service.new(data).',
    )
  )
}

/** The record that an instance or a clone stands for. It reads the id, so that a computed runs again when one is given. */
function originOf(instance: AnyData): Entry {
  const entry = draftOf(instance)?.track().origin ?? entryOf(instance)!
  void instance[entry.owner.idField]
  return entry
}

function paramsFor(instance: AnyData, given: unknown): CallParams {
  const path = requireEngine(instance).options.instanceServicePath
  return { ...unwrap<CallParams>(unlessEvent(given)), ...(path && { [VIA]: path }) }
}

const hostOf = (instance: AnyData) => withService(requireEngine(instance)).host

function idOf(instance: AnyData): unknown {
  const origin = originOf(instance)
  return origin.id ?? origin.storeKey
}

/** Saves through the store's actions, so it works on a record whose data hides the method. */
export async function saveInstance(
  instance: AnyData,
  params?: unknown,
  method: 'patch' | 'update' = 'patch',
) {
  const sent = paramsFor(instance, params)
  return needsCreate(instance)
    ? hostOf(instance).create(instance, sent)
    : hostOf(instance)[method](idOf(instance), instance, sent)
}

/** A patch adds to a record, so a new one is created with all that it holds. */
export function patchInstance(instance: AnyData, changes: unknown, params?: unknown) {
  const data = needsCreate(instance) ? { ...instance, ...unwrap<AnyData>(changes) } : changes
  return saveInstance(instance, { ...unwrap<AnyData>(params), data })
}

export async function removeInstance(instance: AnyData, params?: unknown) {
  const origin = originOf(instance)
  const canRemoveById = !origin.isTemp && origin.life !== 'expired'
  return hostOf(instance).remove(canRemoveById ? origin.id : origin.record, paramsFor(instance, params))
}

const needsCreate = (instance: AnyData) => originOf(instance).isTemp && !isPending(instance, ['create'])

function isPending(instance: AnyData, methods: Method[]): boolean {
  const { pending } = requireEngine(instance).local
  const origin = originOf(instance)
  return [origin.storeKey, lifelongKeyOf(origin)].some((key) => pending.has(key, methods))
}

const SAVE_PARAM = /^(data|query|diff|with|eager|route|skipStore|skipQueryCheck)$/
const FEATHERS_PARAM = /^(headers|connection|authentication|provider)$/

/** Whether the only argument of `patch` is its data rather than its params. */
function isPatchData(instance: AnyData, argument: unknown): boolean {
  const keys = Object.keys(unlessEvent(argument) ?? {})
  if (!keys.length || keys.some((key) => SAVE_PARAM.test(key))) return false
  if (keys.some((key) => hasOwn(instance, key))) return true
  if (draftOf(instance) || keys.some((key) => FEATHERS_PARAM.test(key))) return false
  // Unknown keys are params if the record has unsaved edits to send. Otherwise they are new fields.
  const entry = entryOf(instance)!
  return entry.isTemp || isEmpty(unsavedOf(entry))
}

type Members<T> = Record<string, (this: AnyData, ...args: never[]) => T>

function tempIdOf(this: AnyData) {
  const origin = originOf(this)
  return origin.isTemp ? origin.storeKey : origin.tempId
}

const RESERVED_FLAGS: Members<unknown> = {
  __key() {
    return lifelongKeyOf(entryBehind(this)!)
  },
  __tempId: tempIdOf,
  __isTemp() {
    return originOf(this).isTemp
  },
  __isClone() {
    return !!draftOf(this)
  },
  __isStoreInstance: () => true,
  __isServiceInstance() {
    return !!requireEngine(this).remote
  },
}

const LOCAL_FLAGS: Members<unknown> = {
  __idField() {
    return entryOf(this)?.owner.idField
  },
  __modelName() {
    return requireEngine(this).modelName
  },
  __Model() {
    const { Model, host } = requireEngine(this)
    return Model.value ?? (host as { Model?: object }).Model
  },
}

function addToStore(this: AnyData) {
  return requireEngine(this).host.addToStore(this)
}

function sharedClone(this: AnyData) {
  return requireEngine(this).local.clones.shared.get(originOf(this).storeKey)?.record ?? null
}

const LOCAL_METHODS: Members<unknown> = {
  addToStore,
  createInStore: addToStore,
  removeFromStore() {
    return requireEngine(this).host.removeFromStore(this) ?? this
  },
  clone(data: AnyData, options: AnyData) {
    return requireEngine(this).host.clone(this, unlessEvent(data), options)
  },
  hasClone: sharedClone,
  getClone: sharedClone,
  commit(data: AnyData) {
    return requireEngine(this).host.commit(this, unlessEvent(data))
  },
  reset(data: AnyData) {
    return requireEngine(this).host.reset(this, unlessEvent(data))
  },
}

const flagFor = (...methods: Method[]) =>
  function (this: AnyData) {
    return isPending(this, methods)
  }

const SERVICE_METHODS: Members<Promise<unknown>> = {
  save(params: unknown) {
    return saveInstance(this, params)
  },
  async create(params: unknown) {
    return hostOf(this).create(this, paramsFor(this, params))
  },
  patch(first: unknown, second: unknown) {
    if (second !== undefined || isPatchData(this, first)) return patchInstance(this, first, second)
    const { data } = paramsFor(this, first)
    return data ? patchInstance(this, data, first) : saveInstance(this, first)
  },
  update(params: unknown) {
    return saveInstance(this, params, 'update')
  },
  remove(params: unknown) {
    return removeInstance(this, params)
  },
}

function defineFlags(prototype: object, flags: Members<unknown>, isReserved: boolean) {
  for (const [name, get] of Object.entries(flags)) {
    function keepAsData(this: AnyData, value: unknown) {
      defineField(this, name, value)
    }
    Object.defineProperty(prototype, name, {
      configurable: true,
      // Devtools and test runners read getters off the prototype itself.
      get() {
        return entryOf(this) && get.call(this)
      },
      set: isReserved ? noop : keepAsData,
    })
  }
}

/** Gives a prototype the methods and flags of instances. They are shared, so a record costs only its data. */
export function defineInstanceMembers<T extends object>(prototype: T, hasService: boolean): T {
  defineFlags(prototype, RESERVED_FLAGS, true)
  defineFlags(defineValues(prototype, LOCAL_METHODS), LOCAL_FLAGS, false)
  if (!hasService) return prototype
  const pendingFlags = {
    isPending: flagFor('get', 'create', 'update', 'patch', 'remove'),
    isSavePending: flagFor('create', 'update', 'patch'),
    isCreatePending: flagFor('create'),
    isPatchPending: flagFor('patch'),
    isUpdatePending: flagFor('update'),
    isRemovePending: flagFor('remove'),
  }
  defineFlags(defineValues(prototype, SERVICE_METHODS), pendingFlags, false)
  return prototype
}

/** Makes an engine's records instances of a prototype, by default one of its own. */
export function useInstances(engine: Engine, prototype = defineInstanceMembers({}, !!engine.remote)): void {
  const { records } = engine.local
  const { tempIdField } = engine.options
  if (tempIdField) defineFlags(prototype, { [tempIdField]: tempIdOf }, true)
  records.intake.prototype = prototype
  engines.set(records, engine)
}
