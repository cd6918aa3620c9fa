import { describe, expect, it } from 'vitest'
import { computed, reactive, ref } from 'vue'
import { settle } from '../support/settle.js'
import { idsOf, setUps, tasks } from './set-ups.js'

describe.each(setUps)('the store of $name', ({ open, load }) => {
  it('starts with every state key and getter', () => {
    const { store, client } = open({ whitelist: ['$search'] })
    expect(store.$state).toMatchObject({
      ...{ clientAlias: 'api', servicePath: 'tasks', idField: 'id', tempIdField: '__tempId' },
      ...{ itemsById: {}, tempsById: {}, clonesById: {}, pendingById: {}, pagination: {}, associations: {} },
      eventLocksById: { created: {}, patched: {}, updated: {}, removed: {} },
      whitelist: ['$search'],
    })
    for (const name of ['items', 'itemIds', 'temps', 'tempIds', 'clones', 'cloneIds']) {
      expect(store[name]).toEqual([])
    }
    expect(store.service).toBe(client.service('tasks'))
  })

  it('has a Model that makes its instances and queries it', async () => {
    const { store } = await load()
    const task = new store.Model({ id: 9, title: 'New' })
    expect(store.getFromStore(9)).toBeNull()
    expect(task.addToStore()).toBe(task)
    expect(store.Model.getFromStore(9)).toBe(task)
    expect(store.Model.store).toBe(store)
  })

  it('lists items, temps and clones apart', () => {
    const { store } = open()
    const [item, temp] = store.addToStore([{ id: 7 }, { title: 'No id' }])
    const clones = [item.clone(), temp.clone()]
    expect(store.itemIds).toEqual(['7'])
    expect(store.items[0]).toBe(store.itemsById[7])
    expect(store.tempIds).toEqual([temp.__tempId])
    expect(store.tempsById[temp.__tempId]).toBe(temp)
    expect(store.cloneIds.toSorted()).toEqual(['7', temp.__tempId])
    expect(store.clonesById[7]).toBe(clones[0])

    store.clearAll()
    expect([store.items, store.temps, store.clones]).toEqual([[], [], []])
  })

  it('stores what find, findOne and get fetch, and nothing for count', async () => {
    const { store } = open()
    expect(await store.count({ query: { done: false } })).toBe(2)
    expect(store.items).toEqual([])
    expect(await store.get(2)).toBe(store.getFromStore(2))
    expect(await store.findOne({ query: { title: 'Ship' } })).toBe(store.getFromStore(3))
    expect(await store.findOne({ query: { title: 'None' } })).toBeNull()

    const page = await store.find({ query: { $limit: 2 } })
    expect(page).toEqual({ data: tasks.slice(0, 2), total: 3, limit: 2, skip: 0 })
    expect(page.data[1]).toBe(store.getFromStore(2))
    expect(store.pagination.default.mostRecent).toMatchObject({ total: 3, pageParams: { $limit: 2 } })
  })

  it('gives the live records of a bulk load, however late its answer is read', async () => {
    const rows = Array.from({ length: 1500 }, (_, id) => ({ id, title: 'Old' }))
    const { store, other } = open({ rows, adapter: { paginate: { default: 2000 } } })
    const page = await store.find()
    await other.patch(7, { title: 'New' })
    await other.remove(8)
    await settle()
    expect({ ...page }).toEqual({
      data: rows.with(7, { id: 7, title: 'New' }),
      total: 1500,
      limit: 2000,
      skip: 0,
    })
    expect(page.data).toBe(page.data)

    page.data[9].title = 'New'
    expect(store.findInStore({ query: { title: 'New' } }).data).toEqual([page.data[7], page.data[9]])
    page.data = []
    expect(page.data).toEqual([])
  })

  it('gives a bare array where the server does', async () => {
    const { store } = open({ adapter: { paginate: false } })
    expect(await store.find()).toEqual(tasks)
    expect(await store.count()).toBe(3)
  })

  it('follows its own writes without events', async () => {
    const { store, rows } = await load({ enableEvents: false })
    await store.create([{ title: 'Four' }, { title: 'Five' }])
    await store.patch(1, { done: true })
    await store.update(2, { title: 'Replaced' })
    await store.patch(null, { done: true }, { query: { id: { $gt: 3 } } })
    await store.remove(3)
    await store.remove(null, { query: { title: 'Five' } })
    expect(store.items).toEqual(rows('tasks'))
    expect(store.itemIds).toEqual(['1', '2', '4'])
  })

  it.each([
    ['create', 'isCreatePending', [{ title: 'New' }]],
    ['patch', 'isPatchPending', [1, { done: true }]],
    ['update', 'isUpdatePending', [1, { title: 'All new' }]],
    ['remove', 'isRemovePending', [1]],
    ['find', 'isFindPending', []],
    ['get', 'isGetPending', [1]],
  ])('flags a %s from the call until it fails', async (method, flag, args) => {
    const { store, failNext } = await load()
    failNext(method)
    const request = store[method](...args)
    expect(store[flag]).toBe(true)
    await expect(request).rejects.toMatchObject({ code: 500 })
    expect(store[flag]).toBe(false)
    expect(store.items).toEqual(tasks)
  })

  it('lists a record in pendingById and eventLocksById while its write is out', async () => {
    const { store } = await load()
    const request = store.patch(1, { done: true })
    expect(store.pendingById[1].patch).toBe(true)
    expect(store.eventLocksById.patched).toEqual({ 1: true })
    await request
    expect(store.pendingById[1]).toBeUndefined()
    expect(store.eventLocksById.patched).toEqual({})
  })

  it('leaves a response out with skipStore', async () => {
    const { store } = open({ enableEvents: false })
    expect((await store.find({ skipStore: true })).data).toEqual(tasks)
    expect(await store.get(1, { skipStore: true })).toEqual(tasks[0])
    expect(await store.create({ title: 'New' }, { skipStore: true })).toMatchObject({ id: 4 })
    expect([store.items, store.temps]).toEqual([[], []])
  })

  it('reads refs in params, and never changes params or data', async () => {
    const { store, calls } = open()
    const done = ref(true)
    const frozen = Object.freeze({ query: Object.freeze({ done, $limit: '5' }) })
    expect(idsOf((await store.find(frozen)).data)).toEqual([2])
    expect(idsOf((await store.find(ref({ query: reactive({ done }) }))).data)).toEqual([2])
    expect(calls[1].query).toEqual({ done: true })

    const data = Object.freeze({ title: 'New', tags: Object.freeze(['a']) })
    const task = await store.create(data)
    task.tags.push('b')
    expect(data).toEqual({ title: 'New', tags: ['a'] })
  })

  it('answers a get from the store with skipGetIfExists', async () => {
    const { store, calls } = await load({ skipGetIfExists: true })
    await store.get(1)
    expect(calls).toEqual([])
    await store.get(1, { skipGetIfExists: false })
    expect(calls).toHaveLength(1)
  })

  it('gives plain values that are reactive in a computed', async () => {
    const { store } = await load()
    const query = { done: false, $limit: 1, $skip: 1 }
    expect(store.findInStore({ query })).toEqual({ data: [tasks[2]], total: 2, limit: 1, skip: 1 })
    expect(store.findInStore({ query, paginate: false })).toEqual({ data: [tasks[2]] })
    const seen = computed(() => [store.countInStore({ query }), store.getFromStore(4)?.id ?? null])
    expect(seen.value).toEqual([2, null])
    store.addToStore({ id: 4, done: false })
    expect(seen.value).toEqual([3, 4])
  })

  it('patches and removes locally by id, record, list or query', async () => {
    const { store, calls } = await load()
    expect(store.patchInStore(1, { title: 'One' })).toBe(store.getFromStore(1))
    store.patchInStore([{ id: 2 }, 3], { rank: 1 })
    expect(idsOf(store.patchInStore(null, { late: true }, { query: { done: false } }))).toEqual([1, 3])
    expect(store.items).toMatchObject([{ title: 'One', late: true }, { rank: 1 }, { rank: 1, late: true }])
    expect(store.patchInStore(99, { title: 'Nobody' })).toBeNull()

    store.removeFromStore(undefined)
    store.removeFromStore(null)
    expect(store.itemIds).toHaveLength(3)
    store.removeFromStore({ id: 1 })
    store.removeFromStore(null, { query: { done: true } })
    expect(store.itemIds).toEqual(['3'])
    store.removeFromStore(undefined, { query: { done: false } })
    expect(store.itemIds).toEqual([])
    expect(calls).toEqual([])
  })

  it('lets patchInStore undo a direct edit', async () => {
    const { store } = await load()
    store.getFromStore(1).title = 'Edited'
    expect(store.patchInStore(1, { title: 'Plan' }).title).toBe('Plan')
  })

  it('has lists of refs that follow what another list fetches', async () => {
    const { store, other } = open()
    const { find } = store.useFind(reactive({ query: {} }))
    const { data: undone } = store.useFind(reactive({ query: { done: false } }))
    const { data: done } = store.useFind(reactive({ query: { done: true } }))
    await find()
    await other.patch(1, { done: true })
    await settle()
    expect([idsOf(undone.value), idsOf(done.value)]).toEqual([[3], [1, 2]])
  })

  it('fetches in useGet only with onServer, and once with queryWhen or useGetOnce', async () => {
    const { store, calls } = open()
    const local = store.useGet(1)
    const { data, queryWhen, get } = store.useGet(1, { onServer: true, immediate: false })
    queryWhen(() => !data.value)
    await settle()
    expect(calls).toEqual([])

    await get()
    await get()
    store.useGetOnce(1)
    const second = store.useGetOnce(2)
    await settle()
    expect(calls.map(({ id }) => id)).toEqual([1, 2])
    expect([local.data.value.id, second.data.value.id]).toEqual([1, 2])
  })

  it('takes members from customizeStore', async () => {
    const { store } = await load({
      customizeStore: ({ items }: any) => ({ note: ref('none'), size: computed(() => items.value.length) }),
    })
    store.note = 'some'
    expect([store.$state.note, store.size]).toEqual(['some', 3])
    store.$reset()
    expect([store.note, store.size]).toEqual(['none', 0])
  })

  it('applies only the events that handleEvents lets through', async () => {
    const handleEvents = { removed: false, patched: (task: any) => task.id === 1 }
    const { store, other } = await load({ handleEvents })
    await other.patch(null, { title: 'Changed' })
    await other.remove(3)
    await other.create({ title: 'New' })
    await settle()
    expect(store.items.map(({ title }: any) => title)).toEqual(['Changed', 'Build', 'Ship', 'New'])
  })

  it.each([{ enableEvents: false }, { handleEvents: false as const }])(
    'hears nothing with %o',
    async (off) => {
      const { store, other } = await load(off)
      await other.remove(1)
      await settle()
      expect(store.items).toEqual(tasks)
    },
  )
})
