import { once } from 'node:events'
import { BadRequest } from '@feathersjs/errors'
import { feathers } from '@feathersjs/feathers'
import { bodyParser, errorHandler, koa, rest as restServer } from '@feathersjs/koa'
import socketio from '@feathersjs/socketio'
import { createPiniaClient, useInstanceDefaults } from 'feathers-pinia-kit'
import { createPinia } from 'pinia'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { memoryService } from '../support/memory-service.js'
import { idsOf, rest, setUp, useFakeTime } from '../lists/support.js'
import { transports } from '../support/clients.js'

useFakeTime()

/** A service that answers with whatever `rows` holds, and has no adapter to add an id. */
function withRows(rows: any[], client = {}) {
  const app = setUp(0, { client })
  app.server.use('rows', {
    async find({ query }: any) {
      const unknown = query.$select?.find((field: string) => !(field in rows[0]))
      if (unknown) throw new BadRequest(`No field ${unknown}`)
      const select = (row: any) =>
        Object.fromEntries(query.$select.map((field: string) => [field, row[field]]))
      return { total: rows.length, limit: 10, skip: 0, data: query.$select ? rows.map(select) : rows }
    },
    get: async () => rows[0],
    create: async (row: any) => (rows.push(row), row),
  })
  const service = app.api.service('rows')
  const list = (params = {}, options = { paginateOn: 'server' }) =>
    app.inScope(() => service.useFind(params, options))
  return { ...app, service, list }
}

function silenceWarnings() {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  onTestFinished(() => warn.mockRestore())
}

describe('a field that a request no longer brings', () => {
  const populate = ({ result }: any) => {
    for (const row of result.data) if (row.userId) row.user = { id: row.userId }
  }

  it('leaves the record, while one that another request brought stays', async () => {
    const { page, tasks, theirs } = setUp([{ id: 1, userId: 1 }])
    theirs.hooks({ after: { find: [populate], get: [({ result }: any) => void (result.notes = 'Long')] } })
    const list = await page({})
    await tasks.get(1)
    await theirs.patch(1, { userId: null })
    await list.find()
    expect({ ...list.data[0] }).toStrictEqual({ id: 1, userId: null, notes: 'Long' })
  })

  it("returns to its Model's default", async () => {
    const setupInstance = (task: any) => useInstanceDefaults({ tags: [] }, task)
    const { tasks, theirs } = setUp([{ id: 1, tags: ['a'] }, { id: 2 }], { client: { setupInstance } })
    await tasks.find()
    delete theirs.store[1].tags
    expect((await tasks.find()).data.map((task: any) => task.tags)).toEqual([[], []])
  })
})

describe('a find whose answer is no list', () => {
  it.each([
    [{ items: [{ id: 1 }] }, /keys \{ items \}/],
    ['<!doctype html>', /the text "<!doctype html>"/],
    [null, /with null/],
  ])('fails with what arrived: %j', async (answer, message) => {
    const { open, tasks, theirs } = setUp(1)
    theirs.hooks({ after: { find: [(context: any) => void (context.result = answer)] } })
    const list = open({})
    await rest()
    expect(list.error.message).toMatch(message)
    await expect(tasks.find()).rejects.toThrow(message)
    await expect(tasks.count()).rejects.toThrow(message)
    expect(await tasks.find({ skipStore: true })).toEqual(answer)
  })
})

describe('ids', () => {
  it.each([{}, { $select: ['text'] }])('are in `_id` where rows have no `id`, with %j', async (query) => {
    const { list, service } = withRows([{ _id: 'a', text: 'One' }])
    const found = list({ query })
    await rest()
    expect([found.data, service.store.idField, service.store.itemIds]).toEqual([
      [{ _id: 'a', text: 'One' }],
      '_id',
      ['a'],
    ])
  })

  it('are added to a $select, with one request', async () => {
    const { list, finds } = withRows([{ id: 1, text: 'One', other: 1 }])
    const found = list({ query: { $select: ['text'] } })
    await rest()
    expect([found.data, finds().length]).toEqual([[{ id: 1, text: 'One' }], 1])
  })

  it('may be built by setupInstance', async () => {
    const setupInstance = (row: any) => Object.assign(row, { id: `${row.teamId}:${row.userId}` })
    const { list, service } = withRows(
      [1, 2].map((userId) => ({ teamId: 1, userId })),
      { setupInstance },
    )
    const found = list()
    await found.request
    await found.find()
    expect([idsOf(found.data), service.store.itemIds]).toEqual([
      ['1:1', '1:2'],
      ['1:1', '1:2'],
    ])
  })

  it('may be objects', async () => {
    const { list, service } = withRows([1, 2].map((day) => ({ _id: { day, shop: 'a' }, sum: day })))
    const found = list()
    await rest()
    expect(found.data.map((row: any) => row.sum)).toEqual([1, 2])
    expect(service.getFromStore({ shop: 'a', day: 2 }).value.sum).toBe(2)
  })
})

describe('rows with no id', () => {
  const members = () => [1, 2].map((userId) => ({ teamId: 1, userId }))

  it.each([{}, { setupInstance: (row: any) => useInstanceDefaults({ id: 0 }, row) }])(
    'show as given, and refresh after each event',
    async (client) => {
      silenceWarnings()
      const rows = members()
      const { list, server, service } = withRows(rows, client)
      const found = list()
      await rest()
      await server.service('rows').create({ teamId: 2, userId: 1 })
      await rest()
      expect([found.data, found.total, service.store.items]).toEqual([rows, 3, []])
    },
  )

  it('show under a $select, and in a list on the store', async () => {
    silenceWarnings()
    const { list } = withRows(members())
    const [selected, local] = [list({ query: { $select: ['userId'] } }), list({}, { immediate: true } as any)]
    await rest()
    expect([selected.data, local.data]).toEqual([[{ userId: 1 }, { userId: 2 }], members()])
  })

  it('show in a get', async () => {
    silenceWarnings()
    const rows = [{ open: 3 }]
    const { service, server, inScope } = withRows(rows)
    const stats = inScope(() => service.useGet('stats'))
    await rest()
    expect(stats.data).toEqual({ open: 3 })
    rows[0] = { open: 4 }
    await server.service('rows').create({})
    await rest()
    expect(stats.data).toEqual({ open: 4 })
  })
})

describe.each(transports)('a record that was listed under a route, over $name', ({ connect }) => {
  it('is saved and checked under that route', async () => {
    vi.useRealTimers()
    const app = koa(feathers())
      .use(errorHandler())
      .use(bodyParser())
      .configure(restServer())
      .configure(socketio())
    const asked: string[] = []
    app.use('users/:userId/posts', memoryService([{ id: 1, title: 'One' }]))
    const note = ({ method, params }: any) => void asked.push(`${method} ${params.route.userId}`)
    const answerWithId = (context: any) => void (context.result = { id: 1 })
    app.service('users/:userId/posts').hooks({ before: { all: [note] }, after: { patch: [answerWithId] } })
    const http = await app.listen(0, '127.0.0.1')
    if (!http.listening) await once(http, 'listening')
    onTestFinished(() => void app.io.close())
    const client = await connect({ url: `http://127.0.0.1:${(http.address() as any).port}` })
    const api: any = createPiniaClient(client, { pinia: createPinia() })
    onTestFinished(api.dispose)

    const [post] = await api.service('users/:userId/posts').find({ route: { userId: 7 } })
    await post.clone({ title: 'Two' }).save()
    await expect.poll(() => [...new Set(asked)]).toEqual(['find 7', 'patch 7', 'get 7'])
  })
})

it('keeps a field that a get brought, though a find brings it for other rows', async () => {
  const { tasks, theirs } = setUp([1, 2].map((id) => ({ id, notes: 'Long' })))
  theirs.hooks({ after: { find: [({ result }: any) => void delete result.data[1].notes] } })
  await tasks.find()
  await tasks.get(2)
  expect((await tasks.find()).data.map((task: any) => task.notes)).toEqual(['Long', 'Long'])
})

it('saves a record that came by an event under the route that its fields give', async () => {
  const { server, api } = setUp(0)
  const routes: unknown[] = []
  const posts = server.use('users/:userId/posts', memoryService([])).service('users/:userId/posts')
  posts.hooks({ before: { patch: [({ params }) => void routes.push(params.route?.userId)] } })
  const service = api.service('users/:userId/posts')
  await posts.create({ id: 1, userId: 7 })
  await rest()
  await service.getFromStore(1).value.clone({ title: 'New' }).save()
  expect(routes).toEqual(['7'])
})
