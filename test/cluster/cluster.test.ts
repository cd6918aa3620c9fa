import { afterAll, beforeEach, expect, test } from 'vitest'
import { storesFor } from '../races/set-up.js'
import { nextEvent, socketClient } from '../support/clients.js'
import { startCluster } from './support/cluster.js'

const ROWS = 30

const { db, nodes, stop } = await startCluster()
afterAll(stop)

beforeEach(async () => {
  await db.raw('truncate tasks restart identity')
  await db('tasks').insert(Array.from({ length: ROWS }, (_, rank) => ({ title: `Task ${rank}`, rank })))
})

const PAGES = [
  { filter: {}, $skip: 0, $limit: 100 },
  { filter: { done: false }, $skip: 0, $limit: 5 },
  { filter: { done: false }, $skip: 5, $limit: 5 },
  { filter: { done: true }, $skip: 0, $limit: 0 },
]

/** Two users on each node, each with every page open. */
async function connectUsers() {
  const users = await Promise.all(
    [...nodes, ...nodes].map(async (node, at) => {
      const client = await socketClient(node)
      const { tasks, livePage } = storesFor(client, { versionField: 'version' })
      const pages = PAGES.map(({ filter, ...paging }) =>
        livePage({ ...filter, ...paging, $sort: { rank: 1, id: 1 } }),
      )
      return { name: `User ${at}`, seed: at + 1, node, socket: client.io, tasks, pages }
    }),
  )
  await expectPagesToEqualDatabase(users)
  return users
}

type User = Awaited<ReturnType<typeof connectUsers>>[number]

async function expectPagesToEqualDatabase(users: { pages: any[] }[]) {
  await expect
    .poll(
      async () => {
        const expected = await Promise.all(
          PAGES.map(async ({ filter, $skip, $limit }) => {
            const matches = await db('tasks').where(filter).orderBy(['rank', 'id'])
            return { data: matches.slice($skip, $skip + $limit), total: matches.length }
          }),
        )
        for (const { pages } of users) {
          const shown = pages.map(({ data, total }) => ({
            data: data.map((row: object) => ({ ...row })),
            total,
          }))
          expect(shown).toEqual(expected)
        }
        return true
      },
      { timeout: 30_000 },
    )
    .toBe(true)
}

/** Makes writes one after another, mostly to the same few rows as everyone else. Gives their errors. */
async function write(user: User, count: number, onWrite?: (at: number) => unknown) {
  const random = (below: number) => (user.seed = (user.seed * 16807) % 2147483647) % below
  const errors: { name: string }[] = []
  for (let at = 0; at < count; at++) {
    const [kind, rank] = [random(12), random(ROWS)]
    const request =
      kind === 0
        ? user.tasks.remove(6 + random(ROWS - 5))
        : kind < 3
          ? user.tasks.new({ title: `${user.name}, write ${at}`, rank }).save()
          : user.tasks.patch(1 + random(5), { rank, done: kind < 6 }, { eager: kind % 2 === 0 })
    onWrite?.(at)
    await request.catch((error: Error) => error.name === 'NotFound' || errors.push(error))
  }
  return errors
}

test('after concurrent writes through both nodes, every page equals the database', async () => {
  const users = await connectUsers()
  const errors = await Promise.all(users.map((user) => write(user, 100)))
  expect(errors.flat()).toEqual([])
  await expectPagesToEqualDatabase(users)
})

test('after a node is killed and its clients move to the other, every page equals the database', async () => {
  const users = await connectUsers()
  const [doomed, survivor] = nodes
  const moving = users.filter(({ node }) => node === doomed)
  const moves = moving.map(async ({ socket }) => {
    await nextEvent(socket, 'disconnect')
    // What a load balancer would do.
    socket.io.uri = survivor.url
    await nextEvent(socket, 'connect')
  })

  const killMidway = (user: User) => (at: number) => user === moving[0] && at === 30 && doomed.kill()
  const errors = await Promise.all(users.map((user) => write(user, 100, killMidway(user))))
  await Promise.all(moves)

  expect(new Set(errors.flat().map(({ name }) => name))).toEqual(new Set(['OutcomeUnknown']))
  await expectPagesToEqualDatabase(users)
  const titles = await db('tasks').pluck('title')
  expect(titles).toEqual([...new Set(titles)])
})
