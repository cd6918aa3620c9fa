import { defineGetters, defineSetters, defineValues, defineVirtualProperties } from 'feathers-pinia-kit'
import { describe, expect, it } from 'vitest'
import { computed, isReactive } from 'vue'
import { settle } from '../support/settle.js'
import { setUps, tasks, watchWarnings } from './set-ups.js'

describe.each(setUps)('an instance of $name', ({ open, load }) => {
  it('is reactive, and in the store only between addToStore and removeFromStore', () => {
    const { store, calls } = open()
    const task = store.new({ title: 'New' })
    expect(isReactive(task)).toBe(true)
    expect(store.temps).toEqual([])
    expect(task.createInStore()).toBe(task)
    expect(store.temps[0]).toBe(task)
    task.removeFromStore()
    expect([store.temps, calls]).toEqual([[], []])
  })

  it('has its data as its only keys', async () => {
    const { store, calls } = open()
    const task = store.new({ title: 'New' }).addToStore()
    expect(task).toMatchObject({ __isTemp: true, __isStoreInstance: true, __isServiceInstance: true })
    expect(Object.keys(task)).toEqual(['title'])
    expect(JSON.stringify(task.clone())).toBe('{"title":"New"}')
    await task.save()
    expect(calls[0].data).toEqual({ title: 'New' })
  })

  it('takes no flag from its data, and keeps other __ names', () => {
    const { store } = open()
    const kept = { id: 1, __v: 2, __typename: 'Task', __modelName: 'Mine' }
    watchWarnings()
    const task = store.addToStore({ ...kept, __isClone: true, __isTemp: true, __key: 'k', __tempId: 't' })
    expect({ ...task }).toEqual(kept)
    expect([task.__isClone, task.__isTemp, task.__key]).toEqual([false, false, '1'])
  })

  it('sends no flag that a plain row carries', async () => {
    const { store, calls } = open()
    await store.create([{ title: 'New', __tempId: 't', __isClone: true, __v: 1 }])
    await store.patch(1, { title: 'New', __isTemp: false })
    expect(calls.map(({ data }) => data)).toEqual([[{ title: 'New', __v: 1 }], { title: 'New' }])
  })

  it('takes the only argument of patch for data, also where it names new fields', async () => {
    const { store, calls } = await load()
    const task = store.getFromStore(1)
    await task.patch({ title: 'Renamed', rank: 1 })
    await task.patch({ archived: true })
    await store.new({ title: 'New' }).patch({ rank: 2 })
    expect(calls.map(({ data }) => data)).toEqual([
      { title: 'Renamed', rank: 1 },
      { archived: true },
      { title: 'New', rank: 2 },
    ])
  })

  it('takes it for params where there are edits to save, on a clone, and for headers', async () => {
    const { store, calls } = await load()
    const task = store.getFromStore(1)
    await task.clone().patch({ notify: true })
    await task.patch({ headers: { lang: 'nb' } })
    task.title = 'Edited'
    await task.patch({ notify: true })
    expect(calls.map(({ data }) => data)).toEqual([{ title: 'Edited' }])
  })

  it('stays the one object of a record whose id the app chose, also when that is created again', async () => {
    const { store, other } = open()
    const task = store.new({ id: 77, title: 'New' })
    expect(await task.create()).toBe(task)
    await task.remove()
    expect(await task.create()).toBe(task)
    await other.patch(77, { title: 'Theirs' })
    await settle()
    expect([task.title, store.getFromStore(77) === task]).toEqual(['Theirs', true])
  })

  it('keeps its record in the store when a clone leaves it', async () => {
    const { store, calls } = await load()
    const task = store.getFromStore(1)
    const clone = task.clone({ title: 'Draft' })
    expect(clone.removeFromStore()).toBe(clone)
    expect([store.getFromStore(1), store.clones, task.hasClone()]).toEqual([tasks[0], [], null])
    expect(task.clone()).not.toBe(clone)
    await clone.save()
    expect(calls[0].data).toEqual({ title: 'Draft' })
  })

  it('has functions and computeds of its own, which are no data', async () => {
    const model = (task: any) =>
      Object.assign(task, { shout: () => `${task.title}!`, upper: computed(() => task.title.toUpperCase()) })
    const { store, calls } = open({ model })
    const task = store.new({ title: 'Old' }).addToStore()
    const clone = task.clone({ title: 'New' })
    expect([task.shout(), task.upper, clone.shout(), clone.upper]).toEqual(['Old!', 'OLD', 'New!', 'NEW'])
    await clone.save()
    expect([calls[0].data, Object.keys(task).sort(), task.upper]).toEqual([
      { title: 'New' },
      ['id', 'title'],
      'NEW',
    ])
  })

  it('gives its temp id under tempIdField', () => {
    const { store } = open({ tempIdField: 'localId' })
    const task = new store.Model({ title: 'New' }).addToStore()
    expect(store.tempIds).toEqual([task.localId])
    expect(Object.keys(task)).toEqual(['title'])
  })

  it('stays one object with one __key when it is saved, and its clone gains the id', async () => {
    const { store } = open()
    const task = store.addToStore({ title: 'New' })
    const [key, clone] = [task.__key, task.clone()]
    const isTemp = computed(() => task.__isTemp)
    expect(isTemp.value).toBe(true)
    expect(await task.save()).toBe(task)
    expect([task.id, clone.id, task.__key, clone.__key, isTemp.value]).toEqual([4, 4, key, key, false])
    expect([store.tempIds, store.cloneIds]).toEqual([[], ['4']])
    expect(store.getFromStore(4)).toBe(task)
  })

  it('is found by its old temp id until it is removed', async () => {
    const { store } = open()
    const task = store.addToStore({ title: 'New' })
    const found = computed(() => store.getFromStore(task.__key))
    await task.save()
    expect(found.value).toBe(task)
    await task.remove()
    expect(found.value).toBeNull()
  })

  it('gets the result of its create without having been stored, and patches next', async () => {
    const { store, calls } = open()
    const task = store.new({ title: 'New' })
    await task.create()
    task.title = 'Newer'
    await task.save()
    expect(calls[1]).toMatchObject({ method: 'patch', id: 4, data: { title: 'Newer' } })
  })

  it('patches, updates and removes by its id, with the params given', async () => {
    const { store, calls, rows } = open({ enableEvents: false })
    const task = store.new({ id: 1, title: 'Mine' })
    task.title = 'Changed'
    await task.patch({ query: { done: false } })
    await task.patch({ data: { done: true } })
    await task.patch({ rank: 1 }, {})
    expect(calls).toMatchObject([
      { id: 1, data: { title: 'Changed' }, query: { done: false } },
      { id: 1, data: { done: true } },
      { id: 1, data: { rank: 1 } },
    ])
    delete task.tags
    await task.update()
    expect(rows('tasks')[0]).toEqual({
      id: 1,
      title: 'Changed',
      done: true,
      rank: 1,
      place: { city: 'Oslo' },
    })
    await task.remove()
    expect([store.items, rows('tasks').length]).toEqual([[], 2])
  })

  it('with no id, creates on patch and removes locally', async () => {
    const { store, calls } = open()
    await store.addToStore({ title: 'Gone' }).remove()
    await store.new({ title: 'Never stored' }).remove()
    await store.new({ title: 'New' }).patch({ data: { done: true } })
    await expect(store.patch(undefined, { done: true })).rejects.toThrow(/no id/)
    await expect(store.remove(undefined)).rejects.toThrow(/no id/)
    expect(calls).toMatchObject([{ method: 'create', data: { title: 'New', done: true } }])
    expect(store.temps).toEqual([])
  })

  it.each([
    ['create', undefined, ['isPending', 'isSavePending', 'isCreatePending']],
    ['patch', 1, ['isPending', 'isSavePending', 'isPatchPending']],
    ['update', 1, ['isPending', 'isSavePending', 'isUpdatePending']],
    ['remove', 1, ['isPending', 'isRemovePending']],
  ])('flags a %s at once', async (method, id, expected) => {
    const { store } = open()
    const task = store.new({ id, title: 'Mine' }).addToStore()
    const flags = ['', 'Save', 'Create', 'Patch', 'Update', 'Remove'].map((name) => `is${name}Pending`)
    const raised = computed(() => flags.filter((flag) => task[flag]))
    expect(raised.value).toEqual([])
    const request = task[method]()
    expect(raised.value).toEqual(expected)
    await request
    expect(raised.value).toEqual([])
  })

  it('stays pending until the last of overlapping requests ends', async () => {
    const { store, holdRequest } = await load()
    const task = store.getFromStore(1)
    const gate = holdRequest(({ data }) => data.rank === 2)
    const [first, second] = [1, 2].map((rank) => task.patch({ data: { rank } }))
    await first
    expect(task.isPatchPending).toBe(true)
    gate.release()
    await second
    expect(task.isPatchPending).toBe(false)
  })

  it('clones, commits and resets, by its methods or the store’s', async () => {
    const { store } = await load()
    const task = store.getFromStore(1)
    expect(task.hasClone()).toBeNull()
    const clone = task.clone()
    expect([clone.__isClone, task.hasClone() === clone]).toEqual([true, true])
    clone.place.city = 'Rome'
    expect(task).toEqual(tasks[0])
    expect(clone.reset()).toEqual(tasks[0])

    clone.title = 'Dropped'
    expect(clone.clone()).toBe(clone)
    expect(store.clone(task).title).toBe('Plan')
    clone.title = 'Kept'
    expect(store.commit(clone)).toBe(task)
    clone.title = 'Dropped'
    expect([task.title, store.reset(clone).title]).toEqual(['Kept', 'Kept'])
  })

  it.each([
    [{}, { title: 'New', done: true }],
    [{ diff: 'title' }, { title: 'New' }],
    [{ diff: ['done', 'tags'] }, { done: true }],
    [{ diff: { rank: 1, tags: ['x', 'y'] } }, { rank: 1 }],
    [{ diff: false }, { ...tasks[0], title: 'New', done: true }],
    [{ with: 'tags' }, { title: 'New', done: true, tags: ['x', 'y'] }],
    [{ with: { rank: 1 } }, { title: 'New', done: true, rank: 1 }],
    [{ data: { rank: 2 }, with: 'tags' }, { rank: 2 }],
  ])('saves a clone with %j', async (params, sent) => {
    const { store, calls } = await load()
    await store.getFromStore(1).clone({ title: 'New', done: true }).save(params)
    expect(calls.map(({ data }) => data)).toEqual([sent])
  })

  it('shows a clone’s save at once and takes it back on failure, unless told to wait', async () => {
    const { store, failNext } = await load()
    const task = store.getFromStore(1)
    const clone = task.clone({ title: 'New' })
    failNext('patch')
    const failing = clone.save()
    expect(task.title).toBe('New')
    await expect(failing).rejects.toThrow()
    const waiting = clone.save({ eager: false })
    expect(task.title).toBe('Plan')
    expect(await waiting).toBe(task)
    expect(task.title).toBe('New')
  })

  it('keeps a field named like a method or a flag, with a warning', async () => {
    const warnings = watchWarnings()
    const row = { id: 1, save: 'often', clone: 2, isPending: true }
    const { store, rows, other } = await load({ rows: [row] })
    const task = store.getFromStore(1)
    expect({ ...task }).toEqual(row)
    expect(warnings()).toMatch(/"save"[^]*"clone"[^]*"isPending"/)

    await other.patch(1, { isPending: false, remove: 'later' })
    await settle()
    await store.patch(1, store.clone(task, { save: 'seldom' }))
    expect({ ...task }).toEqual({ id: 1, save: 'seldom', clone: 2, isPending: false, remove: 'later' })
    expect(rows('tasks')).toEqual([{ ...task }])
  })

  it('has members that are no data, on its clones too', async () => {
    function model(task: any) {
      defineGetters(task, {
        loud() {
          return this.title.toUpperCase()
        },
      })
      defineSetters(task, {
        loud(value: string) {
          this.title = value.toLowerCase()
        },
      })
      defineVirtualProperties(task, { size: (record: any) => record.title.length })
      return defineValues(task, { kind: 'task' })
    }
    const { store, calls } = await load({ model })
    const task = store.getFromStore(1)
    const seen = computed(() => [task.loud, task.size, task.kind])
    expect(seen.value).toEqual(['PLAN', 4, 'task'])
    const clone = task.clone()
    clone.loud = 'THINK'
    await clone.save({ diff: false })
    expect(seen.value).toEqual(['THINK', 5, 'task'])
    expect(calls[0].data).toEqual({ ...tasks[0], title: 'think' })
  })
})
