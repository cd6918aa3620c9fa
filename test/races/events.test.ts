import { feathers } from '@feathersjs/feathers'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { watch, watchEffect } from 'vue'
import { memoryApp } from '../support/memory-app.js'
import { loadedTasks, pass, storesFor, titlesOf, useFakeClock } from './set-up.js'

function catchErrors() {
  const logged = vi.spyOn(console, 'error').mockImplementation(() => {})
  onTestFinished(() => logged.mockRestore())
  return logged
}

describe('batches', () => {
  test('500 events in separate ticks make a few renders, and keep their order', async () => {
    const { others, stored, inScope } = await loadedTasks()
    const rendered: number[] = []
    inScope(() => watchEffect(() => rendered.push(stored(1).step ?? 0)))
    for (let step = 1; step <= 500; step++) {
      await others.patch(1, { step })
      await pass(5)
    }
    await pass(20)
    expect(rendered.length).toBeLessThanOrEqual(5)
    expect(rendered).toEqual([...rendered].sort((a, b) => a - b))
    expect(rendered.at(-1)).toBe(500)
  })

  test.each([
    { options: {}, longest: 1000 },
    { options: { debounceEventsTime: 50, debounceEventsGuarantee: true }, longest: 50 },
  ])('a steady stream waits $longest ms at most with $options', async ({ options, longest }) => {
    const { others, stored } = await loadedTasks(options)
    for (let time = 0; time < longest; time += 10) {
      expect(stored(1).title).toBe('Plan')
      await others.patch(1, { title: 'Busy' })
      await pass(10)
    }
    expect(stored(1).title).toBe('Busy')
  })

  test('a debounceEventsTime of 0 applies each event at once', async () => {
    const { others, stored } = await loadedTasks({ debounceEventsTime: 0 })
    await others.patch(1, { title: 'Now' })
    await pass(0)
    expect(stored(1).title).toBe('Now')
  })

  test('a new record with the id of one whose removal named only that id shows without a request', async () => {
    const { others, stored, calls } = await loadedTasks()
    await others.remove(1, { query: { $select: ['id'] } })
    await pass(20)
    await others.create({ id: 1, title: 'Anew', done: false })
    await pass(20)
    expect(stored(1).title).toBe('Anew')
    expect(calls).toEqual([])
  })

  test('a record that is removed and made again in one batch exists', async () => {
    const { others, stored, calls } = await loadedTasks()
    await others.remove(1)
    await others.create({ id: 1, title: 'Again' })
    await others.patch(2, { title: 'Last words' })
    await others.remove(2)
    await pass(20)
    expect([{ ...stored(1) }, stored(2), calls]).toEqual([{ id: 1, title: 'Again' }, null, []])
  })
})

describe('echoes', () => {
  const orders = ['before the answer', 'after the answer', 'twice', 'never'] as const

  async function echoing(order: (typeof orders)[number]) {
    const app = await loadedTasks()
    const { others } = app
    const withOwner = (row: object) => ({ ...row, owner: { name: 'Ann' } })
    // The answer has a relation that the event lacks.
    others.hooks({ after: { all: [(context: any) => void (context.dispatch = withOwner(context.result))] } })
    others.publish((row: object) => {
      if (order === 'never') return
      const channel = app.server.channel('everybody').send(row)
      return order === 'after the answer'
        ? new Promise((resolve) => setTimeout(resolve, 100, channel))
        : channel
    })
    async function finish(event: string) {
      await pass(200)
      if (order === 'twice') others.emit(event, app.rows('tasks').at(-1))
      await pass(2000)
    }
    return { ...app, finish }
  }

  test.each(orders)('a patch whose echo comes %s makes one update, and no other request', async (order) => {
    const { tasks, stored, calls, inScope, finish } = await echoing(order)
    const updates = vi.fn()
    inScope(() => watch(stored(2), updates))
    await tasks.patch(2, { title: 'Mine' })
    await finish('patched')
    expect({ ...stored(2) }).toEqual({ id: 2, title: 'Mine', done: false, owner: { name: 'Ann' } })
    expect(updates).toHaveBeenCalledTimes(1)
    expect(calls.map(({ method }) => method)).toEqual(['patch'])
  })

  test.each(orders)('a new record whose echo comes %s is one row, and the same object', async (order) => {
    const { tasks, stored, calls, finish } = await echoing(order)
    const task = tasks.new({ title: 'New' })
    await task.save()
    await finish('created')
    expect(stored(3)).toBe(task)
    expect({ ...task }).toEqual({ id: 3, title: 'New', owner: { name: 'Ann' } })
    expect([tasks.store.items.length, tasks.store.temps.length, calls.length]).toEqual([3, 0, 1])
  })

  test.each([0, 20])(
    'echoes that look like earlier ones cost no request, batched for %d ms',
    async (time) => {
      const { tasks, callsTo } = await loadedTasks({ debounceEventsTime: time })
      for (const done of [true, false, true, false]) await tasks.patch(1, { done })
      await tasks.patch(1, { note: 'A new field' })
      await pass(2000)
      expect(callsTo('get')).toEqual([])
    },
  )

  test("someone else's event is applied while our own echo is still due", async () => {
    const { tasks, others, stored, holdEvents } = await loadedTasks()
    const events = holdEvents()
    await tasks.patch(1, { title: 'Mine' })
    events.drop()
    await others.patch(1, { title: 'Theirs' })
    await pass(20)
    expect(stored(1).title).toBe('Theirs')
  })

  test('the late echo of an earlier write does not undo a later one', async () => {
    const { tasks, stored, holdEvents, inScope } = await loadedTasks({ debounceEventsTime: 0 })
    const events = holdEvents()
    const titles: string[] = []
    inScope(() => watchEffect(() => titles.push(stored(1).title), { flush: 'sync' }))
    await tasks.patch(1, { title: 'First' })
    await tasks.patch(1, { title: 'Second' })
    events.release()
    await pass(2000)
    expect(titles).toEqual(['Plan', 'First', 'Second'])
  })
})

describe.each(['our own', "someone else's"])('a server hook that changes %s new row', (whose) => {
  async function createWith(hook: (service: any, id: number) => unknown) {
    const app = await loadedTasks()
    const page = app.livePage()
    await pass(0)
    app.others.hooks({
      after: { create: [async ({ result }: any) => void (await hook(app.others, result.id))] },
    })
    await (whose === 'our own' ? app.tasks.new({ title: 'Raw' }).save() : app.others.create({ title: 'Raw' }))
    await pass(3000)
    return { ...app, page }
  }

  test('gives one row with the patched values, though `patched` precedes `created`', async () => {
    const { page, tasks } = await createWith((service, id) => service.patch(id, { title: 'Polished' }))
    expect([titlesOf(page), page.total]).toEqual([['Plan', 'Build', 'Polished'], 3])
    expect(tasks.store.items).toHaveLength(3)
  })

  test('gives no row if `removed` precedes `created`', async () => {
    const { page, stored } = await createWith((service, id) => service.remove(id))
    expect([titlesOf(page), page.total, stored(3)]).toEqual([['Plan', 'Build'], 2, null])
  })
})

test('a record that comes back after its removal returns to the open pages', async () => {
  const { others, livePage } = await loadedTasks()
  const page = livePage()
  await pass(0)
  others.emit('removed', await others.get(1))
  await pass(2000)
  expect(titlesOf(page)).toEqual(['Build'])
  await others.patch(1, { title: 'Restored' })
  await pass(2000)
  expect(titlesOf(page)).toEqual(['Restored', 'Build'])
})

test('a create over a socket sends the call and nothing else', async () => {
  useFakeClock()
  const { client, socket } = memoryApp({ tasks: [] })
  const { tasks } = storesFor(client)
  const packets = vi.spyOn(socket, 'emit')
  await tasks.new({ title: 'New' }).save()
  await pass(5000)
  expect(packets.mock.calls).toEqual([['create', 'tasks', { title: 'New' }, {}, expect.any(Function)]])
})

test('a null event refreshes the open pages', async () => {
  const { others, livePage } = await loadedTasks()
  const page = livePage()
  await pass(0)
  await others._patch(2, { title: 'Unannounced' })
  others.emit('patched', null)
  await pass(20)
  expect(titlesOf(page)).toEqual(['Plan', 'Unannounced'])
})

test('a service with no `on` method works, without events', async () => {
  const service = {
    find: async () => [{ id: 1, title: 'Plan' }],
    patch: async (id: number, data: object) => ({ id, ...data }),
  }
  const { tasks, livePage } = storesFor({ service: () => service })
  const page = livePage()
  await page.request
  await tasks.patch(1, { title: 'Changed' })
  expect(titlesOf(page)).toEqual(['Changed'])
})

describe("an error in the app's code", () => {
  test.each([
    { name: 'an event handler', options: (check: unknown) => ({ handleEvents: { patched: check } }) },
    { name: 'setupInstance', options: (check: unknown) => ({ setupInstance: check }) },
  ])('in $name loses only its own event', async ({ options }) => {
    const { others, stored } = await loadedTasks(
      options((row: { title: string }) => {
        if (row.title === 'Bad') throw new Error('Oops')
        return row
      }),
    )
    const logged = catchErrors()
    await others.patch(1, { title: 'Bad' })
    await others.patch(2, { title: 'Good' })
    await pass(20)
    expect([stored(1).title, stored(2).title]).toEqual(['Plan', 'Good'])
    expect(logged).toHaveBeenCalledTimes(1)
  })

  test("in a client hook fails its own write, and not the record's next one", async () => {
    const client = feathers().use('tasks', { patch: async (id: any, data: object) => ({ id, ...data }) })
    client.service('tasks').hooks({
      before: {
        patch: [({ data }: any) => (data.title === 'Bad' ? Promise.reject(new Error('Oops')) : undefined)],
      },
    })
    const { tasks } = storesFor(client)
    const outcomes = await Promise.allSettled([
      tasks.patch(1, { title: 'Bad' }),
      tasks.patch(1, { title: 'Good' }),
    ])
    expect(outcomes).toMatchObject([{ reason: { message: 'Oops' } }, { value: { title: 'Good' } }])
    expect(tasks.store.isPatchPending).toBe(false)
  })
})
