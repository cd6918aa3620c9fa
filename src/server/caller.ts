/** Who is calling. The plugin runs ahead of a service's `authenticate` hook, so it has to find out itself. */
import type { HookContext, Params } from '@feathersjs/feathers'
import type { SafeWritesOptions } from './options.js'
import { ANONYMOUS } from './stores/store.js'
import { digest, isRow, type Row } from './values.js'

/** The part of Feathers' `AuthenticationService` that is used here. */
interface Authentication {
  configuration: { entity?: string | null; entityId?: string; service?: string }
  strategyNames: string[]
  verifyAccessToken(token: string): Promise<{ sub?: string }>
  authenticate(credentials: Row, params: Params, ...strategies: string[]): Promise<Row>
}

function entityIdIn(holder: Row, { app }: HookContext, authentication?: Authentication): unknown {
  const { entity, entityId, service } = authentication?.configuration ?? {}
  const user = holder[entity ?? 'user']
  if (!isRow(user)) return undefined
  return user[entityId ?? app.services[service ?? '']?.id ?? 'id'] ?? user._id
}

async function callerId(context: HookContext): Promise<unknown> {
  const app = context.app as { defaultAuthentication?(): Authentication | undefined }
  const authentication = app.defaultAuthentication?.()
  const { provider: _provider, authentication: credentials, ...params } = context.params
  if (!authentication || !isRow(credentials)) return entityIdIn(params, context, authentication)

  // The app's own token names its user with no query. The service still authenticates the call as usual.
  if (typeof credentials.accessToken === 'string') {
    const payload = await authentication.verifyAccessToken(credentials.accessToken).catch(() => undefined)
    if (payload?.sub) return payload.sub
  }
  // Bad credentials fail here. To go on as a stranger would miss the user's receipt, and write twice.
  const result = await authentication.authenticate(credentials, params, ...authentication.strategyNames)
  return entityIdIn(result, context, authentication) ?? digest(credentials)
}

/** The name under which the caller's receipts are kept. */
export async function ownerOf(
  context: HookContext,
  identify: SafeWritesOptions['identify'],
): Promise<string> {
  const id = await (identify ? identify(context.params) : callerId(context))
  return id === undefined || id === null ? ANONYMOUS : digest(String(id))
}
