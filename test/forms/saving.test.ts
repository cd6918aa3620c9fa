import { BadRequest, Timeout } from '@feathersjs/errors'
import { describe, expect, it } from 'vitest'
import { memoryApp } from '../support/memory-app.js'
import { settle } from '../support/settle.js'
import { dataOf, openForm, plan, setUp, setUps } from './support.js'

describe.each(setUps)('with $name', ({ connect }) => {
  it('a save shows at once, sends the one change and resolves to the record', async () => {
    const { client, callsTo } = memoryApp({ tasks: [plan] })
    const task = await connect(client).source.get(1)
    const saving = task.clone({ title: 'Mine' }).save()
    expect(task.title).toBe('Mine')
    expect(await saving).toBe(task)
    expect(callsTo('patch').map(({ data }) => data)).toEqual([{ title: 'Mine' }])
  })

  it("a refused save rolls back, rejects with the server's error and keeps the input", async () => {
    const { client, failNext, rows } = memoryApp({ tasks: [plan] })
    const task = await connect(client).source.get(1)
    const clone = task.clone({ title: 'Mine' })
    failNext('patch', new BadRequest('No'))
    await expect(clone.save()).rejects.toMatchObject({ code: 400, message: 'No' })
    expect([task.title, clone.title]).toEqual(['Plan', 'Mine'])
    await clone.save()
    expect(rows('tasks')[0].title).toBe('Mine')
  })

  it('a form creates a new record once, and then patches it', async () => {
    const { client, calls } = memoryApp({ tasks: [] })
    const task = connect(client).build({ title: '' })
    const { __key } = task
    const form = openForm(task)
    form.clone.title = 'New'
    const creating = form.save()
    form.clone.title = 'Newer'
    expect(await Promise.all([creating, form.save()])).toEqual([task, task])
    expect(calls.map(({ method, id, data }) => [method, id, data])).toEqual([
      ['create', undefined, { title: 'New' }],
      ['patch', 1, { title: 'Newer' }],
    ])
    expect([task.id, task.__key, form.clone.id, form.isDirty]).toEqual([1, __key, 1, false])
  })
})

describe('what a save sends', () => {
  it.each([new Date(5), undefined])(
    'is not a commit of %s that a save of the record has carried',
    async (title) => {
      const { task, writes, editRemotely } = await setUp()
      const clone = task.clone({ title })
      await clone.commit().save()
      await editRemotely({ title: 'Theirs' })
      clone.done = true
      await clone.save()
      expect(writes()[1]).toEqual(['patch', { done: true }])
    },
  )

  it('is still a commit that a patch with another value has replaced', async () => {
    const { task, tasks } = await setUp()
    const form = openForm(task)
    form.clone.title = 'Typed'
    form.commit()
    await tasks.patch(1, { title: 'Other' })
    expect([form.changes, Object.keys(form.conflicts)]).toEqual([{ title: 'Typed' }, ['title']])
  })

  it('is still a commit whose save by the record has failed, or that another commit has replaced', async () => {
    const { task, writes, failNext } = await setUp()
    const [first, second] = ['First', 'Second'].map((title) => task.clone({ title }, { isolated: true }))
    failNext('patch')
    await expect(first.commit().save()).rejects.toThrow()
    expect(task.title).toBe('First')
    await second.commit().save()
    await first.save()
    expect(writes().map(([, data]) => data.title)).toEqual(['First', 'Second', 'First'])
  })

  it.each<[object, object]>([
    [{}, { title: 'Mine', done: true }],
    [{ diff: 'title' }, { title: 'Mine' }],
    [{ diff: ['done', 'tags'] }, { done: true }],
    [{ diff: { rank: 1, tags: ['x', 'y'] } }, { rank: 1 }],
    [{ diff: false }, { ...plan, title: 'Mine', done: true }],
    [
      { diff: 'title', with: 'tags' },
      { title: 'Mine', tags: plan.tags },
    ],
    [{ with: ['tags'] }, { title: 'Mine', done: true, tags: plan.tags }],
    [{ with: { rank: 1 } }, { title: 'Mine', done: true, rank: 1 }],
    [{ data: { rank: 1 }, diff: false, with: 'tags' }, { rank: 1 }],
  ])('with %j', async (params, sent) => {
    const { task, writes } = await setUp()
    await task.clone({ title: 'Mine', done: true }).save(Object.freeze(params))
    expect(writes()).toEqual([['patch', sent]])
  })

  it('leaves the fields outside diff for the next save', async () => {
    const { task, writes } = await setUp()
    const clone = task.clone({ title: 'Mine' })
    clone.place.city = 'Bergen'
    await clone.save({ diff: 'place.city' })
    expect(task.title).toBe('Plan')
    await clone.save()
    expect(writes().map(([, data]) => data)).toEqual([{ place: clone.place }, { title: 'Mine' }])
  })

  it('is nothing when nothing changed, but a new record is always created', async () => {
    const { tasks, task, writes } = await setUp()
    expect(await task.clone().save()).toBe(task)
    await tasks.new({}).clone().save()
    expect(writes()).toEqual([['create', {}]])
  })

  it('has null for a field that was deleted or set to undefined', async () => {
    const { task, writes } = await setUp()
    const clone = task.clone()
    clone.title = undefined
    delete clone.tags
    await clone.save()
    await clone.save()
    expect(writes()).toEqual([['patch', { title: null, tags: null }]])
  })

  it.each([null, undefined])('never has an id that is %s', async (id) => {
    const { tasks, writes } = await setUp()
    const clone = tasks.new({ id, title: 'New' }).clone()
    await Promise.all([clone.save(), clone.save({ diff: false })])
    expect(writes()).toEqual([
      ['create', { title: 'New' }],
      ['patch', { title: 'New' }],
    ])
  })

  it("never undoes someone else's edit, even inside an object and over two saves in flight", async () => {
    const { task, editRemotely, rows } = await setUp()
    const clone = task.clone()
    await editRemotely({ title: 'Theirs', place: { city: 'Oslo', zip: '02' } })
    clone.place.city = 'Berg'
    const first = clone.save({ eager: false })
    clone.place.city = 'Bergen'
    await Promise.all([first, clone.save()])
    const expected = { ...plan, title: 'Theirs', place: { city: 'Bergen', zip: '02' } }
    expect([rows('tasks')[0], dataOf(clone)]).toEqual([expected, expected])
  })

  it('has the edits of a record that had left the store', async () => {
    const { task, writes } = await setUp()
    task.removeFromStore()
    task.title = 'Mine'
    expect(await task.save()).toBe(task)
    expect(writes()).toEqual([['patch', { title: 'Mine' }]])
  })
})

describe('a save in flight', () => {
  it('that fails takes nothing from a second form that typed the same', async () => {
    const { task, rows, failNext } = await setUp()
    const forms = [1, 2].map(() => openForm(task, { eager: false }))
    for (const form of forms) form.clone.place.city = 'Bergen'
    failNext('patch')
    await Promise.all(forms.map((form) => form.submit()))
    expect(rows('tasks')[0].place.city).toBe('Bergen')
  })

  it('that fails does not lose a value that was typed back', async () => {
    const { task, rows, failNext } = await setUp()
    const form = openForm(task)
    failNext(({ data }) => data?.place.city === 'Oslo')
    const saves = [{ city: 'Bergen' }, { city: 'Oslo' }, { zip: '02' }].map((typed) => {
      Object.assign(form.clone.place, typed)
      return form.submit()
    })
    await Promise.all(saves)
    expect(rows('tasks')[0].place).toEqual({ city: 'Oslo', zip: '02' })
  })

  it('whose outcome is unknown is not undone by the save behind it', async () => {
    const { task, rows, holdAnswer, holdEvents, socket } = await setUp()
    const [first, second] = [openForm(task), openForm(task)]
    holdEvents()
    const gate = holdAnswer('patch')
    first.clone.place.city = 'Bergen'
    const cutOff = first.submit()
    await gate.reached
    second.clone.place.zip = '02'
    const saving = second.save()
    socket.disconnect()
    await cutOff
    socket.connect()
    await saving
    expect(rows('tasks')[0].place).toEqual({ city: 'Bergen', zip: '02' })
  })

  it('lets the save behind it take along what others have changed inside an object', async () => {
    const { task, rows, holdRequest, editRemotely } = await setUp()
    const form = openForm(task)
    const gate = holdRequest('patch')
    void task.patch({ done: true })
    form.clone.place.city = 'Bergen'
    const saving = form.save()
    await editRemotely({ place: { city: 'Oslo', zip: '99' } })
    gate.release()
    await saving
    const place = { city: 'Bergen', zip: '99' }
    expect([rows('tasks')[0].place, form.clone.place, form.isDirty]).toEqual([place, place, false])
  })

  it.each([
    { whose: "another form's", city: 'Oslo' },
    { whose: "the same form's", city: 'Refused' },
  ])('that fails leaves $city in the object of $whose next save', async ({ city }) => {
    const { task, rows, holdRequest } = await setUp()
    const first = openForm(task)
    const second = city === 'Oslo' ? openForm(task) : first
    const gate = holdRequest('patch')
    first.clone.place.city = 'Refused'
    void first.submit()
    second.clone.place.zip = '99'
    const saving = second.save()
    gate.fail(new BadRequest('No'))
    await saving
    expect([rows('tasks')[0].place, first.clone.place.city]).toEqual([{ city, zip: '99' }, 'Refused'])
  })

  it('shows only with its answer when it is not eager', async () => {
    const { task } = await setUp()
    const saving = task.clone({ title: 'Mine' }).save({ eager: false })
    expect(task.title).toBe('Plan')
    await saving
    expect(task.title).toBe('Mine')
  })

  it("takes the server's changes into the fields that were not typed in since", async () => {
    const { task, trimTitles } = await setUp()
    trimTitles()
    const clone = task.clone({ title: ' One ' })
    await clone.save()
    expect(clone.title).toBe('One')

    clone.title = ' Two '
    const saving = clone.save()
    clone.title = ' Two more'
    await saving
    expect([task.title, clone.title]).toEqual(['Two', ' Two more'])
  })

  it('holds back the next write of its record, and no other', async () => {
    const { tasks, task, other, holdRequest, calls, rows } = await setUp()
    const gate = holdRequest('patch')
    const all = [task.clone({ title: 'A' }).save(), tasks.patch('1', { title: 'B' })]
    await other.clone({ title: 'C' }).save()
    expect(calls.map(({ data }) => data.title)).toEqual(['A', 'C'])
    gate.release()
    await Promise.all(all)
    expect([task.title, rows('tasks')[0].title]).toEqual(['B', 'B'])
  })

  it('takes back only its own write when it fails', async () => {
    const { task, holdRequest, editRemotely } = await setUp()
    const gates = [holdRequest('patch'), holdRequest('patch')]
    const clone = task.clone({ title: 'Refused' })
    const first = clone.save()
    const second = clone.save({ with: { done: true } })
    clone.commit({ tags: [] })
    await editRemotely({ rank: 7 })
    gates[0].fail()
    await expect(first).rejects.toThrow()
    expect(task).toMatchObject({ title: 'Plan', done: true, tags: [], rank: 7 })
    gates[1].release()
    await second
    expect(clone.title).toBe('Refused')
  })

  it('gives back the direct edit that it carried, though an earlier save changed that field', async () => {
    const { task, failNext } = await setUp()
    failNext(({ data }) => data.title === 'Second')
    task.title = 'First'
    const first = task.save()
    task.title = 'Second'
    await Promise.allSettled([first, task.save()])
    expect(task.title).toBe('Second')
  })

  it('leaves the clone dirty when it fails after the record was cloned again', async () => {
    const { task, failNext, rows } = await setUp()
    failNext('patch')
    const saving = task.clone({ title: 'Mine' }).save()
    const clone = task.clone()
    await expect(saving).rejects.toThrow()
    await clone.save()
    expect(rows('tasks')[0].title).toBe('Mine')
  })
})

describe('a new record', () => {
  it('shows at once, and never beside its own echo', async () => {
    const { tasks, holdAnswer } = await setUp()
    const titles = () => tasks.findInStore({ temps: true }).data.map(({ title }: any) => title)
    const gate = holdAnswer('create')
    const task = tasks.new({ title: 'New' })
    const saving = task.save()
    await settle()
    expect(titles()).toEqual(['Plan', 'Shop', 'New'])
    gate.release()
    expect(await saving).toBe(task)
    expect([titles(), tasks.store.temps]).toEqual([['Plan', 'Shop', 'New'], []])
  })

  it('that is saved twice with no change is only created', async () => {
    const { tasks, writes } = await setUp()
    const task = tasks.new({ title: 'New' }).addToStore()
    expect(await Promise.all([task.save(), task.save()])).toEqual([task, task])
    expect(writes()).toEqual([['create', { title: 'New' }]])
  })

  it('is created by its second save if the first is refused, and shows throughout', async () => {
    const { tasks, failNext, holdRequest, rows } = await setUp()
    failNext('create')
    const gate = holdRequest('create')
    const task = tasks.new({ title: 'New' })
    const first = task.save()
    task.done = true
    const second = task.save()
    await expect(first).rejects.toThrow()
    expect(tasks.store.temps).toEqual([task])
    gate.release()
    await second
    expect(rows('tasks').slice(2)).toEqual([{ id: 3, title: 'New', done: true }])
  })

  it.each([{}, { id: 'own' }])('created eagerly from %j shows, and leaves if refused', async (data) => {
    const { tasks, failNext } = await setUp()
    const count = tasks.countInStore({ temps: true })
    failNext('create')
    const creating = tasks.create(data, { eager: true })
    expect(count.value).toBe(3)
    await expect(creating).rejects.toThrow()
    expect(count.value).toBe(2)
    await tasks.create(data, { eager: true })
    expect(count.value).toBe(3)
  })

  it('is not created again by a waiting save when the first may have gone through', async () => {
    const { tasks, holdAnswer, callsTo } = await setUp()
    holdAnswer('create').fail(new Timeout('The gateway gave up'))
    const task = tasks.new({ title: 'New' })
    const first = task.save().catch((error: any) => error.code)
    task.done = true
    await expect(task.save()).rejects.toMatchObject({ code: 408 })
    expect([await first, callsTo('create').length]).toEqual([408, 1])
  })

  it('is replaced by an update that comes while it is being created', async () => {
    const { tasks, rows } = await setUp()
    const task = tasks.new({ title: 'New' })
    await Promise.all([task.save(), task.update({ data: { done: true } })])
    expect(rows('tasks')[2]).toEqual({ id: 3, done: true })
  })

  it('is removed on the server if the remove comes while it is being created', async () => {
    const { tasks, rows } = await setUp()
    const task = tasks.new({ title: 'New' })
    await Promise.all([task.save(), task.remove()])
    expect([rows('tasks').length, tasks.countInStore({ temps: true }).value]).toEqual([2, 2])
  })
})

describe('an eager remove', () => {
  it('hides the record at once, and puts the same object back in its place on failure', async () => {
    const { tasks, task, other, failNext } = await setUp()
    const list = tasks.findInStore({})
    failNext('remove')
    const removing = task.remove({ eager: true })
    expect(list.data).toEqual([other])
    await expect(removing).rejects.toThrow()
    expect(list.data[0]).toBe(task)
    await task.remove({ eager: true })
    expect(list.data).toEqual([other])
  })
})

describe('a new record is created once', () => {
  it('when it is saved while the array that holds it is being created', async () => {
    const { tasks, holdAnswer, writes, rows } = await setUp()
    const drafts = tasks.createInStore([{ title: 'One' }, { title: 'Two' }])
    const gate = holdAnswer('create')
    const created = tasks.create(drafts)
    await gate.reached
    drafts[1].title = 'Second'
    const saved = drafts[1].save()
    gate.release()
    await Promise.all([created, saved])

    expect(writes()).toEqual([
      ['create', [{ title: 'One' }, { title: 'Two' }]],
      ['patch', { title: 'Second' }],
    ])
    expect(rows('tasks').map(({ title }) => title)).toEqual(['Plan', 'Shop', 'One', 'Second'])
    expect(drafts[1].title).toBe('Second')
  })

  it('when its first save skipped the store', async () => {
    const { tasks, writes } = await setUp({ enableEvents: false })
    const task = tasks.new({ title: 'Aside' })
    await task.save({ skipStore: true })
    expect(tasks.getFromStore(task.id).value).toBeNull()
    await task.save({ skipStore: true })

    expect(writes().map(([method]) => method)).toEqual(['create', 'patch'])
  })
})
