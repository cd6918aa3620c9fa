// Soft deletes: `remove` only marks a note, and a read leaves marked notes out unless it asks for them.
import { Type } from '@feathersjs/typebox'

export const fields = { text: Type.String(), deleted: Type.Optional(Type.Boolean()) }
export const operators = {}

export function addColumns(table) {
  table.string('text')
  table.boolean('deleted')
}

export const resolvers = {
  data: { deleted: async (value) => value ?? false },
  query: {
    deleted: async (value, _query, { method }) =>
      method === 'find' || method === 'get' ? (value ?? false) : value,
  },
}

export async function softDelete(context) {
  context.result = await context.service._patch(context.id, { deleted: true })
}
