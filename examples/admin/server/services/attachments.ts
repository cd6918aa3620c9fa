// Files travel over the socket as bytes, and lie in the database. So they need the same sign-in as any
// other call, they go when their order does, and no name from a user ever becomes a path.
import { authenticate } from '@feathersjs/authentication'
import { NotFound } from '@feathersjs/errors'
import { KnexService, type KnexAdapterParams } from '@feathersjs/knex'
import { z } from 'zod'
import {
  fileTypes,
  MAX_FILE_BYTES,
  MAX_FILES_PER_ORDER,
  TOO_LARGE,
  WRONG_TYPE,
  type Attachment,
} from '../../shared/attachments'
import { idSchema } from '../../shared/orders'
import type { App, Context } from '../declarations'
import { parse, refuse, validateData, validateQuery } from '../validation'

const uploadSchema = z.object({
  orderId: idSchema,
  name: z.string().max(1000),
  content: z.instanceof(Buffer).refine(({ length }) => length <= MAX_FILE_BYTES, TOO_LARGE),
})

export class AttachmentService extends KnexService<Attachment> {
  /** Leaves the bytes out of every answer and event. */
  createQuery(params: KnexAdapterParams) {
    return super.createQuery(params).clearSelect().select('id', 'orderId', 'name', 'type', 'size')
  }

  async download(data: { id: number }) {
    const { id } = parse(z.object({ id: idSchema }), data)
    const row = await this.db({}).where({ id }).first('content')
    if (!row) throw new NotFound('This file has been deleted')
    return { content: row.content as Uint8Array }
  }
}

/** A name that is safe to save under: '../Q1 quote?.exe' becomes 'Q1 quote.pdf'. */
function safeName(name: string, extension: string) {
  const stem = name.replace(/^.*[/\\]/s, '').replace(/\.[^.]*$/, '')
  const words = stem.match(/[\p{L}\p{M}\p{N}_-]+/gu) ?? ['file']
  return `${[...words.join(' ')].slice(0, 80).join('')}.${extension}`
}

/** Tells the type from the bytes, since a client can claim any. */
function describeFile({ data }: Context) {
  const start = data.content.toString('hex', 0, 8)
  const kind = fileTypes.find(({ signature }) => start.startsWith(signature))
  if (!kind) throw refuse('content', WRONG_TYPE)
  data.name = safeName(data.name, kind.extension)
  data.type = kind.type
  data.size = data.content.length
}

async function checkOrder({ app, data: { orderId } }: Context) {
  await app.service('orders').get(orderId)
  const { total } = await app.service('attachments').find({ query: { orderId, $limit: 0 } })
  if (total >= MAX_FILES_PER_ORDER)
    throw refuse('content', `An order holds ${MAX_FILES_PER_ORDER} files at most`)
}

export function attachments(app: App) {
  const options = { Model: app.get('database'), name: 'attachments', paginate: { default: 100, max: 100 } }
  app.use('attachments', new AttachmentService(options), {
    methods: ['find', 'get', 'create', 'remove', 'download'],
  })
  app.service('attachments').hooks({
    around: { all: [authenticate('jwt')] },
    before: {
      all: [validateQuery({ orderId: idSchema })],
      create: [validateData(uploadSchema), describeFile, checkOrder],
    },
  })
}
