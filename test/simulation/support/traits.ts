import type { HookContext } from '@feathersjs/feathers'
import type { Row } from './network.js'

/** What real servers do, and a client has to find out by itself. */
export const TRAITS = [
  /** The database keeps booleans as 0 and 1. */
  'numeric booleans',
  /** A hook hides the rows of one rank from finds and gets. */
  'hidden filter',
  /** A resolver adds `owner` to the rows of odd rank, and leaves it out of the others. */
  'populated field',
  /** Every write sends a `secret`, which the server keeps and never shows. */
  'secret field',
] as const

export type Trait = (typeof TRAITS)[number]

export const SECRET = 's3cret'
const HIDDEN_RANK = 4

/** How a server with these traits stores, filters and shows its rows. */
export function createTraits(traits: readonly Trait[] = []) {
  const has = (trait: Trait) => traits.includes(trait)

  /** Data or a query, as the database takes it. */
  const toStored = (fields: any) =>
    has('numeric booleans') && fields?.done !== undefined ? { ...fields, done: +fields.done } : fields

  const toReadQuery = (query: object = {}) =>
    toStored(has('hidden filter') ? { ...query, $and: [{ rank: { $ne: HIDDEN_RANK } }] } : query)

  function show({ secret, ...row }: Row): Row {
    return has('populated field') && row.rank % 2 ? { ...row, owner: { name: `owner${row.rank}` } } : row
  }

  return {
    toStored,
    toReadQuery,
    show,
    isHidden: (row?: Row) => has('hidden filter') && row?.rank === HIDDEN_RANK,
    /** What each write sends besides its change. */
    extras: has('secret field') ? { secret: SECRET } : {},

    before(context: HookContext) {
      const { method, params } = context
      if (context.data) context.data = toStored(context.data)
      if (method === 'find' || method === 'get')
        context.params = { ...params, query: toReadQuery(params.query) }
    },

    after(context: HookContext) {
      const { method, result } = context
      if (method === 'find') context.result = { ...result, data: result.data.map(show) }
      else context.result = Array.isArray(result) ? result.map(show) : show(result)
    },
  }
}
