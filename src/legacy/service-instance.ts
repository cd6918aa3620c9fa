/** Lets the records of a Model with no service save to one. The store follows these calls, and not the service's events. */
import type { Params } from '../connection/params.js'
import { entryBehind } from '../drafts/draft.js'
import type { ServiceInstanceMembers } from '../models/instance-types.js'
import { requireEngine } from '../models/instance.js'
import { defineGetters, defineValues } from '../support/members.js'
import type { AnyData } from '../support/types.js'

type Method = 'create' | 'patch' | 'remove'
type Service = Record<Method, (...args: unknown[]) => Promise<AnyData>>

/** A record and its clones have one key, and so the same flags. */
const keyOf = (instance: AnyData) => instance.__key as string

function counted(instance: AnyData, method: Method, request: Promise<AnyData>) {
  return request.finally(requireEngine(instance).local.pending.start(method, keyOf(instance)))
}

const flagFor = (...methods: Method[]) =>
  function (this: AnyData) {
    return requireEngine(this).local.pending.has(keyOf(this), methods)
  }

function methodsFor(service: Service) {
  async function create(this: AnyData, params?: Params) {
    const { host, local } = requireEngine(this)
    const { idField } = local.records
    const record = host.addToStore(this) as AnyData
    const row = await counted(record, 'create', service.create({ ...record }, params))
    record[idField] = row[idField]
    host.addToStore(record)
    return host.patchInStore(record, row)
  }

  async function patch(this: AnyData, params?: Params) {
    if (this.__isTemp) return create.call(this, params)
    const { host, local } = requireEngine(this)
    const record = host.addToStore(this) as AnyData
    const request = service.patch(record[local.records.idField], params?.data ?? { ...record }, params)
    return host.patchInStore(record, await counted(record, 'patch', request))
  }

  async function remove(this: AnyData, params?: Params) {
    const { host, local } = requireEngine(this)
    const origin = entryBehind(this)!
    if (!origin.isTemp) await counted(this, 'remove', service.remove(this[local.records.idField], params))
    host.removeFromStore(origin.record)
    return origin.record
  }

  return { create, patch, save: patch, remove }
}

/**
 * Adds `save`, `create`, `patch`, `remove` and their flags to a record of `useBaseModel`. A record whose store has a
 * service has them already.
 *
 * @example
 * const Task = useBaseModel({ name: 'Task' }, (data) => useFeathersInstance({ service }, data))
 */
export function useFeathersInstance<T extends object>(
  { service }: { service: object },
  data: T,
): T & Omit<ServiceInstanceMembers<T>, 'update' | 'isUpdatePending'> {
  if (!requireEngine(data).remote) {
    defineValues(data, methodsFor(service as Service))
    defineGetters(data, {
      isPending: flagFor('create', 'patch', 'remove'),
      isSavePending: flagFor('create', 'patch'),
      isCreatePending: flagFor('create'),
      isPatchPending: flagFor('patch'),
      isRemovePending: flagFor('remove'),
    })
  }
  return data as T & ServiceInstanceMembers<T>
}

/** `useFeathersInstance`, with the name and the order of arguments that feathers-pinia 4 gave it. */
export const useServiceInstance = <T extends object>(data: T, options: { service: object }) =>
  useFeathersInstance(options, data)
