import { feathers } from '@feathersjs/feathers'
import { beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest'
import { memoryService } from '../support/memory-service.js'
import { captureWarnings, range } from '../apps/support.js'
import { loadedTasks, pass, storesFor, titlesOf, twoTasks } from '../races/set-up.js'
import { credentials, nextEvent, restClient, socketClient, transports } from '../support/clients.js'
import { useTestServer } from '../support/server.js'

const server = await useTestServer()
const savedTitles = () => server.db('tasks').orderBy('id').pluck('title')

beforeEach(() => server.insert('tasks', twoTasks))

describe('a multi write with an empty condition', () => {
  const inProcess = async () => feathers().use('tasks', memoryService(twoTasks))

  describe.each([...transports, { name: 'no wire', connect: inProcess }])('over $name', ({ connect }) => {
    test.each([
      { id: {} },
      { $or: [{}] },
      { $or: [{ id: 1 }, {}] },
      { $and: [] },
      { $and: [{ $or: [{ id: {} }] }] },
      { done: false, title: { nested: {} } },
    ])('%j is refused', async (query) => {
      const { tasks } = storesFor(await connect(server))
      const refusal = { code: 400, message: expect.stringContaining('could reach every row') }
      await expect(tasks.remove(null, { query })).rejects.toMatchObject(refusal)
      await expect(tasks.patch(null, { title: 'Oops' }, { query })).rejects.toMatchObject(refusal)
      expect(server.calls).toEqual([])
      expect(await tasks.count()).toEqual({ total: 2 })
    })

    test('an empty query or sort still means every row', async () => {
      const { tasks } = storesFor(await connect(server))
      expect(await tasks.patch(null, { done: true }, { query: { $sort: {} } })).toHaveLength(2)
      expect(await tasks.remove(null, { query: {} })).toHaveLength(2)
    })
  })
})

describe('warnings', () => {
  const garbled = [
    { query: { due: null }, warning: /due is null.*Use a socket/ },
    { query: { $or: [{ id: 1 }, { due: null }] }, warning: /\$or\.1\.due is null/ },
    { query: { id: { $in: range(25) } }, warning: /id\.\$in has more than 20 items.*Split it/ },
    { query: { $select: range(25).map(() => 'id') }, warning: /\$select has more than 20/ },
  ]

  test.each(garbled)('a REST read is sent, with one warning like $warning', async ({ query, warning }) => {
    const warnings = captureWarnings()
    const { tasks } = storesFor(await restClient(server))
    await Promise.allSettled([tasks.find({ query }), tasks.find({ query })])
    expect([warnings, server.calls.length]).toEqual([[expect.stringMatching(warning)], 2])
  })

  test('there is none over a socket, with skipQueryCheck, or for 20 items', async () => {
    const warnings = captureWarnings()
    const [overSocket, overRest] = [
      storesFor(await socketClient(server)),
      storesFor(await restClient(server)),
    ]
    await Promise.allSettled([
      ...garbled.map(({ query }) => overSocket.tasks.find({ query })),
      ...garbled.map(({ query }) => overRest.tasks.find({ query, skipQueryCheck: true })),
      overRest.tasks.find({ query: { id: { $in: range(20) } } }),
    ])
    expect(warnings).toEqual([])
  })

  test("a socket with socket.io's retries gets one", async () => {
    const warnings = captureWarnings()
    storesFor(await socketClient(server, { socket: { retries: 2 } })).api.service('users')
    expect(warnings).toEqual([expect.stringMatching(/retries.*twice.*Remove it/)])
  })
})

describe('timeout', () => {
  describe.each(transports)('over $name', ({ connect }) => {
    test.each([
      { where: 'the client', options: { timeout: 50 }, params: {} },
      { where: 'the service', options: { services: { tasks: { timeout: 50 } } }, params: {} },
      { where: 'the call', options: { timeout: 60_000 }, params: { timeout: 50 } },
    ])('of $where ends a read', async ({ options, params }) => {
      const { tasks } = storesFor(await connect(server), options)
      const gate = server.holdRequest('find')
      await expect(tasks.find(params)).rejects.toMatchObject({ name: 'Timeout', code: 408 })
      expect([(await gate.reached).query, tasks.store.isFindPending]).toEqual([{}, false])
    })

    test('leaves the outcome of a write unknown, and the record is checked', async () => {
      const { tasks } = storesFor(await connect(server), { enableEvents: false })
      const task = await tasks.get(1)
      server.holdAnswer('patch')
      const saving = task.clone({ title: 'Mine' }).save({ timeout: 500 })
      await expect(saving).rejects.toMatchObject({ name: 'OutcomeUnknown', code: 408 })
      await expect.poll(() => task.title).toBe('Mine')
      expect(server.callsTo('patch')).toHaveLength(1)
    })

    test('ends a sign-in', async () => {
      const { api } = storesFor(await connect(server, { auth: true }), { timeout: 50 })
      const gate = server.holdRequest({ path: 'authentication' })
      await expect(api.authenticate(credentials('alice'))).rejects.toMatchObject({ name: 'Timeout' })
      await gate.reached
    })
  })

  test('ends a write that waits offline, which is then never sent', async () => {
    const client = await socketClient(server)
    const { tasks } = storesFor(client)
    const task = await tasks.get(1)
    await Promise.all([nextEvent(client.io, 'disconnect'), server.stop()])

    const saving = task.clone({ title: 'Mine' }).save({ timeout: 20 })
    await expect(saving).rejects.toMatchObject({
      name: 'Timeout',
      message: expect.stringMatching(/not sent/),
    })
    await server.start()
    await tasks.patch(1, { done: true })

    expect([task.title, await savedTitles()]).toEqual(['Plan', ['Plan', 'Build']])
  })

  test('ends a write that waits behind another, and the next still waits for its turn', async () => {
    const { tasks, holdRequest, callsTo, stored } = await loadedTasks()
    const gate = holdRequest('patch')
    const first = tasks.patch(1, { title: 'First' })
    const second = tasks
      .patch(1, { done: true }, { timeout: 100, eager: true })
      .catch((error: Error) => error.name)
    await pass(100)
    expect([await second, stored(1).done]).toEqual(['Timeout', false])

    const third = tasks.patch(1, { title: 'Third' }, { timeout: 5000 })
    await pass(100)
    expect(callsTo('patch')).toHaveLength(1)
    gate.release()
    await Promise.all([first, third])
    expect(callsTo('patch').map(({ data }) => data)).toEqual([{ title: 'First' }, { title: 'Third' }])
  })

  test('lets the next save create a record whose first save never left', async () => {
    const { tasks, socket, rows } = await loadedTasks()
    socket.disconnect()
    const task = tasks.new({ title: 'New' })
    task.save({ timeout: 100 }).catch(String)
    task.done = true
    const second = task.save()
    await pass(100)
    socket.connect()
    await second
    expect(rows('tasks').slice(2)).toMatchObject([{ title: 'New', done: true }])
  })

  test.each([0, Infinity])('of %d lifts the limit, and no call has one by default', async (timeout) => {
    const { tasks, holdRequest, connect } = await loadedTasks({ timeout: 100 })
    const gates = [holdRequest('get'), holdRequest('get')]
    const gets = [tasks.get(1, { timeout }), storesFor(connect().client).tasks.get(2)]
    await pass(3_600_000)
    for (const gate of gates) gate.release()
    expect(await Promise.all(gets)).toEqual(twoTasks)
  })

  test.each(['5s', -1, NaN])('of %s is refused', async (timeout) => {
    const { tasks } = await loadedTasks()
    await expect(tasks.find({ timeout })).rejects.toThrow('Pass a number of milliseconds')
  })
})

describe('a background read', () => {
  async function openPage(options?: object) {
    const app = await loadedTasks(options)
    const page = app.livePage()
    await pass(0)
    app.calls.length = 0
    async function changeUnseen() {
      await app.others._patch(1, { title: 'Fresh' })
      app.others.emit('patched', null)
      await pass(0)
    }
    return { ...app, page, changeUnseen }
  }

  test('that is never answered goes again', async () => {
    const { page, holdRequest, changeUnseen } = await openPage()
    holdRequest('find')
    await changeUnseen()
    await pass(10_000)
    expect([titlesOf(page), page.error]).toEqual([['Fresh', 'Build'], null])
  })

  test('takes the answer of a server that is only slow', async () => {
    const { page, holdRequest, changeUnseen } = await openPage()
    const [first] = range(3).map(() => holdRequest('find'))
    await changeUnseen()
    await pass(20_000)
    first.release()
    await pass(60_000)
    expect([titlesOf(page), page.error]).toEqual([['Fresh', 'Build'], null])
  })

  test('shows an error within 30 seconds if no try is answered, and recovers with the next event', async () => {
    const { page, holdRequest, changeUnseen, calls } = await openPage()
    for (let count = 0; count < 3; count++) holdRequest('find')
    await changeUnseen()
    await pass(30_000)
    expect([titlesOf(page), page.error?.code, calls.length]).toEqual([['Plan', 'Build'], 408, 3])
    await changeUnseen()
    expect([titlesOf(page), page.error]).toEqual([['Fresh', 'Build'], null])
  })

  test.each([{}, { timeout: 2000 }])('shows no error for an outage, with %j', async (options) => {
    const { page, holdRequest, changeUnseen, socket } = await openPage(options)
    holdRequest('find')
    await changeUnseen()
    socket.disconnect()
    await pass(600_000)
    expect([page.error, vi.getTimerCount()]).toEqual([null, 0])
    socket.connect()
    await pass(0)
    expect(titlesOf(page)).toEqual(['Fresh', 'Build'])
  })

  test('of a get goes again too', async () => {
    const { tasks, others, inScope, socket, holdRequest } = await loadedTasks()
    const watched = inScope(() => tasks.useGet(1))
    await pass(0)
    socket.disconnect()
    await others.patch(1, { title: 'Missed' })
    holdRequest('get')
    socket.connect()
    await pass(11_000)
    expect([watched.data.title, watched.error]).toEqual(['Missed', null])
  })

  test('that checks a record goes again too', async () => {
    const { tasks, stored, socket, holdRequest } = await loadedTasks()
    const write = holdRequest('patch')
    tasks.patch(1, { title: 'Mine' }).catch(String)
    await write.reached
    socket.disconnect()
    write.release()
    holdRequest('get')
    await pass(600_000)
    socket.connect()
    await pass(10_000)
    expect(stored(1).title).toBe('Mine')
  })
})

describe("a query over the socket's size limit", () => {
  const query = { title: { $in: range(30_000).map((at) => `${at}`.padStart(40, '0')) } }

  async function countingDrops() {
    const client = await socketClient(server)
    const onDrop = vi.fn()
    client.io.on('disconnect', onDrop)
    return { ...storesFor(client), onDrop }
  }

  test('fails a find at the third drop, and the socket works on', async () => {
    const { tasks, onDrop } = await countingDrops()
    await expect(tasks.find({ query })).rejects.toThrow(/three times in a row.*split it/)
    expect([(await tasks.find()).total, onDrop.mock.calls.length]).toEqual([2, 3])
  })

  test('fails its list, which does not break the socket again when the others catch up', async () => {
    const { livePage, onDrop } = await countingDrops()
    const [large, small] = [livePage(query), livePage({ $sort: { id: 1 } })]
    await expect.poll(() => large.error?.name, { timeout: 15_000 }).toBe('CutOff')
    await server.db('tasks').where({ id: 1 }).update({ title: 'Missed' })

    await expect.poll(() => titlesOf(small)).toEqual(['Missed', 'Build'])
    expect([large.error.name, onDrop.mock.calls.length]).toEqual(['CutOff', 3])
  })
})

describe('after the device has slept', () => {
  function sleep() {
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 120_000 })
    onTestFinished(() => void vi.useRealTimers())
  }

  test('a write waits for the new connection and its sign-in', async () => {
    await server.insert('notes', [{ id: 1, text: 'Old', userId: 1 }])
    const { api } = storesFor(await socketClient(server, { as: 'alice' }))
    const note = await api.service('notes').get(1)
    server.calls.length = 0

    sleep()
    await note.clone({ text: 'New' }).save()

    // The record may have changed during the sleep, so it is fetched before the save.
    expect(server.calls.map(({ method, path }) => `${method} ${path}`)).toEqual([
      'create authentication',
      'get notes',
      'patch notes',
    ])
    expect(await server.db('notes').pluck('text')).toEqual(['New'])
  })

  test('a sign-in waits too, and is sent once', async () => {
    const { api } = storesFor(await socketClient(server, { auth: true }))
    sleep()
    expect((await api.authenticate(credentials('bob'))).user.name).toBe('Bob')
    expect(server.calls).toHaveLength(1)
  })
})
