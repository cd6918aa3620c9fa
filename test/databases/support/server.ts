import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { join } from 'node:path'
import knex from 'knex'
import { afterAll, inject } from 'vitest'
import { HOST } from '../../cluster/support/processes.js'
import { serverFolder, viteApp } from './places.js'

export const database = inject('database')
export const idField = database === 'mongodb' ? '_id' : 'id'

export type Row = Record<string, any>
export type Server = Awaited<ReturnType<typeof useServer>>

const HOUR = 3_600_000

/** A value as a client receives it. */
export const asJson = <T>(value: T): T => JSON.parse(JSON.stringify(value))

/** Makes an empty database, and gives the generated app's setting for it. */
export async function createDatabase() {
  if (database === 'sqlite') return { client: 'sqlite3', connection: ':memory:' }

  const server = inject('databaseServer')
  const name = `test_${randomUUID().slice(0, 8)}`
  if (database === 'mongodb') return `${server}/${name}`

  // The generator's `mysql` driver cannot sign in to MySQL 9.
  const [client, existing] = database === 'mysql' ? ['mysql2', 'mysql'] : ['pg', 'postgres']
  const admin = knex({ client, connection: `${server}/${existing}` })
  await admin.raw('create database ??', [name])
  await admin.destroy()
  return { client, connection: `${server}/${name}` }
}

/** The variables that point the generated app, in this process or another, at a database. */
export function serverEnvironment(setting: Awaited<ReturnType<typeof createDatabase>>) {
  const folder = serverFolder(database)
  return {
    HOSTNAME: HOST,
    NODE_CONFIG_DIR: join(folder, 'config'),
    NODE_CONFIG: JSON.stringify({ public: join(viteApp, 'dist'), [database]: setting }),
  }
}

async function loadApp(folder: string) {
  const { logger } = await import(join(folder, 'src/logger.js'))
  logger.silent = !process.env.SERVER_LOG
  const { app } = await import(join(folder, 'src/app.js'))
  const store = await app.get(`${database}Client`)
  if (database !== 'mongodb') await store.migrate.latest({ directory: join(folder, 'migrations') })
  return { app, store }
}

/**
 * Runs the generated app in this process, on a database of its own, until the file's tests end. The app
 * is a module, so a test file can have only one.
 */
export async function useServer(
  setting?: Awaited<ReturnType<typeof createDatabase>>,
  folder = serverFolder(database),
) {
  Object.assign(process.env, serverEnvironment(setting ?? (await createDatabase())))
  const { app, store } = await loadApp(folder)

  const http = await app.listen(0, HOST)
  if (!http.listening) await once(http, 'listening')
  // On a busy machine a request could take a connection just as the server closes it for being idle.
  http.keepAliveTimeout = HOUR
  // Tests move the clock, which must not pass for a lost connection.
  app.io.engine.opts.pingInterval = HOUR
  // A socket keeps its order, so the answer to this comes after every event sent so far.
  app.io.on('connection', (socket: any) => socket.on('flush', (answer: () => void) => setImmediate(answer)))

  afterAll(async () => {
    http.closeAllConnections()
    await app.io.close()
    await (database === 'mongodb' ? store.client.close() : store.destroy())
  })

  async function signUp(email: string) {
    const credentials = { email, password: 'a long password' }
    const user: Row = await app.service('users').create(credentials)
    const accessToken: string = await app
      .service('authentication')
      .createAccessToken({}, { subject: String(user[idField]) })
    return { user, credentials, accessToken }
  }

  /** Empties tables, with no event. */
  async function empty(...tables: string[]) {
    for (const table of tables) {
      await (database === 'mongodb' ? store.collection(table).deleteMany({}) : store(table).delete())
    }
  }

  const [me, colleague] = [await signUp('me@example.com'), await signUp('colleague@example.com')]

  /** A service as the second user calls it, with its hooks and events but no transport. */
  function asColleague(path: string) {
    const service = app.service(path)
    const params = (query: Row = {}) => ({ user: colleague.user, query: asJson(query) })
    const send = async (call: Promise<any>) => asJson(await call)
    return {
      find: (query?: Row) => send(service.find(params(query))),
      create: (data: Row) => send(service.create(asJson(data), params())),
      patch: (id: unknown, data: Row, query?: Row) => send(service.patch(id, asJson(data), params(query))),
      remove: (id: unknown, query?: Row) => send(service.remove(id, params(query))),
    }
  }

  return { app, url: `http://${HOST}:${http.address().port}`, me, colleague, asColleague, empty }
}
