/** The plugin's only way to read a record: the caller's own `get`, through every hook, as it would be sent. */
import { MethodNotAllowed } from '@feathersjs/errors'
import type { HookContext, Query } from '@feathersjs/feathers'
import { isRejection } from './refusals.js'
import { answerOf, asJson } from './values.js'

/** Node cannot import `getServiceOptions` or `createContext` by name from Feathers' CommonJS build. */
const SERVICE_OPTIONS = Symbol.for('@feathersjs/service')

async function get({ service, params }: HookContext, id: unknown, query: Query): Promise<unknown> {
  if (!service[SERVICE_OPTIONS]?.methods?.includes('get')) throw new MethodNotAllowed()
  // Given a context, a method answers with that context, which has the `dispatch`.
  return asJson(answerOf(await service.get(id, { ...params, query }, service.get.createContext())))
}

/**
 * The write's query may hold what a `get` needs, such as a tenant, or what spoils it, such as a filter that
 * the write has made false. So the `get` is tried with it, and then without.
 */
export async function ownGet(context: HookContext, id: unknown, $select?: unknown): Promise<unknown> {
  const { $select: _select, ...query } = context.params.query ?? {}
  const selection = $select === undefined ? {} : { $select }
  try {
    // Hooks may change a query in place, and the write has yet to use it.
    return await get(context, id, asJson({ ...query, ...selection }) as Query)
  } catch (error) {
    if (!isRejection(error) || Object.keys(query).length === 0) throw error
    return get(context, id, selection)
  }
}
