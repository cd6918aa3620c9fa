import { Unavailable } from '@feathersjs/errors'
import { ObjectId } from 'bson'
import { useForm } from 'feathers-pinia-kit'
import { beforeEach, describe, expect, test } from 'vitest'
import { memoryService } from '../support/memory-service.js'
import { credentials, nextEvent, restClient, socketClient, transports } from '../support/clients.js'
import { useTestServer } from '../support/server.js'
import { storesFor, titlesOf, twoTasks } from './set-up.js'

const server = await useTestServer()
const byId = { $sort: { id: 1 } }
const savedTitles = () => server.db('tasks').orderBy('id').pluck('title')
const renameUnheard = (id: number, title: string) => server.db('tasks').where({ id }).update({ title })

beforeEach(() => server.insert('tasks', twoTasks))

async function openPage(client: unknown, path = 'tasks') {
  const stores = storesFor(client)
  const page = stores.livePage(byId, path)
  await expect.poll(() => page.haveLoaded).toBe(true)
  return { ...stores, page }
}

describe('a server restart', () => {
  test('over socket.io, the page catches up and a write made meanwhile goes out once', async () => {
    const client = await socketClient(server)
    const { tasks, page } = await openPage(client)
    await Promise.all([nextEvent(client.io, 'disconnect'), server.stop()])
    await server.db('tasks').where({ id: 1 }).delete()
    const created = tasks.create({ title: 'Offline' })
    await server.start()
    await created
    await expect.poll(() => titlesOf(page)).toEqual(['Build', 'Offline'])
    await expect.poll(() => tasks.store.getFromStore(1)).toBeNull()
    expect(server.callsTo('create')).toHaveLength(1)
  })

  test('over REST, a request fails, the rows stay, and the next request recovers', async () => {
    const { page } = await openPage(await restClient(server))
    await server.stop()
    await page.find()
    expect([titlesOf(page), !!page.error]).toEqual([['Plan', 'Build'], true])
    await renameUnheard(1, 'Missed')
    await server.start()
    await page.find()
    expect([titlesOf(page), page.error]).toEqual([['Missed', 'Build'], null])
  })
})

describe.each([
  ...transports,
  {
    name: 'socket.io with ackTimeout',
    connect: () => socketClient(server, { socket: { ackTimeout: 10_000 } }),
  },
])('a disconnect during a save, over $name', ({ name, connect }) => {
  async function cutOff(method: string, save: () => Promise<unknown>) {
    const events = server.holdEvents()
    const gate = server.holdAnswer(method)
    const outcome: Promise<any> = save().catch((error) => error)
    await gate.reached
    await server.stop()
    const error = await outcome
    events.drop()
    gate.release()
    await server.start()
    return error
  }

  test('rejects, keeps the input, is not sent again, and shows what the server did', async () => {
    const { page, inScope } = await openPage(await connect(server))
    const form = inScope(() => useForm<any>(page.data[0]))
    form.clone.value.title = 'Mine'
    const error = await cutOff('patch', form.save)
    expect(error.message).toMatch(name === 'REST' ? /fetch failed/ : /outcome is unknown/)
    expect(form.clone.value.title).toBe('Mine')
    await expect.poll(() => titlesOf(page)).toEqual(['Mine', 'Build'])
    expect([form.isDirty.value, server.callsTo('patch').length]).toEqual([false, 1])
  })

  test('creates a new record once, and the page shows it', async () => {
    const { tasks, page } = await openPage(await connect(server))
    await cutOff('create', () => tasks.new({ title: 'New' }).save())
    await expect.poll(() => titlesOf(page)).toEqual(['Plan', 'Build', 'New'])
    expect([await savedTitles(), tasks.store.temps]).toEqual([['Plan', 'Build', 'New'], []])
  })
})

describe('a drop of the socket', () => {
  test('rejects a write in flight after its store has ended, and leaves no listener', async () => {
    const client = await socketClient(server)
    const listenerCount = () => client.io.listeners('disconnect').length
    const before = listenerCount()
    const { api, tasks } = storesFor(client)
    const gate = server.holdAnswer('patch')
    const outcome = tasks.patch(1, { done: true }).catch((error: Error) => error.name)
    await gate.reached
    api.dispose()
    server.dropSockets()
    expect([await outcome, listenerCount()]).toEqual(['OutcomeUnknown', before])
  })

  test('does not hold up a service that the client runs itself', async () => {
    const client: any = await socketClient(server, { socket: { reconnection: false } })
    client.use('drafts', memoryService([]))
    const drafts = storesFor(client).api.service('drafts')
    server.dropSockets()
    await nextEvent(client.io, 'disconnect')
    await drafts.create({ title: 'Offline' })
    expect(await drafts.find()).toMatchObject([{ title: 'Offline' }])
  })
})

describe('signing in again after a drop', () => {
  beforeEach(() => server.insert('notes', [{ id: 1, text: 'Secret', userId: 1 }]))
  const rewriteNote = () => server.db('notes').update({ text: 'Missed' })

  test('a find made during the outage waits for it', async () => {
    const client = await socketClient(server, { as: 'alice' })
    const { api } = storesFor(client)
    const gate = server.holdRequest({ path: 'authentication' })
    server.dropSockets()
    await nextEvent(client.io, 'disconnect')
    const found = api.service('notes').find()
    await gate.reached
    expect(server.callsTo('find')).toEqual([])
    gate.release()
    expect((await found).total).toBe(1)
  })

  test('it is tried again if the server is not ready', async () => {
    const { page } = await openPage(await socketClient(server, { as: 'alice' }), 'notes')
    await rewriteNote()
    server.failNext({ path: 'authentication' }, new Unavailable())
    server.dropSockets()
    await expect.poll(() => page.data[0].text).toBe('Missed')
  })

  test('it is made anew after an outage longer than ackTimeout', async () => {
    const client = await socketClient(server, { as: 'alice', socket: { ackTimeout: 1500 } })
    const { page } = await openPage(client, 'notes')
    await server.stop()
    await expect.poll(() => client.get('authentication')).toBeNull()
    await rewriteNote()
    await server.start()
    await expect.poll(() => page.data[0].text).toBe('Missed')
  })

  test('with an expired token, calls fail and do not hang, and all catches up after a sign-in', async () => {
    await server.insert('notes', [{ id: 2, text: 'Draft', userId: 1 }])
    const client = await socketClient(server, { as: 'alice' })
    const { api, livePage, inScope } = storesFor(client)
    const notes = api.service('notes')
    const page = livePage({ id: 1 }, 'notes')
    const draft = await notes.get(2)
    const form = inScope(() => useForm<any>(draft))
    await expect.poll(() => page.haveLoaded).toBe(true)

    await client.authentication.setAccessToken(await server.tokenFor('alice', -60))
    server.dropSockets()
    await nextEvent(client.io, 'disconnect')
    await rewriteNote()
    await expect(notes.create({ text: 'Too late' })).rejects.toMatchObject({ code: 401 })
    await expect.poll(() => page.error?.code).toBe(401)
    await expect.poll(() => notes.store.isGetPending).toBe(false)

    await client.authenticate(credentials('alice'))
    await expect.poll(() => [page.data[0].text, form.clone.value.text]).toEqual(['Missed', 'Missed'])
    expect(page.error).toBeNull()
  })

  test('over REST, an expired token fails the request and keeps the rows', async () => {
    const client = await restClient(server, { as: 'alice' })
    const { page } = await openPage(client, 'notes')
    client.set('authentication', Promise.resolve({ accessToken: await server.tokenFor('alice', -60) }))
    await page.find()
    expect([page.error.code, page.data.length]).toEqual([401, 1])
  })
})

describe('queries that the wire would change', () => {
  const over = async (connect: typeof restClient) => storesFor(await connect(server)).tasks

  async function expectRefusal(request: Promise<unknown>, message: RegExp) {
    await expect(request).rejects.toMatchObject({ code: 400, message: expect.stringMatching(message) })
    expect(server.calls).toEqual([])
  }

  describe.each(transports)('over $name', ({ connect }) => {
    test.each([{ id: { $in: [] } }, { $and: [{ done: false }, { id: { $in: [] } }] }])(
      '%j reaches no row',
      async (query) => {
        const tasks = await over(connect)
        expect(await tasks.find({ query })).toMatchObject({ total: 0, data: [] })
        expect(await tasks.count({ query })).toEqual({ total: 0 })
        expect(await tasks.patch(null, { title: 'Oops' }, { query })).toEqual([])
        expect(await tasks.remove(null, { query })).toEqual([])
        expect(await savedTitles()).toEqual(['Plan', 'Build'])
      },
    )

    test('an empty list takes out only its own condition', async () => {
      const tasks = await over(connect)
      const either = await tasks.find({ query: { $or: [{ id: { $in: [] } }, { id: 2 }] } })
      const neither = await tasks.find({ query: { id: { $nin: [], $lt: 2 } } })
      expect([titlesOf(either), titlesOf(neither)]).toEqual([['Build'], ['Plan']])
    })

    test.each([{ id: undefined }, { id: { $in: [undefined] } }, { $or: [{ id: 1 }, { title: undefined }] }])(
      'a multi write with undefined in %j is refused',
      async (query) => {
        const tasks = await over(connect)
        await expectRefusal(tasks.remove(null, { query }), /undefined/)
        await expectRefusal(tasks.patch(null, { done: true }, { query }), /undefined/)
      },
    )

    test('a read drops an undefined filter', async () => {
      const found = await (await over(connect)).find({ query: { title: undefined, id: 2 } })
      expect(titlesOf(found)).toEqual(['Build'])
    })

    test.each([/Plan/, NaN, new Date(NaN), new Set([1]), Symbol('1')])(
      '%s in a filter is refused',
      async (value) => {
        await expectRefusal((await over(connect)).remove(null, { query: { title: value } }), /^title is/)
      },
    )

    test('an empty $or removes nothing', async () => {
      const tasks = await over(connect)
      await Promise.allSettled([tasks.remove(null, { query: { $or: [] } })])
      expect(server.calls).toEqual([])
    })
  })

  test.each([
    { name: 'socket.io', connect: socketClient, id: NaN },
    { name: 'REST', connect: restClient, id: '.' },
  ])('over $name, the id $id is refused, as it would arrive as none', async ({ connect, id }) => {
    await expectRefusal((await over(connect)).remove(id), /id/)
  })

  test.each(transports)('over $name, a row that has only a temp id is refused', async ({ connect }) => {
    await expectRefusal((await over(connect)).remove({ __tempId: 'gone' }), /id/)
  })

  const upTo = (length: number) => Array.from({ length }, (_, at) => at + 1)

  test.each<{ query: object; message: RegExp }>([
    { query: { due: null }, message: /null/ },
    { query: { title: {} }, message: /empty/ },
    { query: { constructor: 'Plan' }, message: /name/ },
    { query: { id: { $nin: upTo(21) } }, message: /more than 20/ },
    { query: { $and: [{ $or: [{ id: { $in: [1] } }] }] }, message: /too deep/ },
  ])('over REST, a multi remove is refused with $message', async ({ query, message }) => {
    await expectRefusal((await over(restClient)).remove(null, { query }), message)
  })

  test('over REST, a query with more values than the server reads is refused', async () => {
    const query = { id: { $in: upTo(1000) }, done: true }
    await expectRefusal((await over(restClient)).find({ query }), /first 1000/)
  })

  test('over REST, an ObjectId travels as its string', async () => {
    const id = new ObjectId()
    await (await over(restClient)).remove(null, { query: { title: id } })
    expect(server.calls[0].query).toEqual({ title: id.toHexString() })
  })

  test('over REST, an empty $in is answered in the shape that the service has used', async () => {
    const counters = storesFor(await restClient(server)).api.service('counters')
    await counters.find()
    expect(await counters.find({ query: { id: { $in: [] } } })).toEqual([])
    expect(server.calls).toHaveLength(1)
  })

  test('skipQueryCheck sends the query as it is', async () => {
    await (await over(restClient)).find({ query: { due: { $ne: null } }, skipQueryCheck: true }).catch(String)
    expect(server.calls[0].query).toEqual({ due: { $ne: '' } })
  })
})
