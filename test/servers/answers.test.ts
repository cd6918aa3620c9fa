import { MethodNotAllowed } from '@feathersjs/errors'
import type { HookContext } from '@feathersjs/feathers'
import { useForm, useInstanceDefaults } from 'feathers-pinia-kit'
import { describe, expect, test } from 'vitest'
import { watchEffect } from 'vue'
import { loadedTasks, pass, titlesOf, twoTasks } from '../races/set-up.js'

const WRITES = ['create', 'update', 'patch', 'remove']
const shape = (result: any, change: (row: any) => unknown) =>
  Array.isArray(result) ? result.map(change) : change(result)

/** A server that never shows `password` or `login`, and a client that records all that it stores. */
async function secretive(options: object = {}, rows: object[] = twoTasks) {
  const written: string[] = []
  const storage = {
    getItem: () => null,
    setItem: (_: string, value: string) => void written.push(value),
    removeItem() {},
  }
  const app = await loadedTasks(
    { syncWithStorage: ['itemsById', 'tempsById', 'pagination'], storage, ...options },
    rows,
  )
  const hide = ({ password, login, ...row }: any) => row
  app.others.hooks({
    after: {
      all: [
        (context: HookContext) => {
          const { result } = context
          context.result = result.data ? { ...result, data: result.data.map(hide) } : shape(result, hide)
        },
      ],
    },
  })
  async function expectNoSecret() {
    await pass(3000)
    expect(written.length).toBeGreaterThan(0)
    expect(written.join()).not.toContain('s3cret')
    expect(JSON.stringify(app.tasks.store.items)).not.toContain('s3cret')
  }
  return { ...app, expectNoSecret }
}

/** Changes what the client gets for its writes. Events are as they were. */
function answerWith(client: any, change: (result: any) => unknown) {
  const hook = (context: HookContext) => void (context.result = change(context.result))
  client.service('tasks').hooks({ after: Object.fromEntries(WRITES.map((method) => [method, [hook]])) })
}

describe('a field that the server never shows', () => {
  test.each([{ rows: twoTasks }, { rows: [] }])(
    'leaves the record and the form of a sign-up',
    async ({ rows }) => {
      const { tasks, inScope, calls, expectNoSecret } = await secretive({}, rows)
      const user = tasks.new({ title: '', password: '' })
      const form = inScope(() => useForm<any>(() => user))
      Object.assign(form.clone.value, { title: 'Ann', password: 's3cret' })
      await form.submit()
      expect({ ...user }).toEqual({ id: user.id, title: 'Ann' })
      expect({ ...form.clone.value }).toEqual({ ...user })
      expect(form.isDirty.value).toBe(false)
      await expectNoSecret()
      expect(calls.map(({ method }) => method)).toEqual(['create'])
    },
  )

  const data = { title: 'Ann', password: 's3cret' }
  const $select = ['title']
  const writes: Record<string, (tasks: any) => Promise<any>> = {
    create: (tasks) => tasks.create(data),
    'eager create': (tasks) => tasks.create(data, { eager: true }),
    'eager create with an id': (tasks) => tasks.create({ id: 9, ...data }, { eager: true }),
    'create with $select': (tasks) => tasks.new(data).save({ query: { $select } }),
    'create of instances': async (tasks) => (await tasks.create([tasks.new(data)]))[0],
    'save of an instance': (tasks) => tasks.new(data).save(),
    'save of an instance with an id': (tasks) => tasks.new({ id: 1, ...data }).save(),
    patch: (tasks) => tasks.patch(1, data),
    'patch with $select': (tasks) => tasks.patch(1, data, { query: { $select } }),
    'eager patch with $select': (tasks) => tasks.patch(1, data, { eager: true, query: { $select } }),
    update: (tasks) => tasks.update(1, data),
    'save of a clone': (tasks) => tasks.store.getFromStore(1).clone(data).save(),
  }

  describe.each([
    { answer: 'the record', change: (result: any) => result },
    { answer: 'the id', change: (result: any) => shape(result, ({ id }) => ({ id })) },
  ])('where the answer is $answer', ({ change }) => {
    test.each(Object.keys(writes))('is never stored by a %s', async (name) => {
      const { tasks, client, holdAnswer, holdRequest, expectNoSecret } = await secretive()
      answerWith(client, change)
      const gates = [holdAnswer(({ method }) => WRITES.includes(method)), holdRequest('get')]
      const request = writes[name](tasks)
      for (const gate of gates) {
        await pass(3000)
        gate.release()
      }
      await expectNoSecret()
      expect(await request).toMatchObject({ title: 'Ann' })
      expect(await request).not.toHaveProperty('password')
    })
  })

  test("goes back to its Model's default", async () => {
    const setupInstance = (row: any) => useInstanceDefaults({ password: '' }, row)
    const { tasks, stored, inScope, expectNoSecret } = await secretive({ setupInstance })
    expect((await tasks.new(data).save()).password).toBe('')
    const form = inScope(() => useForm<any>(() => stored(1)))
    form.clone.value.password = 's3cret'
    await form.submit()
    expect([form.clone.value.password, stored(1).password, form.isDirty.value]).toEqual(['', '', false])
    await expectNoSecret()
  })

  test('leaves the object that an input is bound into', async () => {
    const { tasks, inScope, expectNoSecret } = await secretive()
    const user = tasks.new({ title: 'Ann', login: { password: '' } })
    const form = inScope(() => useForm<any>(() => user))
    form.clone.value.login.password = 's3cret'
    await form.submit()
    expect([form.clone.value.login, form.isDirty.value]).toEqual([{}, false])
    await expectNoSecret()
  })
})

describe.each([
  { answer: 'null', change: () => null },
  { answer: 'empty', change: () => '' },
  { answer: '{ ok: true }', change: () => ({ ok: true }) },
  { answer: 'a bare id', change: (result: any) => shape(result, ({ id }) => id) },
  { answer: '{ id }', change: (result: any) => shape(result, ({ id }) => ({ id })) },
])('a write whose answer is $answer', ({ change }) => {
  async function terse(options: object = { enableEvents: false }) {
    const app = await loadedTasks(options)
    answerWith(app.client, change)
    const stamp = (context: HookContext) => void (context.data = { ...context.data, by: 'server' })
    app.others.hooks({ before: { create: [stamp], update: [stamp], patch: [stamp] } })
    return app
  }

  test.each([true, false])('stands in the form and the store, with events: %s', async (enableEvents) => {
    const { stored, inScope } = await terse({ enableEvents })
    const form = inScope(() => useForm<any>(() => stored(1)))
    Object.assign(form.clone.value, { title: 'New', note: 'First of its kind' })
    const request = form.submit()
    const seen = new Set()
    const texts = () => [stored(1), form.clone.value].flatMap(({ title, note }) => [title, note])
    await Promise.resolve()
    inScope(() => watchEffect(() => texts().forEach((text) => seen.add(text))))
    await request
    await pass(2000)
    expect([...seen]).toEqual(['New', 'First of its kind'])
    expect([stored(1).by, form.isDirty.value]).toEqual(['server', false])
  })

  test('stands where the service has no get', async () => {
    const { tasks, stored, failNext } = await terse()
    failNext('get', new MethodNotAllowed())
    await tasks.patch(1, { title: 'New' })
    await pass(2000)
    expect(stored(1).title).toBe('New')
  })

  test('replaces the record after an update', async () => {
    const { tasks, stored } = await terse()
    await tasks.update(1, { title: 'New' })
    await pass(2000)
    expect({ ...stored(1) }).toEqual({ id: 1, title: 'New', by: 'server' })
  })

  test('makes a new instance the record, which its echo names', async () => {
    const { tasks, stored } = await terse({})
    const task = tasks.new({ title: 'New' })
    await task.save()
    await pass(2000)
    expect(stored(task.id)).toBe(task)
    expect([task.by, tasks.store.items.length, tasks.store.temps]).toEqual(['server', 3, []])
  })

  test.each<[string, (tasks: any) => unknown]>([
    ['create', (tasks) => tasks.create({ title: 'New', done: false })],
    ['patch', (tasks) => tasks.patch(1, { done: true })],
    ['remove', (tasks) => tasks.remove(1)],
    ['multi patch', (tasks) => tasks.patch(null, { done: true }, { query: { title: 'Plan' } })],
    ['multi remove', (tasks) => tasks.remove(null, { query: { title: 'Plan' } })],
  ])('leaves pages and the store right after a %s', async (_, write) => {
    const { tasks, livePage, rows } = await terse()
    const page = livePage({ done: false })
    await pass(0)
    await write(tasks)
    await pass(3000)
    const open = rows('tasks').filter(({ done }) => !done)
    expect([titlesOf(page), page.total]).toEqual([titlesOf({ data: open }), open.length])
    expect(JSON.parse(JSON.stringify(tasks.store.items))).toEqual(rows('tasks'))
  })
})

test('a sent field that the answer lacks, and that the server has shown before, stands and is fetched', async () => {
  const { tasks, client, others, stored, holdRequest } = await loadedTasks({ enableEvents: false })
  answerWith(client, ({ title, ...rest }) => rest)
  others.hooks({ before: { patch: [({ data }: HookContext) => void (data.title = data.title.trim())] } })
  const gate = holdRequest('get')
  await tasks.patch(1, { title: ' New ' })
  expect(stored(1).title).toBe(' New ')
  gate.release()
  await pass(0)
  expect(stored(1).title).toBe('New')
})

describe.each([
  { payload: '{ id }', change: ({ id }: any) => ({ id }) },
  { payload: 'a bare id', change: ({ id }: any) => id },
])('events that hold only $payload', ({ change }) => {
  test('keep the store, a page and a count right, with no blank row', async () => {
    const { tasks, others, livePage, inScope } = await loadedTasks()
    const trim = (context: HookContext) => void (context.dispatch = change(context.result))
    others.hooks({ after: { create: [trim], patch: [trim], remove: [trim] } })
    const page = livePage({ done: false, $sort: { title: 1 } })
    const count = livePage({ done: false, $limit: 0 })
    const titles = new Set()
    inScope(() => watchEffect(() => tasks.store.items.forEach(({ title }: any) => titles.add(title))))
    await pass(0)

    await others.create({ title: 'Add', done: false })
    await others.patch(1, { title: 'Zip' })
    await pass(3000)
    expect([titlesOf(page), count.total]).toEqual([['Add', 'Build', 'Zip'], 3])
    await others.patch(1, { done: true })
    await others.remove(2)
    await pass(3000)
    expect([titlesOf(page), count.total, tasks.store.items.length]).toEqual([['Add'], 1, 2])
    expect(titles).not.toContain(undefined)
  })
})

test('the late answer to a create finds its echo, though the database gave 0 for false', async () => {
  const { tasks, others, holdAnswer } = await loadedTasks()
  others.hooks({ before: { create: [({ data }: HookContext) => void (data.done = +data.done)] } })
  const gate = holdAnswer('create')
  const request = tasks.new({ title: 'New', done: false }).save()
  await pass(2000)
  expect(tasks.store.items.length + tasks.store.temps.length).toBe(3)
  gate.release()
  await request
})

test('a read brings back a soft-deleted record, which then follows events', async () => {
  const { tasks, others, stored } = await loadedTasks()
  async function softDelete(context: HookContext) {
    context.result = await others._patch(context.id, { deleted: true })
  }
  others.hooks({ before: { remove: [softDelete] } })
  await tasks.remove(1)
  await pass(100)
  expect(stored(1)).toBeNull()
  await tasks.find({ query: { deleted: true } })
  expect(stored(1).deleted).toBe(true)
  await others.patch(1, { deleted: false })
  await pass(100)
  expect(stored(1).deleted).toBe(false)
})

test('cyclic data is refused before it shows or leaves', async () => {
  const { tasks, stored, calls } = await loadedTasks()
  const loop: any = {}
  loop.self = loop
  for (const write of [
    () => tasks.create({ loop }, { eager: true }),
    () => tasks.patch(1, { loop }, { eager: true }),
    () => tasks.new({ loop }).save(),
    () => stored(1).clone({ loop }).save(),
  ]) {
    await expect(write()).rejects.toThrow('cyclic')
  }
  expect([calls, tasks.store.temps, stored(1).loop]).toEqual([[], [], undefined])
})
