import type { MemoryServiceOptions } from '@feathersjs/memory'
import {
  BaseModel,
  createPiniaClient,
  defineStore,
  useFeathersModel,
  useService,
  type StoreOptions,
} from 'feathers-pinia-kit'
import { createPinia, defineStore as definePiniaStore, disposePinia, setActivePinia } from 'pinia'
import { onTestFinished, vi } from 'vitest'
import { memoryApp } from '../support/memory-app.js'

export const tasks = [
  { id: 1, title: 'Plan', done: false, tags: ['x', 'y'], place: { city: 'Oslo' } },
  { id: 2, title: 'Build', done: true, tags: [], place: { city: 'Lima' } },
  { id: 3, title: 'Ship', done: false, tags: ['y'], place: { city: 'Pune' } },
]

/** An active Pinia that ends with the test. */
export function freshPinia() {
  const pinia = createPinia()
  setActivePinia(pinia)
  onTestFinished(() => {
    disposePinia(pinia)
    setActivePinia(undefined)
  })
  return pinia
}

/** Collects warnings in place of printing them, and gives the function that reads them. */
export function watchWarnings() {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  onTestFinished(() => warn.mockRestore())
  return () => warn.mock.calls.map(([message]) => message).join('\n')
}

export const idsOf = (rows: readonly any[]) => rows.map((row) => row.id)

export interface Given extends Omit<StoreOptions<any>, 'setupInstance'> {
  rows?: readonly object[]
  adapter?: MemoryServiceOptions
  /** The Model's conversions, which each set-up takes in its own way. */
  model?: (data: any) => any
}

type Options = Omit<Given, 'rows' | 'adapter'>

const makers: Record<string, (client: any, pinia: any, options: Options) => any> = {
  'the client'(client, pinia, { model, ...options }) {
    const api = createPiniaClient(client, { pinia, ...options, setupInstance: model } as any)
    return api.service('tasks').store
  },
  'an options store'(client, pinia, { model, ...options }) {
    class Task extends BaseModel {
      static setupInstance(data: object) {
        return model?.(data)
      }
    }
    return defineStore({ servicePath: 'tasks', clients: { api: client }, Model: Task, ...options })(pinia)
  },
  'a Model function'(client, pinia, { model, ...options }) {
    const service = client.service('tasks')
    const Task = useFeathersModel({ name: 'Task', service, ...options }, model)
    Task.setStore(definePiniaStore('tasks', () => useService({ service, ...options }))(pinia))
    return Task.store
  },
}

/** For `describe.each(setUps)('with $name', ({ open }) => …)`. Events apply at once unless told otherwise. */
export const setUps = Object.entries(makers).map(([name, make]) => {
  function open({ rows = tasks, adapter, ...options }: Given = {}) {
    const app = memoryApp({ tasks: rows }, { paginate: { default: 50 }, ...adapter })
    const pinia = freshPinia()
    const store: any = make(app.client, pinia, { debounceEventsTime: 0, ...options })
    /** The service as another user reaches it. */
    const other: any = app.server.service('tasks')
    return { ...app, pinia, store, other }
  }

  /** The same, with the server's rows fetched and the log of calls empty. */
  async function load(given?: Given) {
    const opened = open(given)
    await opened.store.find()
    opened.calls.length = 0
    return opened
  }

  return { name, open, load }
})
