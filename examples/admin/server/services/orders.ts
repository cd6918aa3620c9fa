import { authenticate } from '@feathersjs/authentication'
import { KnexService } from '@feathersjs/knex'
import { z } from 'zod'
import { idSchema, orderSchema, statuses, textSchema, totalOf } from '../../shared/orders'
import type { App, Context } from '../declarations'
import { refuse, validateData, validateQuery } from '../validation'

const filters = {
  title: z.strictObject({ $ilike: textSchema.max(200) }),
  status: z.enum(statuses),
  supplierId: idSchema,
}

const changesSchema = orderSchema
  .partial()
  .refine((data) => Object.keys(data).length > 0, 'Send a field to change')

async function checkSupplier({ app, data }: Context) {
  if (data.supplierId === undefined) return
  const supplier = await app.get('database')('suppliers').where({ id: data.supplierId }).first('id')
  if (!supplier) throw refuse('supplierId', 'There is no such supplier')
}

function storeLines({ data }: Context) {
  if (!data.lines) return
  data.total = totalOf(data.lines)
  // knex would take a bare array for a PostgreSQL array, not for JSON.
  data.lines = JSON.stringify(data.lines)
}

export function orders(app: App) {
  const options = { Model: app.get('database'), name: 'orders', paginate: { default: 10, max: 100 } }
  app.use('orders', new KnexService(options), { methods: ['find', 'get', 'create', 'patch', 'remove'] })
  app.service('orders').hooks({
    around: { all: [authenticate('jwt')] },
    before: {
      all: [validateQuery(filters, ['title', 'status', 'dueOn', 'total'])],
      create: [validateData(orderSchema), checkSupplier, storeLines],
      patch: [validateData(changesSchema), checkSupplier, storeLines],
    },
  })
}
