import { feathers, type Application, type HookContext, type NextFunction } from '@feathersjs/feathers'
import socketio from '@feathersjs/socketio-client'
import { createPinia, defineStore, setActivePinia, type Pinia } from 'pinia'
import type { App } from 'vue'
import { components } from '../../components/plugin.js'
import { GREETING_PATH } from '../protocol/messages.js'
import { createPiniaClient } from '../stores/client.js'
import type { StoreOptions } from '../stores/options.js'
import { fail } from '../support/diagnostics.js'
import { isObject } from '../support/objects.js'
import { createCallLog } from './call-log.js'
import { createFailures } from './failures.js'
import { createSimulatedServer } from './server.js'
import { settle } from './settle.js'
import type { TableOptions } from './table.js'
import type { Tables, TestApi, TestApiOptions, TestClient } from './types.js'

/** As in a generated Feathers app. */
const DEFAULT_PAGINATE = { default: 10, max: 50 }

/** It needs Node. A name in a constant keeps bundlers from following it, so that the rest runs in a browser. */
const SERVER_ENTRY = 'feathers-pinia-kit/server'

/** A mixin's components give way to those that a test registers. `app.component` would warn of each. */
const componentsPlugin = { install: (app: App) => void app.mixin({ components }) }

function checkTables(tables: Tables) {
  const example = 'as in createTestApi({ tasks: [{ id: 1 }] })'
  if (!isObject(tables) || Array.isArray(tables))
    fail(`createTestApi takes rows by service path, ${example}.`)
  for (const [path, rows] of Object.entries(tables)) {
    if (!Array.isArray(rows) || !rows.every(isObject))
      fail(`The rows of "${path}" must be an array of objects, ${example}.`)
  }
}

/** The stores do their work in their actions, so with stubs nothing would ever load. */
function refuseStubs(pinia: Pinia) {
  const probe = defineStore('feathers-pinia-kit:probe', { actions: { run: () => true } })(pinia)
  const isStubbed = !probe.run()
  probe.$dispose()
  delete pinia.state.value[probe.$id]
  if (isStubbed) {
    fail(
      'createTestApi was given a Pinia that stubs actions. Pass stubActions: false to createTestingPinia, or ' +
        'leave out the pinia option and mount with plugins: [api, createTestingPinia()].',
    )
  }
}

function idFieldOf(rows: readonly object[]): string | undefined {
  return ['id', '_id'].find((field) => rows.some((row) => field in row))
}

function tableOptions(tables: Tables, options: TestApiOptions, path: string): TableOptions {
  const own: StoreOptions = options.services?.[path] ?? {}
  const shown = idFieldOf(tables[path]) ?? idFieldOf(Object.values(tables).flat())
  return {
    idField: own.idField ?? options.idField ?? shown ?? 'id',
    paginate: options.paginate ?? DEFAULT_PAGINATE,
    operators: [...(options.whitelist ?? []), ...(own.whitelist ?? [])],
  }
}

async function addSafeWrites(server: Application) {
  const { safeWrites } = await import(/* @vite-ignore */ SERVER_ENTRY)
  // The test may have added it, with options of its own.
  if (!(GREETING_PATH in server.services)) server.configure(safeWrites())
}

/** The calls that a test makes on the server itself, while they run. */
function trackOwnCalls(server: Application) {
  const running = new Set<HookContext>()
  async function track(context: HookContext, next: NextFunction) {
    if (!context.params.provider) running.add(context)
    try {
      await next()
    } finally {
      running.delete(context)
    }
  }
  server.hooks({ around: { all: [track] } })
  return running
}

/**
 * A client for tests, joined by a simulated socket to a real Feathers app that holds a copy of `tables`.
 *
 * @example
 * const { plugins, settle } = createTestApi({ tasks: [{ id: 1, title: 'Plan' }] })
 * const wrapper = mount(TaskList, { global: { plugins } })
 * await settle()
 */
export function createTestApi<T extends Tables = Tables>(tables?: T, options?: TestApiOptions<T>): TestApi<T>
export function createTestApi(tables: Tables = {}, options: TestApiOptions = {}): TestApi {
  checkTables(tables)
  const { pinia = createPinia(), paginate, setupClient, ...config } = options
  setActivePinia(pinia)
  if (options.pinia) refuseStubs(pinia)

  const { app: server, openSocket } = createSimulatedServer(tables, (path) =>
    tableOptions(tables, options, path),
  )
  const ownCalls = trackOwnCalls(server)
  const failNext = createFailures(server)
  const hasSafeWrites = [config, ...Object.values(config.services ?? {})].some((it) => it?.safeWrites)
  const started = hasSafeWrites ? addSafeWrites(server) : undefined

  const log = createCallLog()
  const socket = openSocket({ onCall: log.add, started })
  socket.on('disconnect', () => log.unanswered.clear())
  const client: Application = feathers().configure(socketio(socket as never))
  setupClient?.(client)
  const api = createPiniaClient(client as TestClient<Tables>, { ...config, pinia })

  const busy = () => [
    ...(socket.connected ? [...log.unanswered] : []).map(({ method, service }) => `${method} ${service}`),
    ...[...ownCalls].map(({ method, path }) => `${method} ${path}`),
  ]

  return {
    api,
    pinia,
    plugins: [pinia, api, componentsPlugin],
    server,
    calls: log.calls,
    failNext,
    setOnline: (isOnline) => (isOnline ? socket.connect() : socket.disconnect()),
    async settle() {
      await started
      await settle(busy)
    },
  }
}
