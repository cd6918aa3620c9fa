import {
  BaseModel,
  createPiniaClient,
  defineStore,
  useFeathersModel,
  useForm,
  type UseFormOptions,
} from 'feathers-pinia-kit'
import { createPinia, setActivePinia } from 'pinia'
import { onTestFinished, vi } from 'vitest'
import { effectScope, reactive, type MaybeRefOrGetter } from 'vue'
import { memoryApp } from '../support/memory-app.js'
import { settle } from '../support/settle.js'

export const plan = {
  id: 1,
  title: 'Plan',
  done: false,
  tags: ['x', 'y'],
  place: { city: 'Oslo', zip: '01' },
}
export const shop = { id: 2, title: 'Shop', done: false }

/** A record's data alone, as the server would get it. */
export const dataOf = (record: unknown) => JSON.parse(JSON.stringify(record))

/** A client on a server with two tasks, both loaded. Events apply as they arrive. */
export async function setUp(options: object = {}) {
  const app = memoryApp({ tasks: [plan, shop], users: [{ id: 1, name: 'Ada' }] })
  const pinia = setActivePinia(createPinia())
  const api: any = createPiniaClient(app.client, { pinia, idField: 'id', debounceEventsTime: 0, ...options })
  onTestFinished(() => api.dispose())
  const tasks = api.service('tasks')
  const [task, other] = [await tasks.get(1), await tasks.get(2)]
  app.calls.length = 0
  const onServer = app.server.service('tasks')

  return {
    ...app,
    ...{ pinia, api, tasks, task, other, onServer },
    /** The method and data of each write so far. */
    writes: () =>
      app.callsTo(({ method }) => !/find|get/.test(method)).map(({ method, data }) => [method, data]),
    /** Patches the first task as someone else, and waits for the event. */
    async editRemotely(data: object, id = 1) {
      await onServer.patch(id, data)
      await settle()
    },
    async removeRemotely(id = 1) {
      await onServer.remove(id)
      await settle()
    },
    /** Has the server trim each title that it is sent. */
    trimTitles() {
      const trim = ({ data }: any) => void (data.title &&= data.title.trim())
      onServer.hooks({ before: { create: [trim], patch: [trim] } })
    },
  }
}

/** Runs a composable in a scope of its own, which `stop` or the end of the test ends. */
export function inScope<T>(run: () => T): [T, () => void] {
  const scope = effectScope()
  onTestFinished(() => scope.stop())
  return [scope.run(run)!, () => scope.stop()]
}

/** A form with its refs read, as a slot has it. */
export function openForm(item: MaybeRefOrGetter<any>, options?: UseFormOptions<any>): any {
  const [form, unmount] = inScope(() => useForm(item, options))
  return reactive({ ...form, unmount })
}

export function useFakeTime() {
  vi.useFakeTimers()
  onTestFinished(() => void vi.useRealTimers())
  return async (milliseconds: number) => {
    await settle()
    await vi.advanceTimersByTimeAsync(milliseconds)
    await settle()
  }
}

/** For each set-up, a way to build and to fetch the tasks of a Feathers client. */
export const setUps: { name: string; connect(client: any): { build(data: object): any; source: any } }[] = [
  {
    name: 'the client',
    connect(client) {
      const source: any = createPiniaClient(client, { pinia: createPinia(), idField: 'id' }).service('tasks')
      return { source, build: (data) => source.new(data) }
    },
  },
  {
    name: 'a class Model',
    connect(client) {
      class Task extends BaseModel {}
      const useTasks = defineStore({ servicePath: 'tasks', Model: Task, clients: { api: client } })
      return { source: useTasks(setActivePinia(createPinia())), build: (data) => new Task(data) }
    },
  },
  {
    name: 'a Model function',
    connect(client) {
      const service = client.service('tasks')
      const source: any = useFeathersModel({ name: 'Task', idField: 'id', service }, (data: any) => data)
      return { source, build: source }
    },
  },
]
