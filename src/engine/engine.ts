/** The engine behind a store: its records, and for a service all that keeps them in step. Every set-up runs on it. */
import { markRaw, reactive, shallowRef, type ShallowRef } from 'vue'
import { SEND, type CallParams } from '../connection/params.js'
import type { CloneOptions } from '../drafts/clones.js'
import { createLocalStore, type LocalStore } from '../local/local-store.js'
import { checkCall, checkFound, checkWrite } from '../mistakes/calls.js'
import { refuseHarmfulWrite } from '../mistakes/refusals.js'
import type { OpenPage } from '../pages/open-pages.js'
import { entryOf } from '../records/entry.js'
import type { RecordOptions } from '../records/records.js'
import { fail } from '../support/diagnostics.js'
import { unwrap } from '../support/reactivity.js'
import type { AnyData } from '../support/types.js'
import { unrefReal } from '../support/vue-flags.js'
import { untracked } from '../support/vue-internals.js'
import type { SyncOptions } from '../sync/options.js'
import { takeInAsOf } from '../sync/ordering/clock.js'
import { rowsOf } from '../sync/reads/find-answer.js'
import { createSeam, type Seam } from '../sync/seam.js'
import type { WriteMethod } from '../sync/writes/writes.js'
import type { Endpoint } from './endpoint.js'
import { createRemote, type Remote } from './remote.js'

export type EngineOptions = RecordOptions & SyncOptions

/** A store's actions that need no server. */
export interface LocalActions {
  addToStore(data: unknown): unknown
  removeFromStore(target?: unknown, params?: unknown): unknown
  patchInStore(target: unknown, data?: unknown, params?: unknown): unknown
  clone(item: unknown, data?: AnyData, options?: CloneOptions): AnyData
  commit(item: unknown, data?: AnyData): AnyData
  reset(item: unknown, data?: AnyData): AnyData
  clearAll(): void
}

/** A store's actions that call the service. */
export interface RemoteActions {
  find(params?: unknown): Promise<unknown>
  count(params?: unknown): Promise<unknown>
  get(id: unknown, params?: unknown): Promise<unknown>
  create(data: unknown, params?: unknown): Promise<unknown>
  update(id: unknown, data: unknown, params?: unknown): Promise<unknown>
  patch(id: unknown, data: unknown, params?: unknown): Promise<unknown>
  remove(id: unknown, params?: unknown): Promise<unknown>
  afterFind(response: unknown): unknown
}

/** A relation made by `associateFind` or `associateGet`. */
export interface Association {
  /** Its name on the instance. */
  name: string
  /** Whether it leads to a list or to one record. */
  type: 'find' | 'get'
  /** The source that it leads to. Not enumerable, so that the state stays JSON. */
  Model: unknown
}

export interface Engine {
  options: EngineOptions
  local: LocalStore
  seam: Seam
  /** Absent where there is no service. */
  remote?: Remote
  openPage?: OpenPage
  /** The built-in actions. */
  actions: LocalActions & Partial<RemoteActions>
  /** The store. Instances and lists call its actions, so that an app's overrides and `$onAction` see them. */
  host: LocalActions & Partial<RemoteActions>
  /** What the store's `Model` gives, where a Model function has been connected to it. */
  Model: ShallowRef<object | undefined>
  /** The `__modelName` of its instances. */
  modelName: string
  /** The relations that its instances define, by their name on the instance. */
  associations: Record<string, Association>
  /** Finds a sibling service by its path. */
  resolvePath?(path: string): unknown
}

export type ServiceEngine = Engine & {
  remote: Remote
  openPage: OpenPage
  host: RemoteActions
  actions: RemoteActions
}

export function createLocalEngine(options: EngineOptions): Engine {
  const local = createLocalStore(options)
  const { clone, commit } = local.clones
  // A plain row comes from storage or a server render, so the rows that it embeds count as older than any answer.
  local.records.aroundHydrate = (build) => takeInAsOf(Number.MIN_VALUE, build)
  const actions: LocalActions = {
    addToStore: (data) => local.addToStore(unrefReal(data), engine.remote?.addRow),
    removeFromStore: local.removeFromStore,
    patchInStore: local.patchInStore,
    clone,
    commit(item, data) {
      const record = commit(item, data)
      // With no service, that is all there is to saving.
      if (!engine.remote) entryOf(record)!.noteKept()
      return record
    },
    reset: (item, data) => clone(item, data),
    clearAll: () => (engine.remote ?? local).clear(),
  }
  const engine: Engine = markRaw({
    options,
    local,
    seam: createSeam(),
    actions,
    host: actions,
    Model: shallowRef(),
    modelName: '',
    associations: reactive({}),
  })
  return engine
}

export function createServiceEngine(options: EngineOptions, locate: () => Endpoint): ServiceEngine {
  const engine = createLocalEngine(options) as ServiceEngine
  const { records } = engine.local
  const { remote, openPage, reads, write } = createRemote({
    engine,
    local: engine.local,
    options,
    seam: engine.seam,
    locate,
    finder: {
      find: async (params) => engine.host.find(params),
      count: async (params) => engine.host.count(params),
    },
  })

  /** Reads the params' refs now, as dependencies of the caller. Nothing that follows is one. */
  async function run<T>(source: unknown, call: (params: CallParams) => Promise<T>) {
    const params = unwrap<CallParams | null>(source) ?? {}
    if (process.env.NODE_ENV !== 'production') checkCall(records, params)
    return untracked(() => call(params))
  }

  function withDefaultLimit(params: CallParams): CallParams {
    const { defaultLimit: $limit } = options
    // A call made directly on the Feathers service is left as it is.
    if ($limit == null || params.query?.$limit != null || params.paginate === false || params[SEND])
      return params
    return { ...params, query: { ...params.query, $limit } }
  }

  const runWrite = (method: WriteMethod, id: unknown, data: unknown, source: unknown) =>
    run(source, (params) => {
      const call = { method, id: unwrap(id), data: unwrap(data), params }
      refuseHarmfulWrite(records, call)
      if (process.env.NODE_ENV !== 'production') checkWrite(records, call)
      return write(method, call.id, call.data, reads.withSelectedId(params))
    })

  const actions: RemoteActions = {
    async find(source) {
      let asked: CallParams = {}
      const response = await run(source, (params) => reads.find((asked = withDefaultLimit(params))))
      if (process.env.NODE_ENV !== 'production')
        checkFound(records, remote.peek()?.path, asked, rowsOf(response))
      await engine.host.afterFind?.(response)
      return response
    },
    count: (source) => run(source, reads.count),
    get: (id, source) => run(source, (params) => reads.get(unwrap(id), params)),
    create: (data, params) => runWrite('create', undefined, data, params),
    update: (id, data, params) => runWrite('update', id, data, params),
    patch: (id, data, params) => runWrite('patch', id, data, params),
    remove: (id, params) => runWrite('remove', id, undefined, params),
    afterFind() {},
  }
  Object.assign(engine.actions, actions)
  engine.remote = remote
  engine.openPage = openPage
  return engine
}

/** The engine, for something that needs a server. */
export function withService(engine: Engine): ServiceEngine {
  if (!engine.remote)
    fail('This store has no service. Make its Model with useFeathersModel, or query it locally.')
  return engine as ServiceEngine
}
