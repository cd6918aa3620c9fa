import { ObjectId } from 'bson'
import { describe, expect, it } from 'vitest'
import { watch } from 'vue'
import { settle } from '../support/settle.js'
import { idsOf, setUps, watchWarnings } from './set-ups.js'

describe.each(setUps)('ids in $name', ({ open, load }) => {
  it('gets, clones, saves and removes the record with id 0', async () => {
    const { store, calls } = open({ rows: [{ id: 0, title: 'Zero' }] })
    const task = await store.get(0)
    expect([task.__isTemp, task.__key]).toEqual([false, '0'])
    await task.clone({ title: 'Nought' }).save()
    expect(store.findInStore({ query: { id: 0 } }).data).toEqual([{ id: 0, title: 'Nought' }])
    await task.remove()
    expect(calls.map(({ method, id }) => `${method} ${id}`)).toEqual(['get 0', 'patch 0', 'remove 0'])
    expect(store.items).toEqual([])
  })

  it('takes 1 and "1" for one record', async () => {
    const { store, other } = await load({ rows: [{ id: 1, title: 'Plan' }] })
    other.emit('patched', { id: '1', title: 'Changed' })
    await settle()
    expect(store.items).toEqual([{ id: 1, title: 'Changed' }])
    expect(store.getFromStore('1')).toBe(store.getFromStore(1))
    for (const id of ['1', { $in: ['1'] }]) expect(store.countInStore({ query: { id } })).toBe(1)
    for (const id of [{ $ne: '1' }, { $nin: ['1'] }, { $not: { $in: ['1'] } }])
      expect(store.countInStore({ query: { id } })).toBe(0)
  })

  it('finds an ObjectId by an equal one and by its string', () => {
    const { store } = open({ idField: '_id' })
    const hex = '507f1f77bcf86cd799439011'
    const task = store.addToStore({ _id: new ObjectId(hex), ownerId: new ObjectId(hex) })
    for (const id of [new ObjectId(hex), hex, task._id]) {
      expect(store.getFromStore(id)).toBe(task)
      expect(store.findInStore({ query: { _id: id, ownerId: { $in: [id] } } }).data).toEqual([task])
    }
    expect(store.addToStore({ _id: hex, title: 'Same' })).toBe(task)
  })

  it('takes any object that stands for a string', () => {
    class Key {
      readonly #text: string
      constructor(text: string) {
        this.#text = text
      }
      toString() {
        return this.#text
      }
    }
    const { store } = open()
    const [b, a] = store.addToStore([{ id: new Key('b') }, { id: new Key('a') }])
    expect(store.getFromStore(new Key('b'))).toBe(b)
    expect(String(b.id)).toBe('b')
    expect(store.findInStore({ query: { $sort: { id: 1 } } }).data[0]).toBe(a)
  })

  it.each(['constructor', '__proto__', 'toString', 'hasOwnProperty'])('takes %s for an id', (id) => {
    const { store } = open()
    expect(store.getFromStore(id)).toBeNull()
    const task = store.addToStore({ id, title: 'Odd' })
    task.clone({ title: 'Odder' }).commit()
    expect(store.getFromStore(id)).toBe(task)
    expect([store.itemIds, store.cloneIds]).toEqual([[id], [id]])
    expect(store.findInStore({ query: { id } }).data).toEqual([{ id, title: 'Odder' }])
    store.removeFromStore(id)
    expect(store.items).toEqual([])
  })

  it('moves a temp that the app gives an id to the items, never showing it twice', () => {
    const { store } = open()
    const task = store.addToStore({ title: 'New' })
    const counts: number[] = []
    const count = () => store.items.length + store.temps.length
    watch(count, (now) => counts.push(now), { flush: 'sync' })
    task.id = 'mine'
    task.addToStore()
    expect([store.itemIds, store.tempIds, task.__isTemp]).toEqual([['mine'], [], false])
    expect(counts).not.toContain(2)
  })

  it('takes a row with no prototype', () => {
    const { store } = open()
    const row = Object.assign(Object.create(null), { id: 5 })
    expect(store.addToStore(row)).toEqual({ id: 5 })
    store.removeFromStore(row)
    expect(store.items).toEqual([])
  })

  it('keys and patches by idField, whatever other ids the rows have', async () => {
    const rows = [{ code: 'no', id: 1, _id: 'a', name: 'Norway' }]
    const { store, calls } = await load({ rows, idField: 'code', adapter: { id: 'code' } })
    expect([store.itemIds, store.getFromStore(1)]).toEqual([['no'], null])
    await store.getFromStore('no').clone({ name: 'Norge' }).save()
    expect(calls).toMatchObject([{ id: 'no', data: { name: 'Norge' } }])
  })

  it('warns of rows without the idField, and stores none', async () => {
    const warnings = watchWarnings()
    const { store } = open({ idField: '_id' })
    expect(idsOf((await store.find()).data)).toEqual([1, 2, 3])
    expect(warnings()).toMatch(/"tasks".*"_id".*idField/)
    expect([store.items, store.temps]).toEqual([[], []])
  })

  it('has one record when the created event precedes the answer', async () => {
    const { store, holdAnswer, holdEvents, other } = open({ rows: [] })
    const gate = holdAnswer('create')
    const task = store.new({ title: 'New' })
    const request = task.save()
    await gate.reached
    await settle()
    expect(store.countInStore({ temps: true })).toBe(1)
    gate.release()
    await request

    holdEvents()
    await other.patch(1, { title: 'Newer' })
    await store.find()
    expect(store.findInStore({ temps: true }).data).toEqual([{ id: 1, title: 'Newer' }])
    expect(store.getFromStore(1)).toBe(task)
  })
})
