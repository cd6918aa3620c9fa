/** Reads access tokens: whose they are, and whether they still hold. */
import { contain } from '../support/diagnostics.js'
import type { AnyData } from '../support/types.js'
import { tokenStorageOf } from './feathers-internals.js'
import type { AuthenticationClient } from './feathers-types.js'

/** What a JWT claims, unverified, or `undefined` for anything that is no JWT. */
export function claimsOf(token: unknown): AnyData | undefined {
  try {
    return JSON.parse(atob((token as string).split('.')[1].replace(/-/g, '+').replace(/_/g, '/')))
  } catch {
    return undefined
  }
}

/** Whether a JWT's time is up, or will be within `margin` milliseconds. */
export const hasExpired = (token: unknown, margin = 0): boolean =>
  Number(claimsOf(token)?.exp) * 1000 <= Date.now() + margin

/** The token in storage, or a promise of it. `getAccessToken` is never synchronous, and uses up a token in the URL. */
export const storedToken = (authentication: AuthenticationClient): unknown =>
  contain(() => tokenStorageOf(authentication).getItem(authentication.options.storageKey))

/** Who has signed in, from the result of an authentication. */
export function ownerOf(result: AnyData | undefined): string | undefined {
  const user = result?.user as AnyData | undefined
  const id = claimsOf(result?.accessToken)?.sub ?? user?.id ?? user?._id
  return id == null ? undefined : String(id)
}
