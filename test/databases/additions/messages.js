// The rule of Feathers' guide: everyone lists a message, and only its owner gets or changes it.
import { Type } from '@feathersjs/typebox'
import { idField, idSchema } from './database.js'

export const fields = { text: Type.String(), userId: Type.Optional(idSchema) }
export const operators = {}

export function addColumns(table) {
  table.string('text')
  table.integer('userId')
}

export const resolvers = {
  data: { userId: async (_value, _message, { params }) => params.user[idField] },
  query: {
    userId: async (value, _query, { params, method }) =>
      params.user && method !== 'find' ? params.user[idField] : value,
  },
}
