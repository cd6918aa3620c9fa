import authentication, { MemoryStorage } from '@feathersjs/authentication-client'
import { createPiniaClient, useAuth, useForm } from 'feathers-pinia-kit'
import { createPinia } from 'pinia'
import { describe, expect, it, onTestFinished } from 'vitest'
import { effectScope } from 'vue'
import { pass, rest, setUp, useFakeTime } from '../lists/support.js'
import { memoryApp, type MemoryApp } from '../support/memory-app.js'

useFakeTime()

const mongo = (client = {}) =>
  setUp(
    [1, 2].map((_id) => ({ _id, title: `Task ${_id}` })),
    { server: { id: '_id' }, client },
  )

function reopen(app: MemoryApp, options: object): any {
  const api = createPiniaClient(app.connect().client, { pinia: createPinia(), ...options })
  onTestFinished(api.dispose)
  return api
}

describe('a store with no idField comes to `_id`', () => {
  it.each<[string, (app: ReturnType<typeof mongo>) => unknown]>([
    ['a look-up by `id`', ({ tasks }) => tasks.getFromStore({ id: 1 })],
    ['an event with a bare id', ({ theirs }) => theirs.emit('removed', 9)],
  ])('after %s', async (_, first) => {
    const app = mongo()
    first(app)
    await rest()
    await app.tasks.find()
    expect([app.tasks.store.idField, app.tasks.store.itemIds]).toEqual(['_id', ['1', '2']])
  })

  it('after a create that was answered with a bare id', async () => {
    const { tasks, theirs, holdEvents } = mongo()
    theirs.hooks({ after: { create: [(context: any) => void (context.result = context.result._id)] } })
    theirs._uId = 3
    holdEvents()
    const task = await tasks.new({ title: 'New' }).save()
    await rest()
    expect({ ...task }).toEqual({ _id: 3, title: 'New' })
  })

  it('when its first request is a batch of gets', async () => {
    expect((await mongo({ batchGets: true }).tasks.get(1)).title).toBe('Task 1')
  })

  it('from the user who signs in, whose fields then count as shown', async () => {
    const user = { _id: 'u', bio: 'Old' }
    const { server, client } = memoryApp({ users: [user] }, { id: '_id' })
    server.use('authentication', { create: async () => ({ accessToken: 'token', user }) })
    server
      .service('users')
      .hooks({ after: { patch: [(context) => void (context.result = { _id: 'u', seen: true })] } })
    client.configure(authentication({ storage: new MemoryStorage() }))
    const api = createPiniaClient(client, { pinia: createPinia() })
    onTestFinished(api.dispose)
    const auth: any = effectScope().run(() => useAuth({ api, servicePath: 'users' }))
    await auth.authenticate({ strategy: 'local' })
    await auth.user.value.clone({ bio: 'New' }).save()
    await rest()
    expect(auth.user.value.bio).toBe('New')
  })
})

it('goes on building ids for rows that follow a restore', async () => {
  const app = memoryApp()
  const row = { teamId: 1, userId: 2, role: 'guest' }
  app.server.use('members', { find: async () => [row] })
  const stored = new Map<string, string>()
  const storage = {
    get: (key: string) => stored.get(key),
    set: stored.set.bind(stored),
    del: stored.delete.bind(stored),
  }
  const setupInstance = (it: any) => Object.assign(it, { id: `${it.teamId}:${it.userId}` })
  const options = { storage, syncWithStorage: true, setupInstance }
  await reopen(app, options).service('members').find()
  await rest()
  row.role = 'owner'
  const members = reopen(app, options).service('members')
  await members.find()
  expect(members.store.items).toMatchObject([{ id: '1:2', role: 'owner' }])
})

it('still adds the id to a $select after the server has failed once', async () => {
  const { tasks, failNext, finds } = setUp(1, { client: { idField: 'id' } })
  failNext('find')
  await tasks.find({ query: { $select: ['title'] } })
  await tasks.find({ query: { $select: ['title'] } })
  expect(finds().at(-1)!.query.$select).toEqual(['title', 'id'])
})

it('keeps a get and its form on a record whose id the form changes', async () => {
  const { tasks, theirs, inScope } = setUp([{ id: 'a' }])
  function rename(context: any) {
    delete theirs.store[context.id]
    context.result = theirs.store[context.data.id] = context.data
  }
  theirs.hooks({ before: { patch: [rename] } })
  const get = inScope(() => tasks.useGet('a'))
  await rest()
  const form = inScope(() => useForm<any>(() => get.data))
  form.clone.value.id = 'b'
  await form.save()
  await pass(40_000)
  expect([get.data.id, form.clone.value.id, form.isRemoved.value]).toEqual(['b', 'b', false])
})
