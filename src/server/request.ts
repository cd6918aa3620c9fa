/** Reads what a client has put in a write's query. */
import type { HookContext } from '@feathersjs/feathers'
import { MAX_FINGERPRINTS, PROTOCOL_VERSION, WRITE_PARAM } from '../protocol/messages.js'
import { refuse } from './refusals.js'
import { digest } from './values.js'

export interface WriteRequest {
  key: string
  /** When the write was first sent, by the server's clock. */
  time: number
  fingerprints: string[]
}

const FORMAT = new RegExp(
  `^${PROTOCOL_VERSION}\\.(([0-9a-z]{1,10})\\.[\\w-]{16,64})((?:\\.[0-9a-z]{1,11}){0,${MAX_FINGERPRINTS}})$`,
)

export const isRead = ({ method }: HookContext) => method === 'find' || method === 'get'
export const hasId = ({ id }: HookContext) => id !== undefined && id !== null

/** Takes the parameter out of the query, so that no validator or adapter sees it. */
export function takeRequest(context: HookContext): WriteRequest | undefined {
  if (context.params.query?.[WRITE_PARAM] === undefined) return undefined
  const { [WRITE_PARAM]: text, ...query } = context.params.query
  context.params = { ...context.params, query }

  const match = typeof text === 'string' ? FORMAT.exec(text) : null
  if (!match || isRead(context)) throw refuse('malformed')
  const fingerprints = match[3].split('.').slice(1)
  if (fingerprints.length > 0 && !hasId(context)) throw refuse('malformed')
  return { key: match[1], time: parseInt(match[2], 36), fingerprints }
}

const asQueryText = (_key: string, value: unknown) =>
  value === null || typeof value === 'number' || typeof value === 'boolean' ? String(value ?? '') : value

/** Tells one write from another. REST turns an id and a query into text, so a socket's count as text too. */
export function digestOfWrite({ path, method, id, data, params }: HookContext): string {
  const target: unknown = JSON.parse(JSON.stringify([id, params.route ?? {}, params.query], asQueryText))
  return digest(path, method, target, data)
}
