import { ObjectId } from 'bson'
import { useInstanceDefaults } from 'feathers-pinia-kit'
import { describe, expect, it } from 'vitest'
import { computed, reactive, ref } from 'vue'
import { settle } from '../support/settle.js'
import { idsOf, setUps, tasks, watchWarnings } from './set-ups.js'

const withDate = (task: any) => Object.assign(task, task.due && { due: new Date(task.due) })

/** Teaches the memory adapter `$unset`. */
function unset({ id, data, service }: any) {
  for (const field in data.$unset) delete service.store[id][field]
  delete data.$unset
}

describe.each(setUps)('merging in $name', ({ open, load }) => {
  it('replaces arrays and objects whole, by event and by commit', async () => {
    const { store, other } = await load()
    await other.patch(1, { tags: [], place: { zip: 1 } })
    await settle()
    store.getFromStore(3).clone({ tags: [] }).commit()
    expect(store.getFromStore(1)).toEqual({ ...tasks[0], tags: [], place: { zip: 1 } })
    expect(store.getFromStore(3).tags).toEqual([])
  })

  it('keeps the keys that a row lacks, except after an update', async () => {
    const { store, other } = await load()
    store.addOrUpdate({ id: 1, extra: true })
    await store.find()
    await other.update(2, { title: 'Bare' })
    await settle()
    expect(store.items.slice(0, 2)).toEqual([
      { ...tasks[0], extra: true },
      { id: 2, title: 'Bare' },
    ])
  })

  it("drops the keys that someone else's update lacks, soon after a write of its own", async () => {
    const { store, other } = await load()
    await store.patch(1, { done: true })
    await store.update(2, { title: 'Mine', done: true })
    await settle()
    await other.update(1, { title: 'Plan', done: true })
    await other.update(2, { title: 'Mine' })
    await settle()
    expect(store.items.slice(0, 2)).toEqual([
      { id: 1, title: 'Plan', done: true },
      { id: 2, title: 'Mine' },
    ])
  })

  it.each([1, null])('keeps the keys that the early echo of a $select write to %s lacks', async (id) => {
    const { store, holdAnswer } = await load({ replaceItems: true })
    const gate = holdAnswer('patch')
    const patched = store.patch(id, { done: true }, { query: { id: 1, $select: ['done'] } })
    await gate.reached
    await settle()
    gate.release()
    await patched
    expect(store.getFromStore(1)).toEqual({ ...tasks[0], done: true })
  })

  it("lets someone else's update replace a record while a $select write to another is out", async () => {
    const { store, other, holdRequest } = await load()
    const gate = holdRequest('patch')
    const patched = store.patch(1, { done: true }, { query: { $select: ['title'] } })
    await other.update(2, { title: 'Bare' })
    await settle()
    gate.release()
    await patched
    expect(store.getFromStore(2)).toEqual({ id: 2, title: 'Bare' })
  })

  it("drops a key after its own $unset, though someone else's patch came in between", async () => {
    const { store, other, holdRequest } = await load()
    let revision = 0
    other.hooks({ before: { patch: [unset, ({ data }: any) => void (data.revision = ++revision)] } })
    const gate = holdRequest('patch')
    const patched = store.patch(1, { $unset: { tags: '' } })
    await gate.reached
    await other.patch(1, { title: 'Theirs' })
    gate.release()
    await patched
    await settle()
    expect(store.getFromStore(1)).toEqual({ ...tasks[0], tags: undefined, title: 'Theirs', revision: 2 })
  })

  it('drops a key after its own $unset', async () => {
    const { store, other } = await load()
    other.hooks({ before: { patch: [unset] } })
    expect(await store.patch(1, { $unset: { tags: '' } })).not.toHaveProperty('tags')
  })

  it('drops missing keys with replaceItems, but not for a $select', async () => {
    const { store } = await load({ replaceItems: true })
    store.patchInStore(1, { extra: true })
    await store.find({ query: { $select: ['title'] } })
    expect(store.getFromStore(1)).toEqual({ ...tasks[0], extra: true })
    await store.find()
    expect(store.getFromStore(1)).toEqual(tasks[0])
  })

  it('converts later changes too', async () => {
    const { store, other } = await load({
      rows: [{ id: 1, due: '2030-01-01T00:00:00.000Z' }],
      model: withDate,
    })
    const task = store.getFromStore(1)
    const changes = [
      (due: string) => store.patch(1, { due }),
      (due: string) => other.patch(1, { due }).then(settle),
      (due: string) => store.patchInStore(1, { due }),
      (due: string) => task.clone({ due }).commit(),
      (due: string) => store.$patch({ itemsById: { 1: { due } } }),
    ]
    for (const [at, change] of changes.entries()) {
      const due = new Date(Date.UTC(2031 + at, 0))
      await change(due.toISOString())
      expect(task.due).toEqual(due)
      expect(store.countInStore({ query: { due: { $gte: due } } })).toBe(1)
    }
  })

  it('keeps a derived field in step, where the Model returns another object', async () => {
    const { store } = await load({ model: (task) => ({ ...task, size: task.title.length }) })
    expect(await store.patch(1, { title: 'Longer' })).toMatchObject({ size: 6, __isStoreInstance: true })
  })

  describe('with defaults', () => {
    const model = (task: any) => useInstanceDefaults({ title: '', done: false, tags: [] }, task)

    it('gives each record its own', () => {
      const { store } = open({ model })
      store.new().tags.push('x')
      expect(store.new({ title: null })).toEqual({ title: null, done: false, tags: [] })
    })

    it('never lays them over stored values', async () => {
      const { store } = await load({ model })
      await store.find({ query: { $select: ['id'] } })
      store.addToStore({ id: 2 })
      store.new({ id: 2, rank: 1 }).addToStore()
      store.new({ id: 2 }).clone()
      expect(store.getFromStore(2)).toEqual({ ...tasks[1], rank: 1 })
    })

    it('merges what was set on a new instance, even to the default', async () => {
      const { store } = await load({ model })
      const task = store.new({ id: 2 })
      task.done = false
      task.tags.push('z')
      expect(task.addToStore()).toEqual({ ...tasks[1], done: false, tags: ['z'] })
    })
  })

  describe('direct edits', () => {
    const idsWhere = (store: any, query: object) => {
      const found = computed(() => idsOf(store.findInStore({ query }).data))
      void found.value
      return found
    }

    it('reach local lists, nested or not', async () => {
      const { store } = await load()
      const found = idsWhere(store, { done: false, tags: 'y', $sort: { 'place.city': 1 } })
      store.itemsById[1].place.city = 'Rome'
      expect(found.value).toEqual([3, 1])
      store.items[2].tags.pop()
      expect(found.value).toEqual([1])
      delete store.getFromStore(1).done
      expect(found.value).toEqual([])
    })

    it('reach them in a value that the Model read in a later change', async () => {
      const { store } = await load({ model: (task) => Object.assign(task, { size: task.tags.length }) })
      const task = await store.patch(1, { tags: ['a'] })
      const found = idsWhere(store, { tags: 'b' })
      task.tags.push('b')
      expect(found.value).toEqual([1])
    })

    it('never leave two records sharing an object', async () => {
      const { store } = await load()
      const [first, second, third] = store.items
      const found = idsWhere(store, { 'place.city': 'Rome' })
      second.place = first.place
      second.place.city = 'Rome'
      expect([found.value, first.place.city]).toEqual([[2], 'Oslo'])

      first.place = third.place = { city: 'Nice' }
      first.place.city = 'Rome'
      expect([found.value, third.place.city]).toEqual([[1, 2], 'Nice'])
    })

    it('leave arrays searchable for the objects put into them', async () => {
      const { store } = await load()
      const [label, shared] = [{ name: 'Urgent' }, reactive({ name: 'Later' })]
      const { tags } = store.getFromStore(2)
      tags.push(label, shared)
      expect([tags.includes(label), tags.indexOf(shared), tags.indexOf(tags[0])]).toEqual([true, 1, 0])
      expect(tags.includes({ ...label })).toBe(false)
    })

    it('to itemsById reach local lists, and keep each record’s object', async () => {
      const { store } = await load()
      const found = idsWhere(store, { done: true })
      const task = store.getFromStore(1)
      store.itemsById[1] = { id: 1, done: true }
      store.itemsById[9] = { id: 9, done: true }
      delete store.itemsById[2]
      expect(found.value).toEqual([1, 9])
      expect(store.getFromStore(1)).toBe(task)
      expect(task).toEqual({ id: 1, done: true })
      store.itemsById = { 5: { id: 5, done: true } }
      expect(found.value).toEqual([5])
    })
  })

  describe('odd data', () => {
    it.each([[null], [5], ['text'], [[{ id: 8 }, null]]])('refuses %j and stores nothing', (data) => {
      const { store } = open()
      expect(() => store.addToStore(data)).toThrow(/must be an object/)
      expect([store.items, store.temps]).toEqual([[], []])
    })

    it('refuses a local patch that is no object', async () => {
      const { store } = await load()
      expect(() => store.patchInStore(1, 'title')).toThrow(/must be an object/)
      expect(store.items).toEqual(tasks)
    })

    it.each(['{"id":1,"__proto__":{"evil":1}}', '{"id":1,"place":{"__proto__":{"evil":1}}}'])(
      'leaves the __proto__ key out of %s, with a warning',
      (json) => {
        const warnings = watchWarnings()
        const { store } = open()
        store.addToStore(JSON.parse(json))
        const task = store.patchInStore(1, JSON.parse(json))
        for (const object of [task, task.clone(), task.place, {}]) expect(object?.evil).toBeUndefined()
        expect(JSON.stringify(task)).not.toContain('evil')
        expect(warnings()).toMatch(/__proto__.*Rename/)
      },
    )

    it('copies nested objects of any class, and shares those that are one value', () => {
      class Address {
        city = 'Oslo'
        toJSON() {
          return { ...this }
        }
      }
      const { store } = open()
      const [ownerId, bare] = [new ObjectId(), Object.assign(Object.create(null), { size: 1 })]
      const task = store.addToStore({ id: 1, address: new Address(), ownerId, bare })
      const clone = task.clone()
      clone.address.city = 'Rome'
      expect([task.address.city, clone.address instanceof Address]).toEqual(['Oslo', true])
      expect(clone.ownerId).toBe(ownerId)
      expect(store.countInStore({ query: { 'bare.size': { $exists: true } } })).toBe(1)
    })

    it('reads a field that is a ref', () => {
      const { store } = open()
      store.addToStore({ id: 1, title: ref('Plan') })
      expect(store.countInStore({ query: { title: 'Plan' } })).toBe(1)
    })

    it('stores, merges and clones data with a cycle', () => {
      const { store } = open()
      const node: any = { name: 'loop' }
      node.children = Array.from({ length: 20 }, () => ({ parent: node }))
      store.addToStore({ id: 1, node })
      expect(store.patchInStore(1, { node }).clone().node.children[9].parent.name).toBe('loop')
    })
  })
})
