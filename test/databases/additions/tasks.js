// Everyone may change every task. It has a column of each kind that databases treat differently.
import { virtual } from '@feathersjs/schema'
import { Type } from '@feathersjs/typebox'
import { database, idSchema } from './database.js'

const priorities = ['low', 'normal', 'high']
const nullable = { nullable: true }

export const fields = {
  title: Type.String({ minLength: 1 }),
  done: Type.Optional(Type.Boolean()),
  details: Type.Optional(Type.String(nullable)),
  rank: Type.Optional(Type.Integer(nullable)),
  price: Type.Optional(Type.Number(nullable)),
  due: Type.Optional(Type.String(nullable)),
  remindAt: Type.Optional(Type.String(nullable)),
  priority: Type.Optional(Type.String({ enum: priorities })),
  reference: Type.Optional(Type.String({ format: 'uuid', ...nullable })),
  userId: Type.Optional(Type.Union([Type.Null(), idSchema])),
}

const patterns = { $like: Type.String(), $notlike: Type.String(), $ilike: Type.String() }
export const operators = database === 'mongodb' ? {} : { title: patterns, details: patterns }

export function addColumns(table) {
  table.string('title')
  table.boolean('done').defaultTo(false)
  table.string('details')
  table.integer('rank')
  table.decimal('price', 8, 2)
  table.date('due')
  table.datetime('remindAt', { precision: 3 })
  table.enum('priority', priorities, { useNative: true, enumName: 'priority' }).defaultTo('normal')
  table.uuid('reference')
  table.integer('userId')
}

/** Turns the strings of a value, or of a condition on it, into Dates. */
function toDates(value) {
  if (typeof value === 'string') return new Date(value)
  if (Array.isArray(value)) return value.map(toDates)
  if (!value) return value
  return Object.fromEntries(Object.entries(value).map(([operator, operand]) => [operator, toDates(operand)]))
}

function withDates({ remindAt, $or, $and, ...rest }) {
  if (remindAt !== undefined) rest.remindAt = toDates(remindAt)
  if ($or) rest.$or = $or.map(withDates)
  if ($and) rest.$and = $and.map(withDates)
  return rest
}

// MySQL refuses an ISO string for an instant, and MongoDB would keep it as text.
const needsDates = database === 'mysql' || database === 'mongodb'
const dates = needsDates ? { remindAt: async (value) => toDates(value) } : {}
const nestedDates = async (conditions) => conditions?.map(withDates)

export const resolvers = {
  result: {
    user: virtual(async ({ userId }, { app }) => (userId ? app.service('users').get(userId) : undefined)),
  },
  data: dates,
  patch: dates,
  query: needsDates ? { ...dates, $or: nestedDates, $and: nestedDates } : {},
}
