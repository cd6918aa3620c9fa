import { storeToRefs } from 'pinia'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { computed, nextTick, reactive, watch } from 'vue'
import { settle } from '../support/settle.js'
import { idsOf, setUps, tasks } from './set-ups.js'

const plainTable = () => Object.fromEntries(structuredClone(tasks).map((task) => [task.id, task]))

const many = Array.from({ length: 300 }, (_, at) => ({ id: 100 + at }))

describe.each(setUps)('the Pinia store of $name', ({ open, load }) => {
  it('tells a subscriber of each kind of change, without reading its many records', async () => {
    const { store, other } = await load()
    store.addToStore(many)
    let readCount = 0
    Object.defineProperty(store.getFromStore(2), 'probe', { enumerable: true, get: () => ++readCount })
    const subscriber = vi.fn()
    store.$subscribe(subscriber)
    const temp = store.new({ title: 'New' })
    const changes = [
      () => other.patch(1, { done: true }),
      () => store.getFromStore(1).tags.push('z'),
      () => temp.addToStore(),
      () => (temp.title = 'Edited'),
      () => store.removeFromStore(3),
      () => store.clearAll(),
    ]
    readCount = 0
    for (const [at, change] of changes.entries()) {
      await change()
      await settle()
      expect(subscriber).toHaveBeenCalledTimes(at + 1)
    }
    expect(readCount).toBe(0)
  })

  it.each([0, 300])(
    'tells a deep watcher once of a save, and not of temps, with %i more records',
    async (count) => {
      const { store } = await load()
      store.addToStore(many.slice(0, count))
      const watcher = vi.fn()
      onTestFinished(watch(() => store.itemsById, watcher, { deep: true }))
      store.addToStore({ title: 'Temp' })
      await settle()
      await store.getFromStore(1).clone({ done: true }).save()
      await settle()
      expect(watcher).toHaveBeenCalledTimes(1)
      // eslint-disable-next-line no-prototype-builtins
      expect([1, 9].map((id) => store.itemsById.hasOwnProperty(id))).toEqual([true, false])
    },
  )

  it.each([0, 300])(
    'lets a deep watcher that derives a field come to rest, with %i more records',
    async (count) => {
      const { store } = await load()
      store.addToStore(many.slice(0, count))
      const task = store.getFromStore(1)
      const derive = vi.fn(() => Object.assign(task, { length: task.title.length, place: task.place }))
      onTestFinished(watch(store.itemsById, derive))
      task.title = 'Longer'
      await settle()
      expect([task.length, derive.mock.calls.length]).toEqual([6, 2])
    },
  )

  it("leaves another store's table alone that customizeStore has added", async () => {
    const other = (await load()).store
    const { store } = open({ customizeStore: () => ({ othersById: other.itemsById }) })
    other.addToStore({ id: 9 })
    store.$reset()
    expect(other.itemIds).toEqual(['1', '2', '3', '9'])
  })

  it('shows a row that replaces an edited record, and keeps the edits that it repeats unsaved', async () => {
    const { store, calls } = await load()
    const task = Object.assign(store.getFromStore(1), { title: 'Dropped', done: true })
    store.itemsById[1] = { ...tasks[0], done: true }
    expect(task).toEqual({ ...tasks[0], done: true })
    await task.save()
    expect(calls[0].data).toEqual({ done: true })
  })

  it('resets the reactive state that customizeStore adds', () => {
    const own = {
      filter: reactive<any>({
        done: false,
        get isOpen() {
          return !this.done
        },
      }),
      ids: reactive([1]),
      seen: reactive(new Set()),
    }
    const { store } = open({ customizeStore: () => own })
    Object.assign(store.filter, { done: true, text: 'a' })
    store.ids.push(2)
    store.seen.add(1)
    store.$reset()
    expect([store.filter, store.ids, store.seen.size]).toEqual([{ done: false, isOpen: true }, [1], 0])
  })

  it('finds a plain row by its tempIdField', () => {
    const { store } = open({ tempIdField: 'localId' })
    const { localId } = store.addToStore({ title: 'Temp' })
    store.removeFromStore({ localId })
    expect(store.temps).toEqual([])
  })

  it('takes $patch, as an object and as a function', async () => {
    const { store } = await load()
    const done = computed(() => idsOf(store.findInStore({ query: { done: true } }).data))
    expect(done.value).toEqual([2])
    store.$patch({ itemsById: { 1: { done: true }, 9: { id: 9, done: true } } })
    expect(done.value).toEqual([1, 2, 9])
    store.$patch((state: any) => delete state.itemsById[2])
    expect(done.value).toEqual([1, 9])
    expect(store.getFromStore(1).title).toBe('Plan')
  })

  it('empties on $reset, and goes on working', async () => {
    const { store, other } = await load()
    const count = computed(() => store.countInStore({ temps: true }))
    store.addToStore({ title: 'Temp' }).clone()
    expect(count.value).toBe(4)
    store.$reset()
    expect([count.value, store.clones, store.pagination]).toEqual([0, [], {}])
    await other.create({ title: 'New' })
    await settle()
    expect(count.value).toBe(1)
  })

  it('tells $subscribe of additions, merges, edits and removals', async () => {
    const { store } = open()
    const subscriber = vi.fn()
    store.$subscribe(subscriber)
    const changes = [
      () => store.addToStore(tasks[0]),
      () => store.patchInStore(1, { title: 'Merged' }),
      () => store.getFromStore(1).tags.push('z'),
      () => store.removeFromStore(1),
    ]
    for (const [before, change] of changes.entries()) {
      change()
      await nextTick()
      expect(subscriber).toHaveBeenCalledTimes(before + 1)
    }
  })

  it('tells $onAction of what instances do', async () => {
    const { store } = await load()
    const task = store.getFromStore(1)
    const names: string[] = []
    store.$onAction(({ name, after }: any) => after(() => names.push(name)))
    await task.clone({ done: true }).save()
    await task.remove()
    expect(names).toEqual(['clone', 'patch', 'remove'])
  })

  it('gives live refs to storeToRefs', async () => {
    const { store } = open()
    const { items, itemsById, isFindPending } = storeToRefs(store) as any
    const request = store.find()
    expect(isFindPending.value).toBe(true)
    await request
    expect([items.value, itemsById.value[1]]).toEqual([tasks, tasks[0]])
  })

  it('stops listening on $dispose', async () => {
    const { store, socket } = await load()
    expect(socket.listeners('tasks patched')).toHaveLength(1)
    store.$dispose()
    expect(socket.listeners('tasks patched')).toHaveLength(0)
  })

  it('has state that survives JSON into another store', async () => {
    const { store } = await load()
    const temp = store.addToStore({ title: 'Temp' })
    const state = JSON.parse(JSON.stringify(store.$state))
    const { store: second } = open()
    second.$state = state
    expect(second.findInStore({ temps: true }).data).toEqual([...tasks, temp])
    expect(second.getFromStore(temp.__tempId).__isTemp).toBe(true)
    expect(second.pagination).toEqual(store.pagination)
  })

  it.each<[string, (store: any) => void]>([
    ['Object.assign', (store) => Object.assign(store, { itemsById: plainTable() })],
    ['$patch', (store) => store.$patch({ itemsById: plainTable() })],
  ])('makes instances of the rows from %s only when a query returns them', (_, fill) => {
    const made: number[] = []
    const keepAll = { key: '$any', operator: (items: any[]) => items }
    const { store } = open({ model: (task) => void made.push(task.id), customFilters: [keepAll] })
    fill(store)
    expect([store.countInStore(), store.itemIds.length, made]).toEqual([3, 3, []])
    expect(store.getFromStore(2).save).toBeTypeOf('function')
    const [last] = store.findInStore({ query: { $any: true, $sort: { id: -1 }, $limit: 1 } }).data
    expect(made).toEqual([2, 3])
    expect(store.itemsById[3]).toBe(last)
    store.hydrateAll()
    expect(made).toEqual([2, 3, 1])
  })

  it('takes thousands of plain rows, and clones and saves one', async () => {
    const { store, calls } = open()
    store.itemsById = Object.fromEntries(Array.from({ length: 5000 }, (_, id) => [id, { id, title: 'Old' }]))
    await store.getFromStore(1).clone({ title: 'New' }).save()
    expect(calls).toMatchObject([{ id: 1, data: { title: 'New' } }])
    expect(store.countInStore({ query: { title: 'Old' } })).toBe(4999)
  })
})
