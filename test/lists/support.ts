import type { MemoryServiceOptions } from '@feathersjs/memory'
import { mount } from '@vue/test-utils'
import {
  createPiniaClient,
  FeathersCount,
  FeathersFind,
  FeathersGet,
  FeathersPagination,
} from 'feathers-pinia-kit'
import { createPinia } from 'pinia'
import { afterEach, beforeEach, onTestFinished, vi } from 'vitest'
import { effectScope } from 'vue'
import { memoryApp } from '../support/memory-app.js'
import { settle } from '../support/settle.js'

export const range = (from: number, to: number) => Array.from({ length: to - from + 1 }, (_, at) => from + at)

/** Tasks 1 to `count`, ranked 10, 20, 30 and so on. */
export const tasksUpTo = (count: number) =>
  range(1, count).map((id) => ({ id, title: `Task ${id}`, rank: id * 10, done: false }))

export const idsOf = (rows: any[]) => rows.map((row) => row.id)

export function useFakeTime() {
  beforeEach(() => void vi.useFakeTimers())
  afterEach(() => void vi.useRealTimers())
}

export async function pass(ms: number) {
  await settle()
  await vi.advanceTimersByTimeAsync(ms)
  await settle()
}

/** Lets every delayed refresh happen. */
export const rest = () => pass(5000)

interface Options {
  server?: MemoryServiceOptions
  client?: Record<string, unknown>
}

/** A `tasks` service, paged by 10 and by 50 at most, and a client that applies each event at once. */
export function setUp(rows: number | object[], options: Options = {}) {
  const tables = { tasks: typeof rows === 'number' ? tasksUpTo(rows) : rows, users: [{ id: 1, name: 'One' }] }
  const app = memoryApp(tables, { paginate: { default: 10, max: 50 }, ...options.server })
  const pinia = createPinia()
  const api: any = createPiniaClient(app.client, { pinia, debounceEventsTime: 0, ...options.client })
  const tasks = api.service('tasks')
  const scope = effectScope()
  onTestFinished(() => {
    scope.stop()
    api.dispose()
  })

  const inScope = <T>(run: () => T) => scope.run(run)!
  const open = (params: unknown, more: object = {}): any =>
    inScope(() => tasks.useFind(params, { paginateOn: 'server', ...more }))

  return {
    ...app,
    ...{ api, pinia, tasks, inScope, open },
    /** Writes as another user. */
    theirs: app.server.service('tasks') as any,
    finds: () => app.callsTo('find'),

    /** A page that has loaded and come to rest, with the log of calls emptied. */
    async page(query: object, more: object = {}) {
      const list = open({ query }, more)
      await rest()
      app.calls.length = 0
      return list
    },

    render(template: string, state: object = {}, components: object = {}) {
      const wrapper = mount(
        { template: `<div>${template}</div>`, setup: () => state },
        {
          global: {
            plugins: [pinia, api],
            components: {
              FeathersCount,
              FeathersFind,
              FeathersGet,
              FeathersPagination,
              ...components,
            } as any,
          },
        },
      )
      onTestFinished(() => wrapper.unmount())
      return wrapper
    },
  }
}

export const byRank = { $sort: { rank: 1 } }
