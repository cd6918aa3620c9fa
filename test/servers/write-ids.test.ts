import type { HookContext } from '@feathersjs/feathers'
import { useForm } from 'feathers-pinia-kit'
import { describe, expect, test } from 'vitest'
import { loadedTasks, pass, storesFor, useFakeClock } from '../races/set-up.js'
import { memoryApp } from '../support/memory-app.js'

describe('a write that changes the id', () => {
  async function renaming() {
    const app = await loadedTasks({}, [
      { id: 'a', title: 'Plan' },
      { id: 'c', title: 'Build' },
    ])
    // The memory adapter keeps a row's id, where an SQL table changes it.
    async function rename(context: HookContext) {
      const { id, data } = context
      if (!data.id || data.id === id) return
      context.result = await app.others._create({ ...(await app.others._remove(id)), ...data })
    }
    app.others.hooks({ before: { patch: [rename], update: [rename] } })
    return app
  }

  test('moves the record, with its form, its clone and its pages', async () => {
    const { tasks, stored, inScope, livePage, calls, holdAnswer } = await renaming()
    const task = stored('a')
    const { __key } = task
    const page = livePage({ $sort: { id: 1 } })
    const clone = task.clone()
    const form = inScope(() => useForm<any>(() => task))
    await pass(0)
    const gate = holdAnswer('patch')
    form.clone.value.id = 'd'
    const request = form.submit()
    await pass(100)
    expect(page.data).toHaveLength(2)
    gate.release()
    await request
    await pass(2000)

    expect(stored('d')).toBe(task)
    expect([tasks.store.itemIds.toSorted(), task.__key]).toEqual([['c', 'd'], __key])
    expect([page.data.map(({ id }: any) => id), page.total]).toEqual([['c', 'd'], 2])
    expect([clone.id, form.clone.value.id, form.isDirty.value, form.isRemoved.value]).toEqual([
      'd',
      'd',
      false,
      false,
    ])
    expect(tasks.store.cloneIds).toEqual(['d'])
    form.clone.value.title = 'Next'
    await form.submit()
    expect(calls.at(-1)).toMatchObject({ method: 'patch', id: 'd', data: { title: 'Next' } })
  })

  test('sends the writes that wait behind it to the new id', async () => {
    const { tasks, stored, rows } = await renaming()
    await Promise.all([
      tasks.patch('a', { id: 'b' }),
      stored('a').update(),
      tasks.patch('a', { title: 'Last' }),
    ])
    expect(rows('tasks')).toContainEqual({ id: 'b', title: 'Last' })
    expect(tasks.store.itemIds.toSorted()).toEqual(['b', 'c'])
  })

  test('is not undone by a find that left before it', async () => {
    const { tasks, holdAnswer } = await renaming()
    const gate = holdAnswer('find')
    const late = tasks.find()
    await gate.reached
    await tasks.patch('a', { id: 'b' })
    gate.release()
    await late
    expect(tasks.store.itemIds.toSorted()).toEqual(['b', 'c'])
  })

  test('leaves the old id to a new record, with a __key of its own', async () => {
    const { tasks } = await renaming()
    const moved = await tasks.patch('a', { id: 'b' })
    const added = await tasks.create({ id: 'a', title: 'New' })
    expect(added.__key).not.toBe(moved.__key)
  })
})

test('an id that setupInstance builds keys answers and events', async () => {
  useFakeClock()
  const { server, client } = memoryApp()
  server.use('tasks', { create: async (data: any) => data, patch: async (_: any, data: any) => data })
  const setupInstance = (row: any) => Object.assign(row, { id: `${row.teamId}:${row.userId}` })
  const { tasks } = storesFor(client, { setupInstance })
  const member = await tasks.create({ teamId: 1, userId: 2, role: 'guest' })
  await server.service('tasks').patch('1:2', { teamId: 1, userId: 2, role: 'owner' })
  await pass(100)
  expect([tasks.store.itemIds, member.role]).toEqual([['1:2'], 'owner'])
})

test('an object as an id names its record in writes', async () => {
  useFakeClock()
  const { server, client } = memoryApp()
  server.use('tasks', {
    create: async (data: any) => data,
    patch: async (id: any, data: any) => ({ id, ...data }),
  })
  const { tasks } = storesFor(client)
  const first = await tasks.create({ id: { team: 1, user: 1 }, role: 'guest' })
  await tasks.patch({ user: 1, team: 1 }, { role: 'owner' })
  await tasks.patch({ team: 1, user: 2 }, { role: 'guest' })
  expect([first.role, tasks.store.items.length]).toEqual(['owner', 2])
})

test("a record's writes take the route of its earlier write, unless they have their own", async () => {
  const { tasks, client } = await loadedTasks()
  const routes: unknown[] = []
  client
    .service('tasks')
    .hooks({ before: { all: [({ params }: HookContext) => void routes.push(params.route?.userId)] } })
  const task = await tasks.create({ title: 'New' }, { route: { userId: 7 } })
  await task.clone({ title: 'Changed' }).save()
  await tasks.patch(task.id, { done: true }, { route: { userId: 8 } })
  await task.remove()
  expect(routes).toEqual([7, 7, 8, 8])
})
