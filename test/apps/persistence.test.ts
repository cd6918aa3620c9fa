// @vitest-environment happy-dom
import 'fake-indexeddb/auto'
import {
  clearStorage,
  syncWithStorage,
  syncWithStorageCompressed,
  useBaseModel,
  useDataStore,
  useService,
} from 'feathers-pinia-kit'
import * as idb from 'idb-keyval'
import { createPinia, defineStore } from 'pinia'
import { afterEach, describe, expect, it, vi } from 'vitest'
import { memoryApp } from '../support/memory-app.js'
import { settle } from '../support/settle.js'
import { apiFor, idsOf, inScope, memoryStorage, range, slowStorage } from './support.js'

const tables = {
  tasks: [
    { id: 1, title: 'Plan' },
    { id: 2, title: 'Ship' },
  ],
  users: [{ id: 1, name: 'Ann' }],
}

afterEach(async () => {
  vi.useRealTimers()
  localStorage.clear()
  await idb.clear()
})

/** One visit to the app. `api.dispose()` ends it, and writes what is left. */
function visit(config: object = {}, app = memoryApp(tables)) {
  const api = apiFor(app.client, config)
  return { ...app, api, tasks: api.service('tasks') }
}

async function filledStorage() {
  const storage = memoryStorage()
  const { api, tasks } = visit({ storage, syncWithStorage: true })
  await tasks.find()
  api.dispose()
  return storage
}

const savedItems = (storage: { getItem(key: string): string | null }, key = 'service:tasks') =>
  JSON.parse(storage.getItem(key) ?? 'null')?.state.itemsById

describe.each([
  { name: 'syncWithStorage', sync: syncWithStorage },
  { name: 'syncWithStorageCompressed', sync: syncWithStorageCompressed },
])('$name', ({ sync }) => {
  const rows = [
    { id: 1, due: new Date('2026-03-01'), steps: [{ at: new Date(0) }], text: '2026-03-01T00:00:00.000Z 🎉' },
    { id: '__proto__', rule: { $date: 'text', $$date: new Date(5) } },
  ]

  async function save(storage?: any) {
    const { store } = visit().tasks
    const syncing = sync(store, ['itemsById', 'tempsById'], storage)
    await syncing
    store.addToStore([...rows, { title: 'Draft' }])
    await syncing.flush()
    syncing.stop()
  }

  it('restores from localStorage before it returns, with Dates and temps', async () => {
    await save()
    const { store } = visit().tasks

    void sync(store, ['itemsById', 'tempsById'])

    expect(store.findInStore().data).toEqual(rows)
    expect(store.findInStore({ temps: true }).data[2]).toMatchObject({ title: 'Draft', __isTemp: true })
  })

  it('restores from IndexedDB', async () => {
    await save(idb)
    const { store } = visit().tasks

    await sync(store, ['itemsById'], idb)

    expect(store.findInStore().data).toEqual(rows)
    expect(await idb.keys()).toEqual(['service:tasks'])
  })
})

describe('writing', () => {
  it("keeps a setup store under that store's id", async () => {
    const options = { storage: memoryStorage(), syncWithStorage: true }
    const service = memoryApp(tables).client.service('tasks')
    const pinia = createPinia()
    const fetched = defineStore('fetched', () => useService({ service, ...options }))(pinia)
    const local = defineStore('local', () => {
      const own = useDataStore(options)
      // A second body in one store cannot have its id too.
      useService({ service, ...options }).addToStore({ id: 9 })
      return own
    })(pinia)
    await fetched.get(1)
    local.addToStore({ id: 7 })

    for (const store of [fetched, local]) store.$dispose()

    const keysOf = (id: string) => Object.keys(savedItems(options.storage, id))
    expect(['fetched', 'local', 'service.tasks'].map(keysOf)).toEqual([['1'], ['7'], ['9']])
  })

  it('stores two stores that change in one tick, each in one write', async () => {
    vi.useFakeTimers()
    const storage = memoryStorage()
    const setItem = vi.spyOn(storage, 'setItem')
    const { api, tasks } = visit({ storage, syncWithStorage: true })

    for (const id of range(50)) tasks.createInStore({ id })
    api.service('users').createInStore({ id: 7 })
    await vi.runAllTimersAsync()

    expect(Object.keys(savedItems(storage))).toHaveLength(50)
    expect(savedItems(storage, 'service:users')).toEqual({ 7: { id: 7 } })
    expect(setItem).toHaveBeenCalledTimes(2)
  })

  it('starts every write at once when the page hides', async () => {
    const items = memoryStorage()
    const storage = slowStorage(items)
    const { api, tasks } = visit({ storage, syncWithStorage: true })
    api.service('users').createInStore({ id: 7 })
    tasks.createInStore({ id: 1 })
    storage.open()
    await settle()

    window.dispatchEvent(new Event('pagehide'))

    expect(items.keys().sort()).toEqual(['service:tasks', 'service:users'])
  })

  it('stores an eager write only once it is confirmed', async () => {
    vi.useFakeTimers()
    const storage = memoryStorage()
    const { tasks, holdRequest } = visit({ storage, syncWithStorage: true })
    const [first, second] = await tasks.find()
    const gates = ['patch', 'remove', 'create'].map((method) => holdRequest(method))
    const writes = [
      first.clone({ title: 'Eager' }).save(),
      second.remove({ eager: true }),
      tasks.new({ id: 3, title: 'New' }).createInStore().create(),
    ]
    await vi.advanceTimersByTimeAsync(1000)
    expect(Object.values(savedItems(storage))).toEqual(tables.tasks)

    for (const gate of gates) gate.release()
    await Promise.all(writes)
    await vi.advanceTimersByTimeAsync(1000)

    expect(savedItems(storage)).toEqual({ 1: { id: 1, title: 'Eager' }, 3: { id: 3, title: 'New' } })
  })

  it('stores the edits of a Model that has no service', async () => {
    const storage = memoryStorage()
    const Tag: any = useBaseModel({ name: 'Tag', storage, syncWithStorage: true })

    Tag({ id: 1, label: 'old' }).addToStore().clone({ label: 'new' }).commit()

    await expect.poll(() => savedItems(storage, 'service.Tag')).toEqual({ 1: { id: 1, label: 'new' } })
  })

  it('stores records that hold each other', () => {
    const storage = memoryStorage()
    const { api, tasks } = visit({ storage, syncWithStorage: true })
    const user = api.service('users').createInStore({ id: 1, name: 'Ann' })
    api.service('users').patchInStore(1, { tasks: [tasks.createInStore({ id: 1, owner: user })] })

    api.dispose()

    expect(savedItems(storage)).toEqual({ 1: { id: 1, owner: { id: 1, name: 'Ann' } } })
  })

  it("keeps the state of a store that is not the library's", () => {
    const useSettings = defineStore('settings', { state: () => ({ theme: { name: 'light' }, secret: '' }) })
    const first = useSettings(createPinia())
    void syncWithStorage(first, ['theme'])
    first.$patch({ theme: { name: 'dark' }, secret: 'kept out' })
    first.$dispose()

    const second = useSettings(createPinia())
    syncWithStorage(second, ['theme']).stop()

    expect(second.$state).toEqual({ theme: { name: 'dark' }, secret: '' })
  })

  it('touches no storage in a server render', async () => {
    const storage = await filledStorage()

    expect(visit({ storage, syncWithStorage: true, ssr: true }).tasks.store.items).toEqual([])
  })

  it('names a wrong argument', () => {
    const { tasks } = visit()

    expect(() => syncWithStorage(tasks, ['itemsById'])).toThrow('needs a Pinia store')
    expect(() => syncWithStorage(tasks.store, ['itemsByID'])).toThrow('no state "itemsByID"')
  })
})

describe('restoring', () => {
  it('brings back the temps beside many items', () => {
    const config = { storage: memoryStorage(), syncWithStorage: ['itemsById', 'tempsById'] }
    const first = visit(config)
    first.tasks.createInStore([...range(5000).map((id) => ({ id })), { title: 'Draft' }])
    first.api.dispose()

    const { store } = visit(config).tasks

    expect([store.itemIds.length, store.temps]).toEqual([5000, [{ title: 'Draft' }]])
  })

  it('does not bring back a record that a get has just failed to find', async () => {
    const storage = slowStorage(await filledStorage())
    const { tasks } = visit({ storage, syncWithStorage: true }, memoryApp({ tasks: [tables.tasks[0]] }))
    await expect(tasks.get(2)).rejects.toMatchObject({ code: 404 })

    storage.open()
    await settle()

    expect(tasks.store.itemIds).toEqual(['1'])
  })

  it('shows a remembered page at once, and checks it', async () => {
    const storage = await filledStorage()
    const { tasks } = visit({ storage, syncWithStorage: true }, memoryApp({ tasks: tables.tasks.slice(1) }))

    const list = inScope(() => tasks.useFind({}, { paginateOn: 'server', staleTime: 60_000 }))

    expect(idsOf(list.data)).toEqual([1, 2])
    await expect.poll(() => idsOf(list.data)).toEqual([2])
  })

  it('never lets a late restore undo an answer or a removal, nor writes before it', async () => {
    const items = await filledStorage()
    const before = items.getItem('service:tasks')
    const storage = slowStorage(items)
    const { tasks, server } = visit()
    const syncing = syncWithStorage(tasks.store, ['itemsById'], storage)
    await tasks.patch(1, { title: 'Fresh' })
    await server.service('tasks').remove(2)
    await tasks.find()
    await syncing.flush()
    expect(items.getItem('service:tasks')).toBe(before)

    storage.open()
    await syncing

    expect(tasks.store.items).toEqual([{ id: 1, title: 'Fresh' }])
  })

  it("does not let a restored record's embedded copy overwrite a fresher one", async () => {
    const setupInstance = (task: any, { app }: any) =>
      Object.assign(task, { owner: app.pushToStore(task.owner, 'users') })
    const config = { storage: memoryStorage(), services: { tasks: { syncWithStorage: true, setupInstance } } }
    const first = visit(config)
    first.tasks.createInStore({ id: 1, owner: { id: 1, name: 'Stale' } })
    first.api.dispose()

    const { api, tasks } = visit(config)
    await api.service('users').get(1)

    expect(tasks.getFromStore(1).value.owner.name).toBe('Ann')
  })

  it('builds only the instances that are used among 5,000 rows, and clones one', () => {
    const storage = memoryStorage()
    const first = visit({ storage, syncWithStorage: true })
    first.tasks.createInStore(range(5000).map((id) => ({ id, title: `Task ${id}` })))
    first.api.dispose()
    const built = new Set()

    const { tasks } = visit({
      storage,
      syncWithStorage: true,
      setupInstance: (task: any) => (built.add(task.id), task),
    })
    const task = tasks.getFromStore(4321).value
    task.clone({ title: 'Edited' }).commit()

    expect([tasks.countInStore().value, task.title, [...built]]).toEqual([5000, 'Edited', [4321]])
  })
})

describe('clearing', () => {
  it("removes the stores' keys and no other, and no pending write brings them back", async () => {
    localStorage.setItem('theme', 'dark')
    localStorage.setItem('service.unopened', '{"itemsById":{}}')
    const { tasks } = visit({ syncWithStorage: true })
    await tasks.find()

    void clearStorage()
    window.dispatchEvent(new Event('pagehide'))

    expect([localStorage.length, localStorage.key(0)]).toEqual([1, 'theme'])
    tasks.createInStore({ id: 3 })
    await expect.poll(() => savedItems(localStorage)).toHaveProperty('3')
  })

  it('leaves the keys of another client', async () => {
    const state = '{"itemsById":{}}'
    const storage = memoryStorage({ 'service:tasks': state, 'admin:service:tasks': state })

    await apiFor(memoryApp().client, { storage, alias: 'admin' }).clearStorage()

    expect(storage.keys()).toEqual(['service:tasks'])
  })

  it('cancels a restore that is under way', async () => {
    const storage = slowStorage(await filledStorage())
    const { api, tasks } = visit({ storage, syncWithStorage: true })

    await api.clearStorage()
    storage.open()
    await settle()

    expect(tasks.store.items).toEqual([])
  })
})
