import { associateFind, associateGet } from 'feathers-pinia-kit'
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest'
import { effectScope, watchEffect } from 'vue'
import { apiFor, idsOf, inScope, memoryStorage, range } from '../apps/support.js'
import { memoryApp } from '../support/memory-app.js'
import { settle } from '../support/settle.js'

beforeEach(() => void vi.useFakeTimers())
afterEach(() => {
  vi.useRealTimers()
  vi.unstubAllGlobals()
})

async function pass(ms: number) {
  await settle()
  await vi.advanceTimersByTimeAsync(ms)
  await settle()
}

const paginate = { default: 10, max: 50 }

describe('the viewers of a filtered page', () => {
  async function setUp(viewerCount: number, config: object, filter: object = { projectId: 0 }) {
    const tasks = range(200).map((id) => ({ id, projectId: id % 10, done: false, note: '' }))
    const app = memoryApp({ tasks }, { paginate })
    const lists = range(viewerCount).map(() => {
      const service = apiFor(app.connect().client, config).service('tasks')
      return inScope(() =>
        service.useFind({ query: { ...filter, $sort: { id: 1 } } }, { paginateOn: 'server' }),
      )
    })
    await pass(2000)
    app.calls.length = 0
    return { ...app, lists, theirs: app.server.service('tasks') }
  }
  const immutableFields = ['projectId']

  it.each([
    [{}, 50],
    [{ immutableFields }, 0],
  ])('with %j, make %i finds for an edit in another project', async (config, finds) => {
    const { theirs, calls } = await setUp(50, config)
    await theirs.patch(7, { note: 'Elsewhere' })
    await pass(60_000)
    expect(calls).toHaveLength(finds)
  })

  it.each([
    [{ projectId: 0, done: false }, {}],
    [{ projectId: { $in: [0, 1] } }, {}],
    [{ $or: [{ projectId: 0, done: false }, { projectId: { $gt: 8 } }] }, {}],
    [{ $and: [{ projectId: 0 }] }, { realtime: 'refetch' }],
    [{ projectId: 0, note: '' }, { paramsForServer: ['note'] }],
  ])('of %j with %j never ask about any event in another project', async (filter, config) => {
    const { theirs, calls } = await setUp(1, { immutableFields, ...config }, filter)
    await theirs.patch(7, { done: true })
    await theirs.patch(7, { done: true })
    await theirs.create({ id: 1000, projectId: 7 })
    await theirs.remove(17)
    await pass(60_000)
    expect(calls).toEqual([])
  })

  it('still follow their own project, and an event that lacks the field', async () => {
    const { theirs, lists } = await setUp(1, { immutableFields }, { projectId: 0, done: false })
    await theirs.patch(200, { done: true })
    await pass(2000)
    expect(lists[0].total).toBe(19)
    await theirs.patch(190, { done: true }, { query: { $select: ['done'] } })
    await pass(2000)
    expect(lists[0].total).toBe(18)
  })

  it('drift apart under a stream of events', async () => {
    const { theirs, server } = await setUp(20, {})
    const times: number[] = []
    server.service('tasks').hooks({ before: { find: [() => void times.push(Date.now())] } })
    for (const id of range(9)) {
      await theirs.patch(id, { note: 'Elsewhere' })
      await pass(400)
    }
    expect(new Set(times.slice(0, 20)).size).toBe(1)
    expect(new Set(times.slice(-20)).size).toBeGreaterThan(10)
  })

  it('send nothing from a hidden tab, and one refresh once it shows', async () => {
    const { theirs, calls, lists } = await setUp(1, {})
    const document = Object.assign(new EventTarget(), { visibilityState: 'hidden' })
    vi.stubGlobal('document', document)
    for (const id of [10, 20]) {
      await theirs.remove(id)
      await pass(60_000)
    }
    expect(calls).toEqual([])
    document.visibilityState = 'visible'
    document.dispatchEvent(new Event('visibilitychange'))
    await pass(0)
    expect([calls.length, lists[0].data.length]).toEqual([1, 10])
  })
})

describe('a server-side has-many', () => {
  async function setUp({ owners = 50, postsEach = 2, batchGets = true, query = {} } = {}) {
    const posts = range(owners * postsEach).map((id) => ({
      id,
      userId: ((id - 1) % owners) + 1,
      isDraft: false,
    }))
    const app = memoryApp({ users: range(owners).map((id) => ({ id })), posts }, { paginate })
    const makeParams = ({ id }: any) => ({ query: { isDraft: false, userId: id, ...query }, onServer: true })
    const api = apiFor(app.client, {
      batchGets,
      services: {
        users: { setupInstance: (user: any) => associateFind(user, 'posts', { Model: 'posts', makeParams }) },
        posts: {
          setupInstance: (post: any) =>
            associateGet(post, 'author', { Model: 'users', getId: (it: any) => it.userId }),
        },
      },
    })
    const users: any[] = api.service('users').createInStore(app.rows('users'))
    const postsOf = (user: any) => idsOf(app.rows('posts').filter(({ userId }) => userId === user.id))

    function render(read = (user: any): unknown => idsOf(user.posts)) {
      const scope = effectScope()
      const shown: unknown[] = []
      scope.run(() => users.forEach((user, at) => watchEffect(() => (shown[at] = read(user)))))
      return { shown, unmount: () => scope.stop() }
    }
    return { ...app, api, users, postsOf, render, theirs: app.server.service('posts') }
  }

  it('on 50 rows takes two finds, and stays live', async () => {
    const { render, users, postsOf, calls, theirs } = await setUp()
    const { shown } = render()
    await pass(0)
    expect([calls.length, shown]).toEqual([2, users.map(postsOf)])
    await theirs.patch(1, { userId: 2 })
    await pass(2000)
    expect(shown.map((ids: any) => ids.toSorted())).toEqual(users.map((user) => postsOf(user).toSorted()))
  })

  it.each([1, 3])("on %i rows is complete where the server's page is smaller", async (owners) => {
    const { render, users, postsOf } = await setUp({ owners, postsEach: 70 })
    const { shown } = render()
    await pass(0)
    expect(shown).toEqual(users.map(postsOf))
  })

  it('gives each row its own $limit, $skip and total', async () => {
    const { render, calls } = await setUp({
      owners: 3,
      postsEach: 5,
      query: { $sort: { id: -1 }, $skip: 1, $limit: 2 },
    })
    const { shown } = render((user) => [...idsOf(user.posts), user._posts.total])
    await pass(0)
    expect([calls.length, shown]).toEqual([
      1,
      [
        [10, 7, 5],
        [11, 8, 5],
        [12, 9, 5],
      ],
    ])
  })

  it('does not fetch every row for the sake of short lists', async () => {
    const { render, calls } = await setUp({ owners: 3, postsEach: 200, query: { $limit: 1 } })
    const { shown } = render()
    await pass(0)
    expect([calls.length, shown]).toEqual([4, [[1], [2], [3]]])
  })

  it.each([
    [
      'refuses $in',
      {
        before: {
          find: [
            ({ params }: any) => {
              if (params.query.userId.$in) throw Object.assign(new Error('No'), { code: 400 })
            },
          ],
        },
      },
    ],
    [
      'hides the key',
      { after: { find: [({ result }: any) => result.data.forEach((row: any) => delete row.userId)] } },
    ],
  ])('asks row by row where the server %s', async (_, hooks) => {
    const { render, users, postsOf, theirs } = await setUp({ owners: 3 })
    theirs.hooks(hooks as any)
    const { shown } = render()
    await pass(0)
    expect(shown).toEqual(users.map(postsOf))
  })

  it.each([
    ['its rows', (user: any) => user.posts],
    ['its utilities', (user: any) => user._posts.total],
  ])('sends nothing and holds no page once nothing reads %s', async (_, read) => {
    const { render, calls, theirs, api } = await setUp({ batchGets: false, postsEach: 20 })
    const first = render(read)
    await pass(0)
    first.unmount()
    await pass(0)
    calls.length = 0
    await theirs.patch(1000, { isDraft: true })
    await pass(60_000)
    expect(calls).toEqual([])
    // An open page would ask again when its store is emptied.
    api.service('posts').store.clearAll()
    await pass(2000)
    expect([calls, vi.getTimerCount()]).toEqual([[], 0])

    const { shown } = render((user) => user._posts.total)
    await pass(0)
    expect(shown.slice(-2)).toEqual([20, 19])
  })

  it('asks once for a script that reads it, and keeps the page that a script has moved to', async () => {
    const { users, calls, theirs } = await setUp({ owners: 2, postsEach: 20, batchGets: false })
    const list = users[0]._posts
    void users[1].posts
    await pass(0)
    await list.next()
    await pass(5000)
    calls.length = 0
    await theirs.remove(1)
    await pass(60_000)
    expect([calls.length, list.currentPage]).toEqual([0, 2])
    await pass(0)
    expect(idsOf(list.data)[0]).toBe(23)
  })
})

it('writes nothing back when it restores from storage', async () => {
  const app = memoryApp({ tasks: range(20).map((id) => ({ id })) }, { paginate })
  const storage = memoryStorage()
  const open = () => apiFor(app.connect().client, { syncWithStorage: true, storage }).service('tasks')
  await open().find()
  await pass(2000)

  const setItem = vi.spyOn(storage, 'setItem')
  const tasks = open()
  expect(tasks.findInStore({}).data).toHaveLength(10)
  await pass(5000)
  expect(setItem).not.toHaveBeenCalled()

  await tasks.get(20)
  await pass(5000)
  expect(setItem).toHaveBeenCalledOnce()
})
