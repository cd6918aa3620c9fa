import { createPiniaClient, feathersPiniaHooks, useFeathersModel } from 'feathers-pinia-kit'
import { describe, expect, it } from 'vitest'
import { ref } from 'vue'
import { credentials, transports } from '../support/clients.js'
import { useTestServer } from '../support/server.js'
import { freshPinia } from './set-ups.js'

const server = await useTestServer()

describe.each(transports)('over $name', ({ connect }) => {
  it('a service calls a custom method, with refs in its data and params', async () => {
    const api = createPiniaClient(await connect(server), { pinia: freshPinia() })
    const counters: any = api.service('counters')
    const counter = await counters.increment({ id: 1, by: ref(2) }, ref({ query: {} }))
    expect(counter).toEqual({ id: 1, value: 2 })
    expect(counters.decrement).toBeUndefined()
  })

  it('the api passes on authentication', async () => {
    const client = await connect(server, { auth: true })
    const api = createPiniaClient(client, { pinia: freshPinia() })
    expect(api.authentication).toBe(client.authentication)
    await api.authenticate(credentials('alice'))
    expect((await api.reAuthenticate()).user).toMatchObject({ name: 'Alice' })
    await api.logout()
    await expect(api.service('notes').find()).rejects.toMatchObject({ code: 401 })
  })

  it('a new record passes the server’s schema, and stays one object through its life', async () => {
    const tasks = createPiniaClient(await connect(server), { pinia: freshPinia() }).service('tasks')
    const task = tasks.new({ title: 'Plan' }).createInStore()
    await task.save()
    await task.clone({ done: true }).save()
    expect(await tasks.get(String(task.id))).toBe(task)
    expect(tasks.store.items).toMatchObject([{ title: 'Plan', done: true }])
    await task.remove()
    expect([tasks.store.items, await tasks.count()]).toEqual([[], { total: 0 }])
  })

  it('feathersPiniaHooks store a direct call once, with its echo', async () => {
    const service = (await connect(server)).service('tasks')
    const Task = useFeathersModel({ name: 'Task', service, debounceEventsTime: 0 })
    service.hooks({ around: { all: feathersPiniaHooks(Task) } })
    const task = await service.create({ title: 'Plan' })
    await service.patch(task.id, { done: true })
    expect(Task.findInStore({ temps: true }).data).toMatchObject([{ title: 'Plan', done: true }])
    expect(Task.getFromStore(task.id)).toBe(task)
  })
})
