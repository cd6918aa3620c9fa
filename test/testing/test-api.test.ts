import authentication, { MemoryStorage } from '@feathersjs/authentication-client'
import { BadRequest, Forbidden } from '@feathersjs/errors'
import { createTestApi } from 'feathers-pinia-kit/testing'
import { describe, expect, expectTypeOf, it } from 'vitest'

const rows = () => [
  { id: 1, title: 'Plan', done: false },
  { id: 7, title: 'Write 100%', done: true },
]

describe('the server of a test api', () => {
  it('pages as a generated app does, or as it is told', async () => {
    const tasks = Array.from({ length: 60 }, (_, at) => ({ title: `Task ${at}` }))
    const service = createTestApi({ tasks }).api.service('tasks')
    expect(await service.find()).toMatchObject({ total: 60, limit: 10, skip: 0 })
    expect((await service.find({ query: { $limit: 99 } })).data).toHaveLength(50)
    expect(await createTestApi({ tasks }, { paginate: false }).api.service('tasks').find()).toHaveLength(60)
  })

  it.each([
    [{ $like: 'P%' }, [1]],
    [{ $like: 'p%' }, []],
    [{ $ilike: 'p_an' }, [1]],
    [{ $ilike: '%\\%' }, [7]],
    [{ $notlike: 'P%' }, [7]],
    [{ $regex: '^w', $options: 'i' }, [7]],
  ])('answers %j', async (title, ids) => {
    const { api } = createTestApi({ tasks: rows() })
    const { data } = await api.service('tasks').find({ query: { title } })
    expect(data.map(({ id }) => id)).toEqual(ids)
  })

  it('gives new rows ids that no row has, of the kind that the others have', async () => {
    const { server } = createTestApi({
      tasks: [{ title: 'No id' }, { id: 1 }],
      notes: [{ _id: '000000000000000000000001' }],
      tags: [],
    } as Record<string, object[]>)
    await server.service('tasks').create({ id: 3 })
    expect(await server.service('tasks').create([{}, {}])).toEqual([{ id: 4 }, { id: 5 }])
    expect(await server.service('tasks').get(2)).toEqual({ id: 2, title: 'No id' })
    expect(await server.service('notes').create({})).toEqual({ _id: '000000000000000000000002' })
    expect(await server.service('tags').create({})).toEqual({ id: 1 })
    await expect(server.service('tasks').create({ id: 1 })).rejects.toMatchObject({ code: 409 })
  })

  it("follows the client's options", async () => {
    const { api } = createTestApi(
      { tasks: [{ key: 'a' }], users: [{ _id: 'b' }] },
      {
        setupInstance: (data) => Object.assign(data, { seen: true }),
        services: { tasks: { idField: 'key' } },
      },
    )
    expect(await api.service('tasks').get('a')).toMatchObject({ key: 'a', seen: true })
    expect(await api.service('users').get('b')).toBe(api.service('users').store.itemsById.b)
  })

  it('takes multi writes and hooks', async () => {
    const { api, server } = createTestApi({ tasks: rows() })
    server.service('tasks').hooks({ before: { remove: [() => Promise.reject(new Forbidden('No'))] } })
    expect(await api.service('tasks').patch(null, { done: true }, { query: {} })).toHaveLength(2)
    await expect(api.service('tasks').remove(1)).rejects.toBeInstanceOf(Forbidden)
  })

  it('shares nothing with its rows, its client or another test api', async () => {
    const tasks = [{ id: 1, tags: ['a'] }]
    const [one, other] = [createTestApi({ tasks }), createTestApi({ tasks })]
    tasks[0].tags.push('later')
    await one.api.service('tasks').patch(1, { tags: ['b'] })
    expect(await other.server.service('tasks').get(1)).toEqual({ id: 1, tags: ['a'] })
    expect([tasks[0].tags, other.calls]).toEqual([['a', 'later'], []])
  })

  it('gets what a socket would carry', async () => {
    const { api, server } = createTestApi({ files: [] })
    let received: any
    server.service('files').hooks({ before: { create: [({ data }) => void (received = data)] } })
    await api.service('files').create({ at: new Date(0), gone: undefined, file: new File(['hi'], 'a.txt') })
    expect(received).toStrictEqual({ at: '1970-01-01T00:00:00.000Z', file: Buffer.from('hi') })
  })

  it('answers 404 for a service that it lacks', async () => {
    await expect(createTestApi().api.service('tasks').find()).rejects.toMatchObject({ code: 404 })
  })

  it('runs safeWrites() for a client that asks for it', async () => {
    const { api, server, calls, settle } = createTestApi({ tasks: rows() }, { safeWrites: true })
    const clone = (await api.service('tasks').get(1)).clone()
    server.service('tasks').publish(() => [])
    await server.service('tasks').patch(1, { title: 'Theirs' })
    clone.title = 'Mine'
    await expect(clone.save()).rejects.toMatchObject({ code: 409 })
    await settle()
    expect(calls[1]).toEqual({ service: 'tasks', method: 'patch', id: 1, data: { title: 'Mine' }, query: {} })
  })

  it('lets a client with authentication sign in', async () => {
    const { api, server } = createTestApi(
      { users: [{ id: 1 }] },
      { setupClient: (client) => client.configure(authentication({ storage: new MemoryStorage() })) },
    )
    server.use('authentication', { create: async () => ({ accessToken: 'token', user: { id: 1 } }) })
    expect(await api.authenticate({ strategy: 'local' })).toMatchObject({ user: { id: 1 } })
  })

  it.each([
    [[{ id: 1 }], /rows by service path/],
    [{ tasks: { id: 1 } }, /"tasks" must be an array of objects/],
    [{ tasks: [{ id: 1 }, { id: 1 }] }, /Two rows of "tasks" have the id 1/],
  ])('refuses %j', (tables, message) => {
    expect(() => createTestApi(tables as never)).toThrow(message)
  })
})

describe('a test api', () => {
  it("lists the client's calls in order, and not the server's own", async () => {
    const { api, server, calls } = createTestApi({ tasks: rows() })
    const tasks = api.service('tasks')
    await tasks.find({ query: { done: true } })
    await server.service('tasks').get(1)
    await tasks.create({ title: 'New' })
    await tasks.patch(8, { done: true })
    await tasks.remove(8)
    expect(calls).toStrictEqual([
      { service: 'tasks', method: 'find', query: { done: true } },
      { service: 'tasks', method: 'create', data: { title: 'New' }, query: {} },
      { service: 'tasks', method: 'patch', id: 8, data: { done: true }, query: {} },
      { service: 'tasks', method: 'remove', id: 8, query: {} },
    ])
  })

  it('has the types of its rows', async () => {
    const { api, server } = createTestApi({ tasks: rows(), tags: [] })
    expectTypeOf((await api.service('tasks').get(1)).title).toEqualTypeOf<string>()
    expectTypeOf((await server.service('tasks').get(1)).done).toEqualTypeOf<boolean>()
    expectTypeOf((await api.service('tags').create({ label: 'a' })).label).toBeAny()
    // @ts-expect-error It has no such service.
    api.service('users')
  })
})

describe('failNext', () => {
  const error = new BadRequest('Not saved', { errors: { title: 'Too short' } })
  const refused = { name: 'BadRequest', errors: { title: 'Too short' } }
  const general = { name: 'GeneralError', code: 500 }

  it.each<[unknown[], number, object]>([
    [[], 0, general],
    [[error], 0, refused],
    [[new Error('Plain')], 0, { ...general, message: 'Plain' }],
    [['tasks'], 1, general],
    [['tasks', error], 1, refused],
    [['patch'], 2, general],
    [['tasks', 'patch'], 2, general],
    [['tasks', 'patch', error], 2, refused],
    [[{ service: 'tasks', method: 'patch', error }], 2, refused],
    [[{ method: 'patch' }, error], 2, refused],
  ])('refuses one call for form %#', async (args, failing, expected) => {
    const { api, server, failNext } = createTestApi({ users: [{ id: 1 }], tasks: rows() })
    ;(failNext as (...args: unknown[]) => void)(...args)
    await server.service('tasks').patch(7, { done: false })
    const patch = () => api.service('tasks').patch(1, { done: true })
    const steps = [() => api.service('users').get(1), () => api.service('tasks').get(1), patch, patch]
    for (const [at, step] of steps.entries()) {
      if (at === failing) await expect(step()).rejects.toMatchObject(expected)
      else await expect(step()).resolves.toMatchObject({ id: 1 })
    }
  })

  it('says when no call could match', () => {
    const { failNext } = createTestApi({ tasks: [] })
    expect(() => failNext('task')).toThrow(/no service "task". Pass one of: tasks/)
    expect(() => failNext('tasks', 'save')).toThrow(/no method "save"/)
    expect(() => failNext({ path: 'tasks' } as never)).toThrow(/does not take "path"/)
  })
})
