import { once } from 'node:events'
import type { AddressInfo, Socket } from 'node:net'
import { afterAll, beforeEach } from 'vitest'
import { watchCalls } from './calls.js'
import { createEventGate } from './event-gate.js'
import { createApp, type CounterService } from './server/app.js'
import { largestCities } from './server/cities.js'
import { emptyTables, insertRows, openDatabase, type Table } from './server/database.js'
import { accounts, type AccountName } from './server/records.js'

export * from './server/records.js'

const host = '127.0.0.1'

export interface TestServerOptions {
  /** How many of the world's largest cities to load. Default 0. */
  cities?: number
  /** For every service but `counters`, which answers arrays. Default 10 rows a page, 100 at most. */
  paginate?: { default: number; max: number }
}

/**
 * Starts Feathers on a free loopback port, with socket.io, REST, channels and validation.
 *
 * | Service    | Kept in    | Starts with             |
 * | ---------- | ---------- | ----------------------- |
 * | `cities`   | PostgreSQL | `options.cities` rows   |
 * | `tasks`    | PostgreSQL | nothing                 |
 * | `users`    | PostgreSQL | `accounts`              |
 * | `notes`    | PostgreSQL | nothing; needs sign-in  |
 * | `posts`    | PostgreSQL | nothing                 |
 * | `counters` | memory     | `{ id: 1, value: 0 }`   |
 *
 * PostgreSQL promises no order among ties, so end a `$sort` with `id` where a test depends on it.
 */
export async function startTestServer(options: TestServerOptions = {}) {
  const db = await openDatabase()
  const cities = largestCities(options.cities ?? 0)
  const watcher = watchCalls()
  const events = createEventGate()
  const app = createApp(db, options.paginate ?? { default: 10, max: 100 }, events)
  app.hooks({ around: { all: [watcher.hook] } })

  const http = await app.listen(0, host)
  if (!http.listening) await once(http, 'listening')
  const { port } = http.address() as AddressInfo

  // Node does not close upgraded connections when a server stops.
  const connections = new Set<Socket>()
  http.on('connection', (connection: Socket) => {
    connections.add(connection)
    connection.on('close', () => connections.delete(connection))
  })

  const auth = app.defaultAuthentication!()
  const [local]: any[] = auth.getStrategies('local')
  const users = await Promise.all(
    Object.values(accounts).map(async (user) => ({
      ...user,
      password: await local.hashPassword(user.password, {}),
    })),
  )

  async function stop() {
    if (!http.listening) return
    http.close()
    for (const connection of connections) connection.destroy()
    await once(http, 'close')
  }

  async function start() {
    if (!http.listening) await once(http.listen(port, host), 'listening')
  }

  async function reset() {
    watcher.reset()
    events.reset()
    await emptyTables(db)
    await insertRows(db, 'cities', cities)
    await insertRows(db, 'users', users)
    const counters = app.service('counters') as unknown as CounterService
    counters.store = { 1: { id: 1, value: 0 } }
    counters._uId = 2
    await start()
  }

  await reset()

  return {
    url: `http://${host}:${port}`,
    /** Write here to act as another user: clients get the event, and no call is logged or held. */
    app,
    /** Knex, to read or change the database behind Feathers' back. */
    db,
    /** The cities that it starts with, largest first. */
    cities,
    /** Adds whole rows to a table, with no validation and no event. */
    insert: (table: Table, rows: readonly object[]) => insertRows(db, table, rows),
    ...watcher.controls,
    holdEvents: events.holdEvents,
    /** A token that lasts `expiresIn` seconds. A negative number gives one that has expired. */
    tokenFor: (name: AccountName, expiresIn = 3600) =>
      auth.createAccessToken({}, { subject: String(accounts[name].id), expiresIn }),
    /** Cuts every socket, as a network fault does. Clients reconnect by themselves. */
    dropSockets() {
      for (const socket of app.io.sockets.sockets.values()) socket.conn.close(true)
    },
    /** Cuts every connection and refuses new ones. The data stays. */
    stop,
    /** Listens again, on the same port. */
    start,
    /** Returns to the first data, an empty log and no gates. Hooks that a test added stay. */
    reset,
    async close() {
      await stop()
      await app.io.close()
      await db.destroy()
    },
  }
}

export type TestServer = Awaited<ReturnType<typeof startTestServer>>

/**
 * One server for a whole test file, since PostgreSQL takes seconds to start. It is reset before each test.
 *
 * @example
 * const server = await useTestServer({ cities: 50 }) // at the top of the file
 */
export async function useTestServer(options?: TestServerOptions) {
  const server = await startTestServer(options)
  beforeEach(server.reset)
  afterAll(server.close)
  return server
}
