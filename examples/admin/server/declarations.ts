import type { AuthenticationService } from '@feathersjs/authentication'
import type { HookContext } from '@feathersjs/feathers'
import type { KnexService } from '@feathersjs/knex'
import type { Application } from '@feathersjs/koa'
import type { Knex } from 'knex'
import type { Order, Supplier } from '../shared/orders'
import type { User } from '../shared/users'
import type { AttachmentService } from './services/attachments'

interface Services {
  authentication: AuthenticationService
  users: KnexService<User>
  suppliers: KnexService<Supplier>
  orders: KnexService<Order>
  attachments: AttachmentService
}

interface Settings {
  database: Knex
  authentication: object
}

export type App = Application<Services, Settings>
export type Context = HookContext<App>
