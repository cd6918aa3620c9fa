import type { MemoryServiceOptions } from '@feathersjs/memory'
import { createPiniaClient } from 'feathers-pinia-kit'
import { createPinia } from 'pinia'
import { onTestFinished, vi } from 'vitest'
import { effectScope } from 'vue'
import { memoryApp } from '../support/memory-app.js'
import { settle } from '../support/settle.js'

/** Stores for a Feathers client, which end with the test. */
export function storesFor(client: any, options: object = {}) {
  const api: any = createPiniaClient(client, { pinia: createPinia(), idField: 'id', ...options })
  const scope = effectScope()
  onTestFinished(() => {
    scope.stop()
    api.dispose()
  })

  const inScope = <T>(run: () => T) => scope.run(run)!
  const livePage = (query: object = {}, path = 'tasks') =>
    inScope(() => api.service(path).useFind({ query }, { paginateOn: 'server' }))
  return { api, tasks: api.service('tasks'), inScope, livePage }
}

export function useFakeClock() {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] })
  onTestFinished(() => void vi.useRealTimers())
}

/** Lets time pass on the fake clock, and all that is under way before and after it finish. */
export async function pass(ms: number) {
  await settle()
  await vi.advanceTimersByTimeAsync(ms)
  await settle()
}

export const twoTasks = [
  { id: 1, title: 'Plan', done: false },
  { id: 2, title: 'Build', done: false },
]

/** An in-process server and one client whose store holds its tasks, on a fake clock. */
export async function loadedTasks(
  options: object = {},
  rows: object[] = twoTasks,
  adapter: MemoryServiceOptions = { paginate: { default: 10, max: 100 } },
) {
  useFakeClock()
  const app = memoryApp({ tasks: rows }, adapter)
  const stores = storesFor(app.client, options)
  await stores.tasks.find()
  app.calls.length = 0
  return {
    ...app,
    ...stores,
    /** The server's own service, on which someone else writes. */
    others: app.server.service('tasks') as any,
    stored: (id: unknown) => stores.tasks.store.getFromStore(id),
  }
}

export const titlesOf = (list: { data: { title: string }[] }) => list.data.map(({ title }) => title)
