import { feathers } from '@feathersjs/feathers'
import { associateGet, useForm } from 'feathers-pinia-kit'
import { describe, expect, it, vi } from 'vitest'
import { effectScope, watchEffect } from 'vue'
import { memoryService } from '../support/memory-service.js'
import { memoryApp } from '../support/memory-app.js'
import { settle } from '../support/settle.js'
import { apiFor, idsOf, inScope, range } from './support.js'

function setUp(maxItems: number, rows = 20) {
  const app = memoryApp(
    { tasks: range(rows).map((id) => ({ id, title: 'Task' })) },
    { paginate: { default: 10, max: 50 } },
  )
  const tasks = apiFor(app.client, { maxItems }).service('tasks')
  const stored = () => idsOf(tasks.store.items)
  /** Pushes out every record that nothing holds. */
  const flood = (from = 100) => tasks.createInStore(range(maxItems).map((n) => ({ id: from + n })))
  return { ...app, tasks, stored, flood }
}

describe('maxItems', () => {
  it('lets go of what the association of a closed form has fetched', async () => {
    const app = memoryApp({ tasks: [{ id: 1 }], users: range(10).map((id) => ({ id })) })
    const setupInstance = (task: any) =>
      associateGet(task, 'user', { Model: 'users', getId: ({ userId }: any) => userId })
    const api = apiFor(app.client, { services: { tasks: { setupInstance }, users: { maxItems: 3 } } })
    const task = await api.service('tasks').get(1)
    for (const userId of range(10)) {
      const scope = effectScope()
      const { clone } = scope.run(() => useForm<any>(task))!
      clone.value.userId = userId
      await expect.poll(() => clone.value.user?.id).toBe(userId)
      scope.stop()
    }
    await settle()

    expect(api.service('users').store.itemIds).toEqual(['8', '9', '10'])
  })

  it('does not let a late answer undo the event of a record that was evicted meanwhile', async () => {
    const { tasks, server, holdAnswer, flood } = setUp(3)
    const gate = holdAnswer('get')
    const fetched = tasks.get(1)
    await gate.reached
    await server.service('tasks').patch(1, { title: 'Newer' })
    await expect.poll(() => tasks.store.itemIds).toEqual(['1'])
    flood()

    gate.release()

    expect((await fetched).title).toBe('Newer')
  })

  it('evicts the records that were used least recently', async () => {
    const { tasks, stored } = setUp(3)
    for (const id of [1, 2, 3]) await tasks.get(id)
    tasks.store.getFromStore(1)

    await tasks.get(4)

    expect(stored()).toEqual([1, 3, 4])
  })

  it('gives a find all of its rows, though the store keeps fewer', async () => {
    const { tasks, stored } = setUp(3)

    expect(idsOf((await tasks.find()).data)).toEqual(range(10))
    expect(stored()).toEqual([8, 9, 10])
  })

  it.each<[string, (tasks: any) => unknown]>([
    ['page', (tasks) => tasks.useFind({ query: { id: 1 } }, { paginateOn: 'server' })],
    ['query on the store', (tasks) => tasks.useFind({ query: { id: 1 } })],
    ['get', (tasks) => tasks.useGet(1)],
    ['form', (tasks) => useForm(tasks.store.getFromStore(1))],
  ])('keeps a record while an open %s holds it', async (_name, open) => {
    const { tasks, stored, flood } = setUp(3)
    await tasks.get(1)
    const scope = effectScope()
    scope.run(() => open(tasks))
    await settle()

    flood()
    expect(stored()).toContain(1)

    scope.stop()
    flood(200)
    expect(stored()).toEqual([201, 202, 203])
  })

  it('keeps temps, and records with a clone, an unsaved edit or a pending write', async () => {
    const { tasks, stored, flood, holdRequest } = setUp(3)
    const [cloned, edited] = (await tasks.find({ query: { $limit: 3 } })).data
    const gate = holdRequest('patch')
    cloned.clone()
    edited.title = 'Edited'
    const patch = tasks.patch(3, { title: 'Patched' })
    tasks.createInStore({ title: 'Temp' })

    flood()
    expect([stored(), tasks.store.temps.length]).toEqual([[1, 2, 3], 1])

    gate.release()
    await patch
    flood()
    expect(stored()).toEqual([1, 2, 103])
  })

  it('shows the whole of a page that is larger, and fetches one whose rows have gone', async () => {
    const { tasks, stored } = setUp(3)
    const list = inScope(() => tasks.useFind({ query: { $sort: { id: 1 } } }, { paginateOn: 'server' }))
    await list.request
    await list.next()
    await settle()
    expect(stored()).toEqual(range(20).slice(10))

    await list.prev()

    expect(idsOf(list.data)).toEqual(range(10))
  })

  it('keeps the heap flat over 100,000 created events', { timeout: 120_000 }, async () => {
    const client = feathers().use('tasks', memoryService([], { paginate: { default: 10, max: 50 } }))
    const tasks = apiFor(client, { maxItems: 1000, debounceEventsTime: 1, recheck: 0 }).service('tasks')
    const params = { query: { $sort: { id: -1 }, $limit: 5 } }
    const page = inScope(() => tasks.useFind(params, { paginateOn: 'server', realtime: 'merge' }))
    const local = inScope(() => tasks.useFind(params))
    const shown = () => [idsOf(page.data), idsOf(local.data)]
    inScope(() => watchEffect(shown))
    await page.request
    const heaps: number[] = []

    for (let id = 1; id <= 100_000; id++) {
      // Events alone, so that the service's table does not count towards the heap. A recheck would find it empty.
      client.service('tasks').emit('created', { id, title: `Task ${id}` })
      if (id % 500 === 0)
        await vi.waitFor(() => expect(page.total).toBe(id), { interval: 1, timeout: 10_000 })
      // At even steps, since the size of Vue's weak maps follows the time between collections.
      if (id % 10_000 === 0) {
        gc!()
        heaps.push(process.memoryUsage().heapUsed)
      }
    }

    // One leaked pointer for each event would come to more than this.
    expect(heaps[9] - heaps[1]).toBeLessThan(600_000)
    expect(tasks.store.items).toHaveLength(1000)
    const newest = range(5).map((n) => 100_001 - n)
    expect(shown()).toEqual([newest, newest])
  })
})

describe('the cache of queries', () => {
  it('keeps every query that one render reads', () => {
    const compare = vi.fn((a: any, b: any) => a - b)
    const { store } = apiFor(memoryApp({ tasks: [] }).client, { compare }).service('tasks')
    store.addToStore(range(3).map((id) => ({ id })))
    const readAll = () =>
      range(150).map((n) => store.findInStore({ query: { id: { $gt: -n }, $sort: { id: 1 } } }))
    inScope(() => watchEffect(readAll))
    compare.mockClear()

    readAll()

    expect(compare).not.toHaveBeenCalled()
  })

  it('lets go of removed records once nobody reads it', async () => {
    const { store } = apiFor(memoryApp({ tasks: [] }).client).service('tasks')
    const removed = new WeakRef(store.addToStore({ id: 0, kind: 'old' }))
    store.countInStore({ query: { kind: 'old' } })
    store.removeFromStore(0)
    store.addToStore(range(7000).map((id) => ({ id })))

    await expect.poll(() => (globalThis.gc!(), !removed.deref())).toBe(true)
  })
})
