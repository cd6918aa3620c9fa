import { feathers } from '@feathersjs/feathers'
import { koa } from '@feathersjs/koa'
import socketio from '@feathersjs/socketio'
import { safeWrites } from 'feathers-pinia-kit/server'
import type { Knex } from 'knex'
import { MAX_FILE_BYTES } from '../shared/attachments'
import { authentication } from './authentication'
import { channels } from './channels'
import type { App } from './declarations'
import { hideUnexpectedErrors } from './errors'
import { attachments } from './services/attachments'
import { orders } from './services/orders'
import { suppliers } from './services/suppliers'
import { users } from './services/users'

export function createApp(database: Knex) {
  const app: App = koa(feathers())
  app.set('database', database)

  // socket.io closes a connection that sends a larger message than this.
  app.configure(socketio({ maxHttpBufferSize: 2 * MAX_FILE_BYTES }))
  app.configure(authentication)
  app.configure(users).configure(suppliers).configure(orders).configure(attachments)
  app.configure(channels)
  // Each write happens once, and overwrites no edit unseen. With the database, that holds across a restart.
  app.configure(safeWrites({ database }))
  app.hooks({ around: { all: [hideUnexpectedErrors] } })

  return app
}
