import { Conflict } from '@feathersjs/errors'
import { describe, expect, it } from 'vitest'
import { credentials, nextEvent, restClient, socketClient, transports } from './clients.js'
import { useTestServer } from './server.js'

const server = await useTestServer({ cities: 30 })

describe.each(transports)('the test server over $name', ({ connect, provider }) => {
  it('pages through real cities', async () => {
    const client = await connect(server)
    const query = { population: { $gt: 0 }, $sort: { population: -1 }, $limit: 2, $skip: 1 }
    const page = await client.service('cities').find({ query })
    expect(page).toEqual({ total: 30, limit: 2, skip: 1, data: server.cities.slice(1, 3) })
    expect(server.cities[0]).toMatchObject({ name: 'Shanghai', country: 'CN' })
  })

  it('stores a nested value', async () => {
    const cities = (await connect(server)).service('cities')
    const location = { lat: 1, lon: 2 }
    expect(await cities.patch(server.cities[0].id, { location })).toEqual({ ...server.cities[0], location })
  })

  it('writes to the database, logs the call and tells other clients', async () => {
    const [client, other] = [await connect(server), await socketClient(server)]
    const heard = nextEvent(other.service('tasks'), 'created')
    const data = { title: 'Plan', due: '2030-01-02T03:04:05.000Z' }
    const task = await client.service('tasks').create(data)

    expect(task).toEqual({ id: 1, ...data, done: false, priority: null })
    expect(await heard).toEqual(task)
    expect(await server.db('tasks').pluck('title')).toEqual(['Plan'])
    expect(server.calls).toEqual([{ method: 'create', path: 'tasks', data, query: {}, provider }])
  })

  it('updates, patches and removes', async () => {
    await server.insert('tasks', [{ id: 7, title: 'Plan', done: true, priority: 1 }])
    const tasks = (await connect(server)).service('tasks')
    expect(await tasks.patch(7, { priority: null })).toMatchObject({ done: true, priority: null })
    expect(await tasks.update(7, { title: 'Do' })).toMatchObject({ title: 'Do', done: false })
    expect(await tasks.create({ title: 'Check' })).toMatchObject({ id: 8 })
    expect(await tasks.remove(null, { query: { done: false } })).toHaveLength(2)
    await expect(tasks.get(7)).rejects.toMatchObject({ code: 404 })
  })

  it('understands booleans, nulls and patterns in a query', async () => {
    await server.app.service('tasks').create([{ title: 'Plan' }, { title: 'Pack', priority: 0 }])
    const tasks = (await connect(server)).service('tasks')
    const query = { done: false, priority: null, title: { $ilike: 'p%' } }
    expect(await tasks.find({ query })).toMatchObject({ total: 1, data: [{ title: 'Plan' }] })
    await expect(tasks.find({ query: { colour: 'red' } })).rejects.toMatchObject({ code: 400 })
  })

  it("refuses bad data with Ajv's errors", async () => {
    const tasks = (await connect(server)).service('tasks')
    await expect(tasks.create({ priority: 1.5 })).rejects.toMatchObject({
      code: 400,
      data: [{ params: { missingProperty: 'title' } }, { instancePath: '/priority' }],
    })
  })

  it('runs a custom method', async () => {
    const counters = (await connect(server)).service('counters')
    expect(await counters.increment({ id: 1, by: 2 })).toEqual({ id: 1, value: 2 })
    expect(await counters.find()).toEqual([{ id: 1, value: 2 }])
  })

  it('signs users in and keeps their notes apart', async () => {
    const [alice, bob] = [await connect(server, { as: 'alice' }), await connect(server, { as: 'bob' })]
    const note = await alice.service('notes').create({ text: 'Mine' })

    expect(note).toEqual({ id: 1, text: 'Mine', userId: 1 })
    expect(await alice.service('notes').patch(1, { text: 'Still mine' })).toMatchObject({ userId: 1 })
    expect(await bob.service('notes').find()).toMatchObject({ total: 0 })
    await expect(bob.service('notes').remove(1)).rejects.toMatchObject({ code: 404 })
    expect(server.callsTo({ path: 'users' })).toEqual([])
    expect(await bob.service('users').get(1)).toEqual({ id: 1, name: 'Alice', email: 'alice@example.com' })
    expect(await bob.service('users').patch(2, { name: 'Rob' })).toMatchObject({ name: 'Rob' })
    await expect(bob.service('users').patch(1, { name: 'Al' })).rejects.toMatchObject({ code: 404 })
  })

  it('refuses a stranger, a wrong password and an expired token', async () => {
    const client = await connect(server, { auth: true })
    const expired = { strategy: 'jwt', accessToken: await server.tokenFor('alice', -1) }
    const wrong = { ...credentials('alice'), password: 'not-her-password' }
    await expect(client.service('notes').find()).rejects.toMatchObject({ code: 401 })
    await expect(client.authenticate(wrong)).rejects.toMatchObject({ code: 401 })
    await expect(client.authenticate(expired)).rejects.toMatchObject({ code: 401 })
  })

  it('fails one call on demand', async () => {
    const tasks = (await connect(server)).service('tasks')
    server.failNext('create', new Conflict('Taken'))
    await expect(tasks.create({ title: 'Plan' })).rejects.toMatchObject({ code: 409, message: 'Taken' })
    expect(await tasks.create({ title: 'Plan' })).toMatchObject({ id: 1 })
  })
})

describe('the test server', () => {
  it("sends a note's events to its owner alone, and public ones after a logout too", async () => {
    const client = await socketClient(server, { as: 'bob' })
    const note = nextEvent(client.service('notes'), 'created')
    await server.app.service('notes').create({ text: 'For Alice', userId: 1 })
    await server.app.service('notes').create({ text: 'For Bob', userId: 2 })
    expect(await note).toMatchObject({ text: 'For Bob' })

    await client.logout()
    const post = nextEvent(client.service('posts'), 'created')
    await server.app.service('posts').create({ title: 'Hello', userId: 1 })
    expect(await post).toEqual({ id: 1, title: 'Hello', userId: 1 })
  })

  it('drops sockets, which reconnect and sign in again', async () => {
    const client = await socketClient(server, { as: 'alice' })
    const [dropped, back] = [nextEvent(client.io, 'disconnect'), nextEvent(client.io, 'connect')]
    server.dropSockets()
    expect(await dropped).toBe('transport close')
    await back
    expect(await client.service('notes').find()).toMatchObject({ total: 0 })
  })

  it('restarts on the same port with its data', async () => {
    const [socket, rest] = [await socketClient(server), await restClient(server)]
    await socket.service('tasks').create({ title: 'Plan' })
    const dropped = nextEvent(socket.io, 'disconnect')
    await server.stop()
    await dropped
    await expect(rest.service('tasks').get(1)).rejects.toThrow('fetch failed')

    const buffered = socket.service('tasks').get(1)
    await server.start()
    expect(await buffered).toMatchObject({ title: 'Plan' })
    expect(await rest.service('tasks').get(1)).toMatchObject({ title: 'Plan' })
  })
})
