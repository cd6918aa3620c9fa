import { computed, customRef, reactive, type Ref } from 'vue'
import type { CallParams } from '../connection/params.js'
import type { Engine, ServiceEngine } from '../engine/engine.js'
import { ENGINE, type Bound } from '../engine/source.js'
import type { UseFindOptions } from '../lists/find-types.js'
import { createFind } from '../lists/use-find.js'
import { createGet } from '../lists/use-get.js'
import { noteNewRecord } from '../mistakes/forms.js'
import type { Entry } from '../records/entry.js'
import { SERVICE, type Method } from '../records/pending.js'
import { mapValues, pick } from '../support/objects.js'
import { unwrap } from '../support/reactivity.js'
import type { AnyData } from '../support/types.js'
import { unrefReal } from '../support/vue-flags.js'
import { rowsOf } from '../sync/reads/find-answer.js'
import { aliasStore, createModelFunction } from './model-aliases.js'
import { cloneTable, inOrder, recordTable } from './record-table.js'

/** The members of a store, as a Pinia setup store returns them. */
export type Body = AnyData & Bound

/** Read-only state: hydration and `$patch` cannot change it. */
const readOnlyState = <T>(get: () => T): Ref<T> => customRef(() => ({ get, set() {} }))

/** Keeps its default when Pinia hydrates it with `undefined`, as it does for a key that the given state lacks. */
export const keepingDefault = <T>(state: Ref<T>, isHydrating = () => true): Ref<T> =>
  customRef(() => ({
    get: () => state.value,
    set(value) {
      if (value !== undefined || !isHydrating()) state.value = value
    },
  }))

function firstOnly(source: unknown): CallParams {
  const params = unwrap<CallParams | null>(source)
  return { ...params, query: { ...params?.query, $limit: 1 } }
}

/** The reads that take arguments. */
export function queriesOf(engine: Engine) {
  const { findInStore, countInStore, getFromStore, records } = engine.local
  const source = () => ({ [ENGINE]: engine })
  return {
    findInStore,
    countInStore,
    getFromStore,
    new: (data: unknown = {}) => {
      const { record } = records.intake.build(unrefReal(data))
      if (process.env.NODE_ENV !== 'production') noteNewRecord(record)
      return record
    },
    findOneInStore: (params?: unknown) => findInStore(firstOnly(params)).data[0] ?? null,
    useFind: (params?: unknown, options?: UseFindOptions) => createFind(source, params, options),
    useGet: (id: unknown, params?: unknown) => createGet(source, id, params, { fetches: false }),
    useGetOnce: (id: unknown, params?: unknown) =>
      createGet(source, id, params, { fetches: true, once: true }),
  }
}

function listsOf(name: string, entries: Map<string, Entry>) {
  return {
    [`${name}s`]: computed(() => inOrder(entries).map(([, entry]) => entry.record)),
    [`${name}Ids`]: computed(() => inOrder(entries).map(([key]) => key)),
  }
}

export function localBody(engine: Engine): Body {
  const { options, actions, local } = engine
  const { records, clones } = local
  const { tempIdField = '__tempId', whitelist = [], paramsForServer = [] } = options
  const clonesById = cloneTable(clones.shared)
  const facts = { tempIdField, whitelist, paramsForServer, clonesById }
  // Each name has a function of its own, so that an override of one can call another.
  const addToStore = (data: unknown) => actions.addToStore(data)

  return {
    [ENGINE]: engine,
    idField: readOnlyState(() => records.idField),
    itemsById: recordTable(records, false, options.ssr),
    tempsById: recordTable(records, true, options.ssr),
    ...mapValues({ ...facts, associations: engine.associations }, (value) => readOnlyState(() => value)),
    ...listsOf('item', records.items),
    ...listsOf('temp', records.temps),
    ...listsOf('clone', clones.shared),
    isSsr: computed(() => !!options.ssr),
    defaultLimit: computed(() => options.defaultLimit),
    ...queriesOf(engine),
    ...actions,
    createInStore: addToStore,
    addOrUpdate: addToStore,
    hydrateAll() {
      for (const table of [records.rawItems, records.rawTemps])
        for (const entry of [...table.values()]) records.hydrate(entry)
    },
  }
}

/** Where a store's requests go. An options store can change both. */
export interface Address {
  clientAlias: Ref<string>
  servicePath: Ref<string>
}

const EVENT_METHODS = { created: 'create', updated: 'update', patched: 'patch', removed: 'remove' } as const

export function serviceBody(engine: ServiceEngine, address: Address): Body {
  const { remote } = engine
  const { pending } = engine.local
  const locksFor = (method: Method) =>
    mapValues(
      pick(pending.byId, (key, flags) => key !== 'Model' && (flags as AnyData)[method]),
      () => true,
    )
  const locks = computed(() => mapValues(EVENT_METHODS, locksFor))
  const flags = ['Find', 'Count', 'Get', 'Create', 'Update', 'Patch', 'Remove'].map((name) => [
    `is${name}Pending`,
    computed(() => pending.has(SERVICE, [name.toLowerCase() as Method])),
  ])

  const store = () => reactive('$id' in engine.host ? engine.host : body) as unknown as Body
  const plainModel = computed(() => aliasStore(createModelFunction(store), store))

  const body: Body = {
    ...localBody(engine),
    clientAlias: keepingDefault(address.clientAlias),
    servicePath: keepingDefault(address.servicePath),
    pagination: keepingDefault(remote.pagination.state),
    ssrGets: keepingDefault(remote.ssrGets),
    clearOnLogout: readOnlyState(() => engine.options.clearOnLogout !== false),
    pendingById: readOnlyState(() => pending.byId),
    eventLocksById: readOnlyState(() => locks.value),
    ...Object.fromEntries(flags),
    service: computed(() => remote.serviceAt()),
    Model: computed(() => engine.Model.value ?? plainModel.value),
    findOne: async (params?: unknown) => rowsOf(await engine.host.find(firstOnly(params)))?.[0] ?? null,
  }
  return body
}
