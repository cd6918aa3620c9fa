import { BadRequest } from '@feathersjs/errors'
import { z } from 'zod'
import { idSchema } from '../shared/orders'
import type { Context } from './declarations'

/** An error whose message a form shows under that field. */
export const refuse = (path: string, message: string) =>
  new BadRequest(message, { errors: { [path]: message } })

export function parse<Output>(schema: z.ZodType<Output>, value: unknown): Output {
  const { success, data, error } = schema.safeParse(value)
  if (success) return data
  const errors = Object.fromEntries(error.issues.map(({ path, message }) => [path.join('.'), message]))
  throw new BadRequest(error.issues[0].message, { errors })
}

/** A hook that checks the data. Fields that the schema does not name are dropped. */
export const validateData = (schema: z.ZodType) => (context: Context) => {
  context.data = parse(schema, context.data)
}

/** A hook that lets a query hold these filters, a sort by these fields and the paging, and nothing else. */
export function validateQuery(filters: z.ZodRawShape, sortable: string[] = []) {
  const schema = z.strictObject({
    ...filters,
    // The client fetches several records in one request this way.
    id: z.strictObject({ $in: z.array(idSchema) }),
    $sort: z.partialRecord(z.enum(['id', ...sortable]), z.literal([1, -1])),
    $limit: z.int32().min(0),
    $skip: z.int32().min(0),
  })
  const optional = schema.partial().optional()
  return (context: Context) => {
    context.params.query = parse(optional, context.params.query)
  }
}
