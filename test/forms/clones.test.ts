import { ObjectId } from 'bson'
import { describe, expect, it } from 'vitest'
import { dataOf, plan, setUp } from './support.js'

describe('a clone', () => {
  it('is deep, so editing and resetting it never changes the record', async () => {
    const { task } = await setUp()
    const clone = task.clone()
    clone.place.city = 'Bergen'
    clone.tags.push('z')
    expect(dataOf(task)).toEqual(plan)
    expect(clone.reset()).toBe(clone)
    expect([dataOf(clone), dataOf(task)]).toEqual([plan, plan])
  })

  it('is one for each record, and cloning again resets it unless useExisting is set', async () => {
    const { task, tasks } = await setUp()
    const clone = task.clone({ title: 'Typed' })
    expect(task.clone(undefined, { useExisting: true }).title).toBe('Typed')
    expect(task.clone()).toBe(clone)
    expect(clone.title).toBe('Plan')
    expect(tasks.store.clonesById[1]).toBe(clone)
  })

  it('is private when isolated', async () => {
    const { task } = await setUp()
    const isolated = task.clone({ title: 'Private' }, { isolated: true })
    expect(task.hasClone()).toBeNull()
    expect(task.clone().title).toBe('Plan')
    expect(isolated.title).toBe('Private')
    expect(await isolated.save()).toBe(task)
    expect(task.title).toBe('Private')
  })

  it('is independent of the clone of the same id in another service', async () => {
    const { api, task } = await setUp()
    const user = await api.service('users').get(1)
    const clones = [task.clone({ title: 'Mine' }), user.clone({ name: 'Grace' })]
    expect(clones.map(dataOf)).toEqual([
      { ...plan, title: 'Mine' },
      { id: 1, name: 'Grace' },
    ])
  })

  it('stores the instance that it was made from', async () => {
    const { tasks } = await setUp()
    const task = tasks.new({ title: 'New' })
    task.clone()
    expect(tasks.store.temps).toEqual([task])
  })

  it('keeps Dates, ObjectIds, Files and typed arrays, and compares them by value', async () => {
    const { tasks, task, writes } = await setUp()
    const [owner, file] = [new ObjectId(), new File(['text'], 'notes.txt')]
    tasks.patchInStore(1, { due: new Date(5), owner, file, bytes: new Uint8Array([1, 2]) })
    const clone = task.clone()
    expect([clone.due, clone.bytes]).toEqual([new Date(5), new Uint8Array([1, 2])])
    expect(clone.owner.equals(owner)).toBe(true)
    expect(await clone.file.text()).toBe('text')

    Object.assign(clone, { due: new Date(5), owner: new ObjectId(`${owner}`), bytes: new Uint8Array([1, 2]) })
    await clone.save()
    expect(writes()).toEqual([])

    clone.due.setTime(6)
    clone.bytes[0] = 9
    Object.assign(clone, { owner: new ObjectId(), file: new File(['other'], 'notes.txt') })
    expect([+task.due, task.bytes[0]]).toEqual([5, 1])
    await clone.save()
    expect(Object.keys(writes()[0][1]).sort()).toEqual(['bytes', 'due', 'file', 'owner'])
  })

  it('still saves once its record has left the store and been fetched again', async () => {
    const { tasks, task } = await setUp()
    const clone = task.clone({ title: 'Typed' })
    tasks.store.clearAll()
    const again = await tasks.get(1)
    expect(await clone.save()).toBe(again)
    expect([again.title, clone.title]).toEqual(['Typed', 'Typed'])
  })
})

describe('a commit', () => {
  it('works again after an event', async () => {
    const { task, editRemotely } = await setUp()
    expect(task.clone({ title: 'First' }).commit()).toBe(task)
    await editRemotely({ done: true })
    expect(task).toMatchObject({ title: 'First', done: true })
    task.clone({ title: 'Second' }).commit()
    expect(task).toMatchObject({ title: 'Second', done: true })
  })

  it('empties an array', async () => {
    const { task } = await setUp()
    expect(task.clone({ tags: [] }).commit().tags).toEqual([])
  })

  it('gives way to a new server value, and writes only what changed since the last commit', async () => {
    const { task, editRemotely } = await setUp()
    const clone = task.clone()
    clone.commit({ title: 'Mine' })
    await editRemotely({ title: 'Theirs' })
    clone.commit({ done: true })
    expect(task).toMatchObject({ title: 'Theirs', done: true })
  })

  it.each(['record', 'clone', 'clone after a reset'])('goes with the next save of the %s', async (saver) => {
    const { task, writes } = await setUp()
    const clone = task.clone({ title: 'Mine' })
    clone.commit()
    await (saver === 'record' ? task : saver === 'clone' ? clone : clone.reset()).save()
    await Promise.all([task.save(), clone.save()])
    expect(writes()).toEqual([['patch', { title: 'Mine' }]])
  })

  it('is not sent again over a later edit once the record has saved it', async () => {
    const { task, editRemotely, rows } = await setUp()
    const clone = task.clone({ title: 'Mine' })
    await clone.commit().save()
    await editRemotely({ title: 'Theirs' })
    await clone.save({ with: { done: true } })
    expect(rows('tasks')[0]).toMatchObject({ title: 'Theirs', done: true })
  })

  it.each([false, true])('is withdrawn by typing the old value back (after a failure: %s)', async (fails) => {
    const { task, failNext, calls, writes } = await setUp()
    const clone = task.clone({ title: 'Mine' })
    clone.commit()
    if (fails) {
      failNext('patch')
      await expect(clone.save()).rejects.toThrow()
      calls.length = 0
    }
    expect(task.title).toBe('Mine')
    clone.title = 'Plan'
    await clone.save()
    expect([task.title, writes()]).toEqual(['Plan', []])
  })

  it('inside an object is still saved after it gave way to a change beside it', async () => {
    const { task, editRemotely, rows } = await setUp()
    const clone = task.clone()
    clone.place.city = 'Bergen'
    clone.commit()
    await editRemotely({ place: { city: 'Oslo', zip: '02' } })
    await clone.save()
    expect(rows('tasks')[0].place).toEqual({ city: 'Bergen', zip: '02' })
  })

  it('needs a clone', async () => {
    const { task } = await setUp()
    expect(() => task.commit()).toThrow(/Call clone\(\)/)
  })
})
