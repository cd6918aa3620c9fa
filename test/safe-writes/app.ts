import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { PGlite } from '@electric-sql/pglite'
import { authenticate, AuthenticationService, JWTStrategy } from '@feathersjs/authentication'
import { BadRequest } from '@feathersjs/errors'
import { feathers, type HookContext } from '@feathersjs/feathers'
import { KnexService } from '@feathersjs/knex'
import { bodyParser, errorHandler, koa, parseAuthentication, rest } from '@feathersjs/koa'
import { MemoryService } from '@feathersjs/memory'
import { hooks, resolve } from '@feathersjs/schema'
import socketio from '@feathersjs/socketio'
import { safeWrites, type SafeWritesOptions } from 'feathers-pinia-kit/server'
import knex, { type Knex } from 'knex'
import PGliteClient from 'knex-pglite'
import { afterAll, onTestFinished } from 'vitest'
import { plainClient, type Row, type Transport } from './protocol.js'

export const SECRET = 'classified'

/** A database for the file's tests. */
export async function usePglite() {
  const pglite = new PGlite()
  const db = knex({ client: PGliteClient, dialect: 'postgres', connection: (() => ({ pglite })) as any })
  afterAll(() => db.destroy())
  await db.raw(`create table notes (id serial primary key, text text, tag text, secret text, "userId" integer,
    price numeric(8, 2), due timestamptz, address jsonb)`)
  return db
}

interface Setting {
  /** Holds the notes and the plugin's state. Without it, both are in memory. */
  db?: Knex
  options?: SafeWritesOptions
  place?: 'first' | 'last' | 'nowhere'
}

function ownRowsOnly(context: HookContext) {
  const { user, query = {} } = context.params
  if (Object.keys(query).some((key) => !['$select', 'text', 'tag', 'userId'].includes(key))) {
    throw new BadRequest('Unknown query key')
  }
  if (user) context.params.query = { ...query, userId: user.id }
}

function addOwnerAndSecret({ data, params }: HookContext) {
  for (const row of [data].flat()) Object.assign(row, { userId: params.user.id, secret: SECRET })
}

/** `notes` belong to their owner, and have a hidden `secret`. `posts` are open to all. */
export async function startApp({ db, options, place = 'last' }: Setting = {}) {
  await db?.raw('truncate notes restart identity')
  await db?.schema.dropTableIfExists('safe_writes')
  const plugin = safeWrites({ ...(db && { database: db }), ...options })

  const app: any = koa(feathers())
  if (place === 'first') app.configure(plugin)
  app.use(errorHandler()).use(parseAuthentication()).use(bodyParser())
  // Tests move the clock, which must not pass for a lost connection.
  app.configure(rest()).configure(socketio({ pingInterval: 3_600_000 }))
  const secret = randomBytes(32).toString('hex')
  app.set('authentication', { secret, entity: 'user', service: 'users', authStrategies: ['jwt'] })
  const auth = new AuthenticationService(app)
  auth.register('jwt', new JWTStrategy())
  app.use('authentication', auth)
  app.use('users', new MemoryService({ store: { 1: { id: 1 }, 2: { id: 2 } } }))
  app.use('posts', new MemoryService({ multi: true }))
  app.use(
    'notes',
    db ? new KnexService({ Model: db, name: 'notes', multi: true }) : new MemoryService({ multi: true }),
  )

  const hideSecret = hooks.resolveExternal(resolve<any, any>({ secret: async () => undefined }))
  app.service('notes').hooks({
    around: { all: [authenticate('jwt'), hideSecret] },
    before: { all: [ownRowsOnly], create: [addOwnerAndSecret] },
  })
  app.on('connection', (connection: object) => app.channel('all').join(connection))
  app.publish((row: Row, { path }: HookContext) =>
    app.channel('all').filter(({ user }: Row) => path !== 'notes' || user?.id === row.userId),
  )
  if (place === 'last') app.configure(plugin)

  const http = await app.listen(0, '127.0.0.1')
  if (!http.listening) await once(http, 'listening')
  onTestFinished(async () => {
    http.closeAllConnections()
    await app.io.close()
  })
  const url = `http://127.0.0.1:${http.address().port}`

  const events: string[] = []
  for (const event of ['created', 'updated', 'patched', 'removed']) {
    app.service('notes').on(event, () => events.push(event))
  }

  /** A client of user 1 or 2, or of a stranger. */
  async function connect(transport: Transport, userId?: number) {
    const token = userId ? await auth.createAccessToken({}, { subject: String(userId) }) : undefined
    return plainClient(url, transport, token)
  }
  const storedNotes = (): Promise<Row[]> => app.service('notes').find()
  return { app, url, events, connect, storedNotes }
}

/** Holds each call that reaches `hook` until `open`. */
export function createGate() {
  let open!: () => void
  let arrive!: () => void
  const opened = new Promise<void>((resolve) => (open = resolve))
  const reached = new Promise<void>((resolve) => (arrive = resolve))
  async function hook() {
    arrive()
    await opened
  }
  return { hook, reached, open }
}
