/** Who is calling. The plugin runs ahead of a service's `authenticate` hook, so it has to find out itself. */
import type { HookContext, Params } from '@feathersjs/feathers'
import type { SafeWritesOptions } from './options.js'
import { ANONYMOUS } from './stores/store.js'
import { digest, isRow, type Row } from './values.js'

interface Claims {
  sub?: string
  /** In seconds. */
  exp?: number
}

/** The part of Feathers' `AuthenticationService` that is used here. */
interface Authentication {
  configuration: { entity?: string | null; entityId?: string; service?: string }
  strategyNames: string[]
  verifyAccessToken(token: string): Promise<Claims>
  authenticate(credentials: Row, params: Params, ...strategies: string[]): Promise<Row>
}

const MAX_VERIFIED_TOKENS = 1000
const verifiedTokens = new WeakMap<Authentication, Map<string, Claims>>()

/** To check a signature takes as long as a query, so a token is checked once while it lasts. */
async function subjectOf(token: string, authentication: Authentication): Promise<string | undefined> {
  const verified = verifiedTokens.get(authentication) ?? new Map<string, Claims>()
  verifiedTokens.set(authentication, verified)
  const known = verified.get(token)
  if (known && Date.now() / 1000 < (known.exp ?? Infinity)) return known.sub

  const claims = await authentication.verifyAccessToken(token).catch(() => undefined)
  if (verified.size >= MAX_VERIFIED_TOKENS) verified.clear()
  if (claims) verified.set(token, claims)
  return claims?.sub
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
    const subject = await subjectOf(credentials.accessToken, authentication)
    if (subject) return subject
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
