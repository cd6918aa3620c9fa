import { authenticate } from '@feathersjs/authentication'
import { KnexService } from '@feathersjs/knex'
import type { App } from '../declarations'
import { validateQuery } from '../validation'

export function suppliers(app: App) {
  const options = { Model: app.get('database'), name: 'suppliers', paginate: { default: 100, max: 100 } }
  app.use('suppliers', new KnexService(options), { methods: ['find', 'get'] })
  app.service('suppliers').hooks({
    around: { all: [authenticate('jwt')] },
    before: { all: [validateQuery({}, ['name'])] },
  })
}
