import { associateGet } from 'feathers-pinia-kit'
import { beforeEach, describe, expect, it } from 'vitest'
import { transports } from '../support/clients.js'
import { memoryApp } from '../support/memory-app.js'
import { useTestServer } from '../support/server.js'
import { apiFor, idsOf, range } from './support.js'

const server = await useTestServer({ paginate: { default: 10, max: 50 } })

const userIds = range(50).map((n) => n + 100)

beforeEach(async () => {
  const users = userIds.map((id) => ({ id, name: `User ${id}`, email: `${id}@example.com`, password: '-' }))
  await server.insert('users', users)
  await server.insert(
    'posts',
    userIds.map((userId) => ({ id: userId, title: 'Post', userId })),
  )
})

const outcomes = async (calls: Promise<any>[]) =>
  (await Promise.allSettled(calls)).map((it) => (it.status === 'fulfilled' ? it.value.id : it.reason.name))

describe.each(transports)('batchGets over $name', ({ connect, provider }) => {
  it('fetches the authors of 50 posts together', async () => {
    const setupInstance = (post: any) =>
      associateGet(post, 'author', { Model: 'users', getId: (it: any) => it.userId })
    const api = apiFor(await connect(server), { batchGets: true, services: { posts: { setupInstance } } })
    const { data } = await api.service('posts').find({ query: { $limit: 50, $sort: { id: 1 } } })

    await expect.poll(() => data.map((post: any) => post.author?.id)).toEqual(userIds)

    const sizes = server
      .callsTo({ path: 'users' })
      .map(({ query }) => [query.id.$in.length, Number(query.$limit)])
    expect(sizes.sort()).toEqual(
      provider === 'rest'
        ? [
            [10, 10],
            [20, 20],
            [20, 20],
          ]
        : [[50, 50]],
    )
  })

  it('fails only the gets whose id is missing or unreadable', async () => {
    const users = apiFor(await connect(server), { batchGets: true }).service('users')

    expect(await outcomes([users.get(1), users.get(999), users.get(1)])).toEqual([1, 'NotFound', 1])
    expect(server.calls).toHaveLength(1)
    expect(await outcomes([users.get(2), users.get('nonsense')])).toEqual([2, expect.any(String)])
  })
})

describe('batchGets', () => {
  function setUp(options = {}) {
    const app = memoryApp({ users: range(25).map((id) => ({ id })) }, options)
    return { ...app, users: apiFor(app.client, { batchGets: true }).service('users') }
  }

  it("is complete where the server's page is smaller than the batch", async () => {
    const { users, calls } = setUp({ paginate: { default: 5, max: 10 } })

    expect(idsOf(await Promise.all(range(25).map((id) => users.get(id))))).toEqual(range(25))
    expect(calls).toHaveLength(3)
  })

  it('finds a numeric id that was given as a string, as a get does', async () => {
    const { users } = setUp()

    expect(await outcomes([users.get(1), users.get('2'), users.get('nobody')])).toEqual([1, 2, 'NotFound'])
  })

  it('sends a get that has a query by itself', async () => {
    const { users, calls } = setUp()

    await Promise.all([users.get(1), users.get(2), users.get(3, { query: { $select: ['id'] } })])

    expect(calls.map(({ method }) => method).sort()).toEqual(['find', 'get'])
  })

  it("gives each get the server's error", async () => {
    const { users, failNext } = setUp()
    failNext('find')

    expect(await outcomes([users.get(1), users.get(2)])).toEqual(['GeneralError', 'GeneralError'])
  })
})
