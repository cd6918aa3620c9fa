import { feathers, type Application, type HookContext } from '@feathersjs/feathers'
import { KnexService } from '@feathersjs/knex'
import { bodyParser, cors, errorHandler, koa, parseAuthentication, rest } from '@feathersjs/koa'
import { MemoryService } from '@feathersjs/memory'
import socketio from '@feathersjs/socketio'
import type { Knex } from 'knex'
import type { EventGate } from '../event-gate.js'
import { authentication } from './authentication.js'
import { counterMethods, type Counter } from './records.js'
import { validation } from './validation.js'

export class CounterService extends MemoryService<Counter> {
  /** A custom method: it emits no event. */
  async increment({ id, by = 1 }: { id: number; by?: number }) {
    const { value } = await this._get(id)
    return this._patch(id, { value: value + by })
  }
}

/** Everybody hears every event, except that a note's go to its owner alone. */
function channels(app: Application, events: EventGate) {
  app.on('connection', (connection) => app.channel('everybody').join(connection))
  app.on('login', ({ user }, { connection }) => {
    if (!connection) return
    app.channel(app.channels).leave(connection)
    app.channel('everybody', `users/${user.id}`).join(connection)
  })
  // Feathers takes a connection out of every channel on logout.
  app.on('logout', (_result, { connection }) => connection && app.channel('everybody').join(connection))

  app.publish((data: any, { path }: HookContext) =>
    events.pass(app.channel(path === 'notes' ? `users/${data.userId}` : 'everybody')),
  )
}

/** The Feathers app of the test server, on Koa with REST and socket.io. */
export function createApp(db: Knex, paginate: { default: number; max: number }, events: EventGate) {
  const app = koa(feathers())
  app.use(cors()).use(errorHandler()).use(parseAuthentication()).use(bodyParser())
  app.configure(rest())
  app.configure(socketio({ cors: { origin: true } }))

  for (const name of ['cities', 'tasks', 'users', 'notes', 'posts']) {
    app.use(name, new KnexService({ Model: db, name, paginate, multi: name !== 'users' }))
  }
  app.use('counters', new CounterService({ multi: true }), { methods: counterMethods })
  for (const [path, before] of Object.entries(validation)) app.service(path).hooks({ before })

  authentication(app)
  channels(app, events)
  return app
}
