import { BadRequest, GeneralError, Timeout, TooManyRequests } from '@feathersjs/errors'
import { useForm } from 'feathers-pinia-kit'
import { describe, expect, test } from 'vitest'
import { memoryApp } from '../support/memory-app.js'
import { loadedTasks, pass, storesFor, titlesOf, twoTasks, useFakeClock } from './set-up.js'

test.each([undefined, 'off'])(
  'a list and a get that timed out before the first connection load once it is there, with realtime: %s',
  async (realtime) => {
    useFakeClock()
    const { client, socket } = memoryApp({ tasks: twoTasks }).connect()
    socket.disconnect()
    const { tasks, inScope, livePage } = storesFor(client, { timeout: 5000, realtime })
    const [list, get] = [livePage(), inScope(() => tasks.useGet(2))]
    await pass(5000)
    expect([list.error.message, get.error.code]).toEqual([expect.stringMatching(/not be reached/), 408])

    socket.connect()
    await pass(0)
    expect([titlesOf(list), list.error, get.data.title, get.error]).toEqual([
      ['Plan', 'Build'],
      null,
      'Build',
      null,
    ])
  },
)

describe('when the socket drops', () => {
  test.each([
    { method: 'patch', write: (tasks: any) => tasks.patch(1, { title: 'Mine' }), titles: ['Mine', 'Build'] },
    { method: 'remove', write: (tasks: any) => tasks.remove(1, { eager: true }), titles: ['Build'] },
    {
      method: 'create',
      write: (tasks: any) => tasks.new({ title: 'New' }).save(),
      titles: ['Plan', 'Build', 'New'],
    },
  ])('a $method in flight rejects, goes out once, and is checked', async ({ method, write, titles }) => {
    const { tasks, socket, holdRequest, callsTo } = await loadedTasks()
    const gate = holdRequest(method)
    const outcome = write(tasks).catch((error: Error) => error)
    await gate.reached
    socket.disconnect()
    expect(await outcome).toMatchObject({ name: 'OutcomeUnknown', message: /outcome is unknown/ })

    gate.release()
    await pass(5000)
    socket.connect()
    await pass(1000)
    if (method === 'create') await tasks.find()
    expect(titlesOf(tasks.findInStore({ temps: true }))).toEqual(titles)
    expect(callsTo(method)).toHaveLength(1)
  })

  test('reads in flight go again, and calls made meanwhile go out in order', async () => {
    const { tasks, socket, holdAnswer, callsTo } = await loadedTasks()
    const gate = holdAnswer('find')
    const found = tasks.find()
    await gate.reached
    socket.disconnect()
    const writes = ['First', 'Second'].map((title) => tasks.patch(1, { title }))
    await pass(60_000)
    socket.connect()
    await Promise.all(writes)
    expect((await found).total).toBe(2)
    expect(callsTo('patch').map(({ data }) => data.title)).toEqual(['First', 'Second'])
  })

  test('a second save of a new record is not sent, as it might create the record again', async () => {
    const { tasks, socket, holdRequest, callsTo } = await loadedTasks()
    const gate = holdRequest('create')
    const task = tasks.new({ title: 'New' })
    const first = task.save()
    task.done = true
    const outcomes = Promise.allSettled([first, task.save()])
    await gate.reached
    socket.disconnect()
    socket.connect()
    expect(await outcomes).toMatchObject([{ status: 'rejected' }, { status: 'rejected' }])
    expect(callsTo('create')).toHaveLength(1)
  })

  test('pages, gets, counts and forms catch up within a second of the reconnect', async () => {
    const rows = [1, 2, 3, 4].map((id) => ({ id, title: `Task ${id}` }))
    const { tasks, others, socket, stored, livePage, inScope } = await loadedTasks({}, rows)
    const page = livePage({ id: { $lte: 2 } })
    const count = livePage({ $limit: 0 })
    const watched = inScope(() => tasks.useGet(3))
    const form = inScope(() => useForm<any>(stored(4)))
    await pass(0)

    socket.disconnect()
    await others.remove(1)
    await others.patch(null, { title: 'Missed' })
    socket.connect()
    await pass(1000)
    expect([titlesOf(page), count.total, stored(1)]).toEqual([['Missed'], 3, null])
    expect([watched.data.title, form.clone.value.title]).toEqual(['Missed', 'Missed'])
  })

  test('the records of gets and forms that turn out to be gone leave the store', async () => {
    const { tasks, others, socket, stored, inScope } = await loadedTasks()
    const watched = inScope(() => tasks.useGet(1))
    const form = inScope(() => useForm(stored(2)))
    await pass(0)
    socket.disconnect()
    await others.remove(null)
    socket.connect()
    await pass(1000)
    expect([watched.data, watched.error, form.isRemoved.value, tasks.store.items]).toEqual([
      null,
      null,
      true,
      [],
    ])
  })
})

describe('a failed background read', () => {
  async function refreshFailing(error: Error, times: number) {
    const app = await loadedTasks()
    const page = app.livePage()
    await pass(0)
    app.calls.length = 0
    for (let count = 0; count < times; count++) app.failNext('find', error)
    await app.others._patch(1, { title: 'Fresh' })
    app.others.emit('patched', null)
    await pass(0)
    return { page, calls: app.calls }
  }

  test.each([new Error('No network'), new Timeout(), new TooManyRequests(), new GeneralError()])(
    'is retried with backoff after $name, and the old rows stay meanwhile',
    async (error) => {
      const { page, calls } = await refreshFailing(error, 3)
      for (const [at, delay] of [500, 1000, 2000].entries()) {
        await pass(delay - 1)
        expect([calls.length, titlesOf(page), page.error]).toEqual([at + 1, ['Plan', 'Build'], null])
        await pass(1)
      }
      expect(titlesOf(page)).toEqual(['Fresh', 'Build'])
    },
  )

  test.each([
    { error: new GeneralError(), requests: 4 },
    { error: new BadRequest(), requests: 1 },
  ])('ends as an error after $requests requests with $error.code', async ({ error, requests }) => {
    const { page, calls } = await refreshFailing(error, 10)
    await pass(60_000)
    expect([calls.length, titlesOf(page), page.error.code]).toEqual([requests, ['Plan', 'Build'], error.code])
  })
})
