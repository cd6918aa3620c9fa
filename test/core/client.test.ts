import { feathers } from '@feathersjs/feathers'
import { createPiniaClient, useDataStore, useFeathers, useInstanceDefaults } from 'feathers-pinia-kit'
import { createPinia, defineStore } from 'pinia'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { computed, createApp, isReactive, isRef, ref } from 'vue'
import { memoryApp } from '../support/memory-app.js'
import { settle } from '../support/settle.js'
import { freshPinia, idsOf, tasks, watchWarnings } from './set-ups.js'

function connect(options: object = {}, tables: Record<string, object[]> = { tasks, users: [{ id: 1 }] }) {
  const app = memoryApp(tables, { paginate: { default: 50 } })
  const pinia = freshPinia()
  const api: any = createPiniaClient(app.client, { pinia, debounceEventsTime: 0, ...options })
  return { ...app, pinia, api }
}

describe('a client', () => {
  it('makes each service once, on first use and without a word', () => {
    const logged = vi.spyOn(console, 'error')
    onTestFinished(() => logged.mockRestore())
    const { api, pinia } = connect()
    expect(pinia.state.value).toEqual({})
    expect(api.service('/tasks/')).toBe(api.service('tasks'))
    expect(Object.keys(pinia.state.value)).toEqual(['service:tasks'])
    expect(logged).not.toHaveBeenCalled()
  })

  it('chains the methods that it passes on', () => {
    const service = connect().api.service('tasks')
    expect(service.hooks({}).on('created', () => {})).toBe(service)
  })

  it('sends defaultLimit with a find that has no $limit', async () => {
    const { api, calls } = connect({ defaultLimit: 2 })
    for (const params of [undefined, { query: { $limit: 1 } }, { paginate: false }])
      await api.service('tasks').find(params)
    expect(calls.map(({ query }) => query)).toEqual([{ $limit: 2 }, { $limit: 1 }, {}])
  })

  it('lets a hook write to the record of its own call, given its params', async () => {
    const { api, failNext, rows } = connect()
    const service = api.service('tasks')
    async function retry(context: any) {
      context.result = await service.patch(context.id, context.data, context.params)
    }
    service.hooks({ error: { patch: [retry] } })
    const task = await service.get(1)
    failNext('patch')
    expect(await task.clone({ done: true }).save()).toBe(task)
    expect([task.done, task.isPending, rows('tasks')[0].done]).toEqual([true, false, true])
  })

  it("keeps a hook's write to another record in that record's order", async () => {
    const { api, holdRequest, rows } = connect()
    const [service, users] = ['tasks', 'users'].map((path) => api.service(path))
    let second: unknown
    service.hooks({
      after: { patch: [({ params }: any) => void (second = users.patch(1, { name: 'Second' }, params))] },
    })
    const gate = holdRequest({ path: 'users' })
    void users.patch(1, { name: 'First' })
    await service.patch(1, { done: true })
    await settle()
    gate.release()
    await second
    await settle()
    expect(rows('users')[0].name).toBe('Second')
  })

  it("lets a chain of hooks come back to the first call's record", async () => {
    const { api } = connect()
    const [service, users] = ['tasks', 'users'].map((path) => api.service(path))
    const toUser = ({ data, params }: any) =>
      data.done && users.patch(1, { name: 'Busy' }, params).then(() => {})
    const toTask = ({ params }: any) => service.patch(1, { isSeen: true }, params).then(() => {})
    service.hooks({ after: { patch: [toUser] } })
    users.hooks({ after: { patch: [toTask] } })
    expect(await service.patch(1, { done: true })).toMatchObject({ done: true, isSeen: true })
  })

  it("stores a row that a Model makes of new fields, though an old embedded object has that row's id", async () => {
    const setupInstance = (task: any, { app }: any) =>
      void (task.userId && app.pushToStore({ id: task.userId, name: task.userName }, 'users'))
    const { api } = connect({ services: { tasks: { setupInstance } } })
    const { store } = api.service('tasks')
    store.addToStore({ id: 1, tags: [{ id: 2, name: 'Urgent' }] })
    store.addToStore({ id: 1, userId: 2, userName: 'Ada' })
    expect(api.service('users').store.items).toEqual([{ id: 2, name: 'Ada' }])
  })

  it('names the cure where a hook waits for a write that waits for that hook', async () => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
    onTestFinished(() => void vi.useRealTimers())
    const warnings = watchWarnings()
    const service = connect().api.service('tasks')
    service.hooks({ after: { update: [({ id }: any) => service.patch(id, { done: true })] } })
    void service.update(1, {})
    await settle()
    await vi.advanceTimersByTimeAsync(10_000)
    expect(warnings()).toMatch(/context\.params/)
  })

  it.each<[string, (user: object, app: any) => object]>([
    ['as it is', (user) => user],
    ['reshaped', (user) => ({ ...user, isSeen: true })],
    ['as an instance', (user, app) => app.service('users').new(user)],
  ])('stores an embedded row %s when it arrives, and not each time that its Model runs', async (_, shape) => {
    const setupInstance = (task: any, { app }: any) => void app.pushToStore(shape(task.user, app), 'users')
    const user = { id: 1, name: 'Old' }
    const { api, server } = connect(
      { services: { tasks: { setupInstance } } },
      { tasks: [{ id: 1, user }], users: [user] },
    )
    const users = api.service('users')
    const task = await api.service('tasks').get(1)
    const stored = users.getFromStore(1)
    async function revisit() {
      task.clone().removeFromStore()
      server.service('tasks').emit('patched', { id: 1, tags: [...(task.tags ?? []), 'x'] })
      await settle()
    }

    await users.patch(1, { name: 'New' })
    await revisit()
    expect(stored.value.name).toBe('New')
    await server.service('tasks').patch(1, { user: { id: 1, name: 'Newest' } })
    await settle()
    expect(stored.value.name).toBe('Newest')
    await users.remove(1)
    await revisit()
    expect(stored.value).toBeNull()
  })

  it('says what it lacks', () => {
    const { api, client } = connect()
    expect(() => createPiniaClient({} as any, { pinia: createPinia() })).toThrow(/needs a Feathers client/)
    expect(() => createPiniaClient(client, {} as any)).toThrow(/needs a Pinia/)
    expect(() => api.service(undefined)).toThrow(/must be a string/)
  })

  it('lays a service’s options over its own, joining lists and running both setupInstances', () => {
    const seen: unknown[] = []
    const { api } = connect({
      whitelist: ['$a'],
      setupInstance: (data: object) => useInstanceDefaults({ shared: true }, data),
      services: {
        '/users': {
          idField: 'code',
          whitelist: ['$b'],
          setupInstance(data: object, { app, service, servicePath }: any) {
            seen.push(app === api, service === api.service('users'), servicePath)
            return useInstanceDefaults({ own: true }, data)
          },
        },
      },
    })
    expect(api.service('users').store).toMatchObject({ idField: 'code', whitelist: ['$a', '$b'] })
    expect(api.service('tasks').store).toMatchObject({ idField: 'id', whitelist: ['$a'] })
    expect(api.service('users').new()).toEqual({ shared: true, own: true })
    expect(seen).toEqual([true, true, 'users'])
  })

  it('empties every store with clearAll, and ends them with dispose', async () => {
    const { api, client, pinia, socket } = connect()
    await Promise.all(['tasks', 'users'].map((path) => api.service(path).find()))
    api.clearAll()
    expect([api.service('tasks').store.items, api.service('users').store.items]).toEqual([[], []])

    api.dispose()
    expect([socket.listeners('tasks created'), pinia.state.value]).toEqual([[], {}])
    const next = createPiniaClient(client, { pinia })
    expect(await next.service('tasks').get(1)).toEqual(tasks[0])
  })

  it('gives a service a working store after its store was disposed', async () => {
    const { api } = connect()
    await api.service('tasks').find()
    api.service('tasks').store.$dispose()
    await api.service('tasks').getFromStore(1).value.clone({ done: true }).save()
    expect(api.service('tasks').countInStore({ query: { done: true } }).value).toBe(2)
  })

  it('works with a service that has no events', async () => {
    const client = feathers().use('plain', { get: async (id: unknown) => ({ id }) })
    Object.assign(client.service('plain'), { on: undefined })
    const api = createPiniaClient(client, { pinia: freshPinia() })
    expect(await api.service('plain').get(1)).toBe(api.service('plain').getFromStore(1).value)
  })
})

describe('a service', () => {
  it('has the shapes of feathers-pinia 4', async () => {
    const service = connect().api.service('tasks')
    const params = ref({ query: { done: false } })
    const list = service.findInStore(params)
    const refs = [service.getFromStore(ref(2)), service.findOneInStore(params), service.countInStore(params)]
    const [find, get] = [service.useFind(params), service.useGet(2)]
    expect([list, find, get].every(isReactive) && refs.every(isRef)).toBe(true)

    await settle()
    expect(get.data).toEqual(tasks[1])
    await find.find()
    expect(list).toEqual({ data: [tasks[0], tasks[2]], total: 2, limit: 0, skip: 0 })
    expect(refs.map(({ value }) => value)).toEqual([tasks[1], tasks[0], 2])
    params.value.query.done = true
    expect([idsOf(list.data), idsOf(find.data)]).toEqual([[2], [2]])
    expect(await service.count(params)).toEqual({ total: 1 })
  })

  it('writes to the server and to the store alone', async () => {
    const { api, rows } = connect()
    const service = api.service('tasks')
    const { id } = await service.create({ title: 'New' })
    await service.update(id, { title: 'Newer' })
    await service.patch(ref(id), { done: true })
    await service.remove(1)
    expect(await service.findOne({ query: { title: 'Newer' } })).toEqual({ id, title: 'Newer', done: true })

    service.createInStore([{ id: 8 }, { id: 9 }])
    service.patchInStore(8, { title: 'Local' })
    service.removeFromStore(9)
    expect(service.store.items.at(-1)).toEqual({ id: 8, title: 'Local' })
    expect(idsOf(rows('tasks'))).toEqual([2, 3, 4])
  })

  it('passes on hooks and the event methods', async () => {
    const { api, server, calls } = connect()
    const service = api.service('tasks')
    const listener = vi.fn()
    service.hooks({ before: { find: [({ params }: any) => void (params.query.done = true)] } })
    service.on('removed', listener)
    await service.find()
    await server.service('tasks').remove(1)
    await settle()
    service.removeListener('removed', listener)
    await server.service('tasks').remove(3)
    await settle()
    expect(calls[0].query).toEqual({ done: true })
    expect(listener.mock.calls).toEqual([[tasks[0]]])
  })
})

describe('embedded records', () => {
  const ann = {
    id: 1,
    name: 'Ann',
    contacts: [
      { id: 1, phone: '1' },
      { id: 2, phone: '2' },
    ],
  }
  const withUsers = (setupInstance: (user: any, utils: any) => unknown) =>
    connect({ services: { users: { setupInstance } } }, { users: [ann], contacts: ann.contacts })

  it('move to their store with storeAssociated, and their changes show through', async () => {
    const { api, calls } = withUsers((user, { app }) => app.storeAssociated(user, { contacts: 'contacts' }))
    const user = await api.service('users').get(1)
    const phones = computed(() => user.contacts.map(({ phone }: any) => phone))
    expect(phones.value).toEqual(['1', '2'])
    await api.service('contacts').patch(2, { phone: '22' })
    expect(phones.value).toEqual(['1', '22'])

    api.service('users').patchInStore(1, { contacts: [{ id: 2 }] })
    expect(phones.value).toEqual(['22'])
    await user.clone({ name: 'Anna' }).save({ diff: false })
    expect(calls.at(-1)!.data).toEqual({ id: 1, name: 'Anna' })
  })

  it('stay data with pushToStore, which leaves alone what is no record', async () => {
    const { api, calls } = withUsers((user, { app }) => {
      user.contacts = app.pushToStore(user.contacts, 'contacts')
    })
    const user = await api.service('users').get(1)
    expect(user.contacts[0]).toBe(api.service('contacts').getFromStore(1).value)
    await user.clone({ name: 'Anna' }).save()
    expect(calls.at(-1)!.data).toEqual({ name: 'Anna' })
    expect(api.pushToStore([null, 7], 'contacts')).toEqual([null, 7])
  })

  it('are not brought back by a later change to the record that embeds them', async () => {
    const { api } = withUsers((user, { app }) => {
      user.contacts = app.pushToStore(user.contacts, 'contacts')
    })
    const user = await api.service('users').get(1)
    await api.service('contacts').remove(2)
    user.clone({ name: 'Anna' }).commit()
    expect(api.service('contacts').store.itemIds).toEqual(['1'])
  })

  it('can be looked up by a virtual property', async () => {
    const { api } = withUsers((user, { app }) => {
      app.defineVirtualProperty(user, 'own', ({ id }: any) => app.service('contacts').getFromStore(id).value)
      app.defineVirtualProperties(user, { kind: 'user' })
    })
    const user = await api.service('users').get(1)
    const phone = computed(() => user.own?.phone)
    expect(phone.value).toBeUndefined()
    await api.service('contacts').find()
    expect([phone.value, user.kind, { ...user }]).toEqual(['1', 'user', ann])
  })
})

describe('services that share a store', () => {
  const tables = { pages: [{ id: 1, title: 'Home' }], 'pages/full': [{ id: 1, title: 'Home', words: 9 }] }
  const full = { instanceServicePath: 'pages', whitelist: ['$deep'] }

  it.each([
    ['service:pages', { 'pages/full': { ...full, storeName: 'service:pages' } }],
    ['site', { 'pages/full': { ...full, storeName: 'site' }, pages: { storeName: 'site' } }],
  ])('have one record in %s, whose writes go to instanceServicePath', async (id, services) => {
    const { api, calls, server } = connect({ services }, tables)
    const page = await api.service('pages/full').get(1)
    expect(await api.service('pages').get(1)).toBe(page)
    expect(api.service('pages/full').store).toMatchObject({ $id: id, whitelist: ['$deep'] })
    await page.clone({ title: 'Start' }).save()
    expect(calls.map(({ method, path }) => `${method} ${path}`)).toEqual([
      'get pages/full',
      'get pages',
      'patch pages',
    ])

    await server.service('pages/full').patch(1, { words: 10 })
    await settle()
    expect(page.words).toBe(10)
  })

  it('need not, for instanceServicePath alone', async () => {
    const { api, calls } = connect({ services: { 'pages/full': full } }, tables)
    const page = await api.service('pages/full').get(1)
    await page.clone({ title: 'Start' }).save()
    expect(page).toEqual({ id: 1, title: 'Start', words: 9 })
    await page.remove()
    expect(calls.map(({ path }) => path)).toEqual(['pages/full', 'pages', 'pages'])
  })
})

describe('several clients', () => {
  it('share a Pinia under their aliases, and never under one', async () => {
    const { api, pinia } = connect()
    const { client } = memoryApp({ tasks: [{ id: 1, title: 'Elsewhere' }] })
    expect(() => createPiniaClient(client, { pinia })).toThrow(/already has a client.*another alias/)
    const archive = createPiniaClient(client, { pinia, alias: 'archive' })
    const found = await Promise.all([api, archive].map((it) => it.service('tasks').get(1)))
    expect(found.map(({ title }) => title)).toEqual(['Plan', 'Elsewhere'])
    expect(archive.service('tasks').store.$id).toBe('archive:service:tasks')

    const app = createApp({}).use(pinia).use(archive).use(api)
    expect(app.runWithContext(() => useFeathers().api)).toBe(api)
    expect(app.runWithContext(() => useFeathers('archive').api)).toBe(archive)
    expect(() => app.runWithContext(() => useFeathers('other'))).toThrow(/alias "other"/)
  })

  it('keep to their own Pinia inside an app that has another', () => {
    const { api, pinia } = connect()
    const other = createPinia()
    createApp({})
      .use(other)
      .runWithContext(() => api.service('tasks').createInStore({ id: 1 }))
    expect([Object.keys(pinia.state.value), other.state.value]).toEqual([['service:tasks'], {}])
  })

  it('refuse a storeName that another store has', () => {
    const { api, pinia } = connect({ services: { tasks: { storeName: 'mine' } } })
    defineStore('mine', () => ({}))(pinia)
    expect(() => api.service('tasks')).toThrow(/already has a store "mine"/)
  })
})

describe('useDataStore', () => {
  it('is the body of a setup store with no service', () => {
    const setupInstance = (tag: any) => useInstanceDefaults({ uses: 0 }, tag)
    const store: any = defineStore('tags', () => useDataStore({ idField: 'name', setupInstance }))(
      freshPinia(),
    )
    const [used, count] = [store.findInStore({ query: { uses: { $gt: 0 } } }), store.countInStore()]
    store.createInStore([{ name: 'a' }, { name: 'b' }])
    const tag = store.getFromStore('b').value
    tag.clone({ uses: 1 }).commit()
    expect([used.data, count.value]).toEqual([[{ name: 'b', uses: 1 }], 2])
    expect([tag.save, tag.__isServiceInstance]).toEqual([undefined, false])
    store.$reset()
    expect(count.value).toBe(0)
  })
})
