/**
 * Whether calls can go out: follows the socket through a drop, the reconnect and the new sign-in.
 * What a drop does to a save is told in sync/writes/write.ts.
 */
import { noop } from '../support/diagnostics.js'
import { wait } from '../support/timer.js'
import { mayPass } from './call-rules.js'
import type { Announce } from './changes.js'
import { hasMissedPings, latestSignIn } from './feathers-internals.js'
import type { FeathersClient } from './feathers-types.js'
import { withRetries } from './retries.js'
import { hasExpired } from './token.js'
import type { User } from './user.js'

/** How far this device's clock may lag behind the server's. */
const CLOCK_MARGIN_MS = 600_000
/** A socket that is closed again this soon has been turned away. */
const REOPEN_PAUSE_MS = 2000
/** The pause between two rounds of trying to sign in again. */
const SIGN_IN_PAUSE_MS = 4000

/** `signing-in`: the socket is back, but the server does not know its user yet. A REST client is always `ready`. */
type SocketState = 'down' | 'signing-in' | 'ready'

/** The socket's latest drop. */
interface Drop {
  /** Aborted by the next drop, which ends the tries to sign in again after this one. */
  recovery: AbortController
  /** Feathers' latest sign-in at that moment. */
  signIn: unknown
}

export function followSocket(
  client: FeathersClient,
  user: User,
  announce: Announce,
  isLoggingOut: () => boolean,
) {
  let state: SocketState = 'ready'
  let drop: Drop | undefined
  let reopenedAt = -Infinity

  function onDisconnect(reason: string): void {
    drop?.recovery.abort()
    const signIn = latestSignIn(client)
    drop = { recovery: new AbortController(), signIn }
    state = 'down'
    // Feathers signs in again by itself, and leaves that promise's rejection unhandled.
    signIn?.catch(noop)
    announce({ type: 'drop' })
    if (reason === 'io server disconnect') reopenAfterExpiry()
  }

  /** Feathers closes a socket whose token has expired, and socket.io never reopens one that was closed on purpose. */
  function reopenAfterExpiry() {
    const hasUser = user.isSignedIn() || isLoggingOut()
    const wasTurnedAway = Date.now() - reopenedAt < REOPEN_PAUSE_MS
    if (!hasUser || wasTurnedAway || !hasExpired(user.token, CLOCK_MARGIN_MS)) return
    reopenedAt = Date.now()
    client.io!.connect?.()
  }

  async function onConnect(): Promise<void> {
    const signal = drop?.recovery.signal
    if (signal && client.authentication) {
      state = 'signing-in'
      await keepSigningIn(signal)
    }
    if (signal?.aborted) return
    state = 'ready'
    announce({ type: 'ready', hasDropped: !!signal })
  }

  /** A server that has restarted may answer long before its database does, so only a refusal ends the tries. */
  async function keepSigningIn(signal: AbortSignal) {
    let tries = 0
    while (!signal.aborted) {
      try {
        return await withRetries(() => signInAgain(tries++ > 0), signal)
      } catch (error) {
        if (signal.aborted || !user.isSignedIn()) return
        if (!mayPass(error)) return user.expire(error)
        await wait(SIGN_IN_PAUSE_MS, signal)
      }
    }
  }

  /** `isRetry`: an earlier try on this connection has failed, or is still unanswered. */
  async function signInAgain(isRetry: boolean) {
    const authentication = client.authentication!
    const attempt = latestSignIn(client)
    // Feathers gives up after a timeout. And a first sign-in that was cut off would hold every later call.
    const isLost = attempt ? !authentication.authenticated && attempt === drop?.signIn : user.isSignedIn()
    const needsOwnTry = isLost || (isRetry && user.isSignedIn())
    await (needsOwnTry ? authentication.reAuthenticate(true) : attempt)
  }

  return {
    onConnect,
    onDisconnect,
    /** Whether the socket is up, and its user signed in again if that was possible. */
    isOnline: (): boolean => state === 'ready' && !hasMissedPings(client.io),
    readFromClient(): void {
      state = client.io?.connected === false ? 'down' : 'ready'
      drop = undefined
    },
    stopSigningIn: (): void => drop?.recovery.abort(),
  }
}
