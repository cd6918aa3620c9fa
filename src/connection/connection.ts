import { NotAuthenticated } from '@feathersjs/errors'
import { noop, statusOf, warn } from '../support/diagnostics.js'
import { createSignal } from '../support/signal.js'
import { wait } from '../support/timer.js'
import type { AnyData } from '../support/types.js'
import { cached } from '../support/values.js'
import { hasMissedPings, listen, reopen, type FeathersClient } from './feathers.js'
import { startLogout, type Logout } from './logout.js'
import { mayPass, withRetries } from './retries.js'
import { onTabNews, tellOtherTabs } from './tabs.js'
import { hasExpired, ownerOf, storedToken } from './token.js'

/** How far this device's clock may lag behind the server's. */
const CLOCK_MARGIN_MS = 600_000
/** A socket that is closed again this soon has been turned away. */
const REOPEN_PAUSE_MS = 2000
/** The pause between two rounds of trying to sign in again. */
const SIGN_IN_PAUSE_MS = 4000

/** How the latest user left. */
interface Departure {
  owner?: string
  /** The logout was in another tab, which has cleared storage itself. */
  isFromOtherTab: boolean
}

export type ConnectionChange =
  /** The socket is down. Calls in flight will never be answered. */
  | { type: 'drop' }
  /** Calls can go out. After a drop, the user is signed in again if that was possible. */
  | { type: 'ready'; hasDropped: boolean }
  /** The user has logged out, or is about to be replaced by another. */
  | { type: 'leave' }
  /** Someone is signed in. `isNew` is false where the same user has only reconnected. */
  | { type: 'login'; result: AnyData; isNew: boolean }
  /** The user could not be signed in again after a drop. */
  | { type: 'expire'; error: unknown }

/** The state of a Feathers client's socket and of who is signed in on it. */
function createConnection(client: FeathersClient) {
  const events = createSignal<ConnectionChange>()
  const signingIn = () => client.get?.('authentication') as Promise<AnyData> | null | undefined
  let stops: (() => void)[] = []
  /** Aborted when the socket next drops. Absent until it first has. */
  let reconnection: AbortController | undefined
  let isSignedIn = false
  let signingInAtDrop: unknown
  let settledSignIn: unknown
  let token: unknown
  let reopenedAt = -Infinity
  let isHooked = false
  let isReady = true
  /** A logout that the server has not answered yet. */
  let logout: Logout | undefined
  let feathersLogout: (() => Promise<unknown>) | undefined

  function onDisconnect(reason: string) {
    reconnection?.abort()
    reconnection = new AbortController()
    isReady = false
    // Feathers signs in again by itself, and leaves that promise's rejection unhandled.
    void (signingInAtDrop = signingIn())?.catch(noop)
    events.emit({ type: 'drop' })
    if (reason === 'io server disconnect') reopenAfterExpiry()
  }

  /** Feathers closes a socket whose token has expired, and socket.io never reopens one that was closed on purpose. */
  function reopenAfterExpiry() {
    if (
      !(isSignedIn || logout) ||
      !hasExpired(token, CLOCK_MARGIN_MS) ||
      Date.now() - reopenedAt < REOPEN_PAUSE_MS
    )
      return
    reopenedAt = Date.now()
    client.io!.connect?.()
  }

  /** `isRetry`: an earlier try on this connection has failed, or is still unanswered. */
  async function signInAgain(isRetry: boolean) {
    const { authenticated } = client.authentication!
    const attempt = signingIn()
    // Feathers gives up after a timeout. And a first sign-in that was cut off would hold every later call.
    const isLost = attempt ? !authenticated && attempt === signingInAtDrop : isSignedIn
    await (isLost || (isRetry && isSignedIn) ? client.authentication!.reAuthenticate(true) : attempt)
  }

  /** A server that has restarted may answer long before its database does, so only a refusal ends the tries. */
  async function keepSigningIn(signal: AbortSignal) {
    let tries = 0
    while (!signal.aborted) {
      try {
        return await withRetries(() => signInAgain(tries++ > 0), signal)
      } catch (error) {
        if (signal.aborted || !isSignedIn) return
        if (!mayPass(error)) return expire(error)
        await wait(SIGN_IN_PAUSE_MS, signal)
      }
    }
  }

  function expire(error: unknown) {
    isSignedIn = false
    events.emit({ type: 'expire', error })
  }

  async function onConnect() {
    const signal = reconnection?.signal
    if (signal && client.authentication) await keepSigningIn(signal)
    if (signal?.aborted) return
    isReady = true
    events.emit({ type: 'ready', hasDropped: !!signal })
  }

  function onLogin(result: AnyData) {
    // A sign-in that was on its way at the logout. Feathers stores its token as soon as this event is over.
    if (logout) return queueMicrotask(() => void client.authentication!.removeAccessToken())
    const owner = ownerOf(result)
    if (connection.owner !== undefined && connection.owner !== owner) leave()
    const isNew = !isSignedIn
    isSignedIn = true
    connection.owner = owner
    adopt(result)
    events.emit({ type: 'login', result, isNew })
  }

  function leave(isFromOtherTab = false) {
    isSignedIn = false
    token = undefined
    connection.departure = { owner: connection.owner, isFromOtherTab }
    connection.owner = undefined
    events.emit({ type: 'leave' })
  }

  function removeTokenAndLeave() {
    const { owner } = connection
    const removal = client.authentication?.removeAccessToken()
    void Promise.resolve(removal).then(() => tellOtherTabs({ owner }), noop)
    leave()
  }

  /** Forgets the user at once, and then tells the server. */
  function logOut(forget = removeTokenAndLeave): Promise<unknown> {
    if (logout) return logout.outcome
    const own = (logout = startLogout(connection, feathersLogout!, token))
    void own.finished.then(() => (logout = undefined))
    forget()
    return own.outcome
  }

  /** The other tab has told the server, and the stored token may already be the next user's. */
  function followOtherTab() {
    if (logout || connection.owner === undefined) return
    void removeTokenOf(connection.owner)
    // A sign-in waits in the socket's buffer, and would bring the token back.
    if (feathersLogout && signingIn() && (!connection.isOnline() || signingIn() !== settledSignIn))
      return void logOut(() => leave(true)).catch(noop)
    void client.authentication?.reset()
    leave(true)
    reopen(client.io)
  }

  const hasTokenOf = async (owner: string) =>
    !!client.authentication && ownerOf({ accessToken: await storedToken(client.authentication) }) === owner

  /** For a token that is this tab's own, as in `sessionStorage`. */
  async function removeTokenOf(owner: string) {
    if (await hasTokenOf(owner)) await client.authentication!.removeAccessToken()
  }

  /** Follows another tab's logout if that has taken this tab's token. */
  async function checkToken() {
    const { owner } = connection
    if (owner === undefined || !client.authentication) return
    const stored = await storedToken(client.authentication)
    const isTheirs = !!stored && (ownerOf({ accessToken: stored }) ?? owner) === owner
    if (!isTheirs && connection.owner === owner) followOtherTab()
  }

  /**
   * Feathers' `logout` does nothing until the server has answered, and offline it reaches no hook, so it is wrapped.
   * Sign-ins are too, as the logout would otherwise end the next user's stay.
   */
  function wrapAuthCalls() {
    const { authentication, authenticate, reAuthenticate } = client
    if (isHooked || !authentication || !client.logout) return
    isHooked = true
    feathersLogout = client.logout.bind(client)
    client.logout = () => (events.listeners.size ? logOut() : feathersLogout!())
    client.authenticate = (...args) => {
      const send = () => authenticate!.apply(client, args)
      return logout ? logout.finished.then(send) : send()
    }
    client.reAuthenticate = (...args) =>
      logout
        ? Promise.reject(new NotAuthenticated('The user has logged out.'))
        : reAuthenticate!.apply(client, args)

    // For `client.authentication.logout()`. Feathers takes a 401 to 407 for a logout that has worked, and emits nothing.
    function onError({ error }: { error: unknown }) {
      if (logout || connection.owner === undefined || !/^40[1-7]$/.test(`${statusOf(error)}`)) return
      removeTokenAndLeave()
      reopen(client.io)
    }
    authentication.service.hooks({ error: { remove: [onError] } })
  }

  function adopt(result: AnyData, attempt = signingIn()) {
    if (!isSignedIn) return
    connection.owner ??= ownerOf(result)
    settledSignIn = attempt
    token = result.accessToken
  }

  function attach() {
    wrapAuthCalls()
    isReady = client.io?.connected !== false
    connection.owner = undefined
    reconnection = undefined
    isSignedIn = !!client.authentication?.authenticated
    const attempt = signingIn()
    if (isSignedIn) attempt?.then((result) => adopt(result, attempt), noop)
    stops = [
      listen(client.io, 'disconnect', onDisconnect),
      listen(client.io, 'connect', onConnect),
      listen(client, 'login', onLogin),
      listen(client, 'logout', () => logout ?? removeTokenAndLeave()),
      client.authentication
        ? onTabNews(({ owner }) => owner === connection.owner && void checkToken())
        : noop,
    ]
  }

  const connection = {
    client,
    /** Whether the socket is up, and its user signed in again if that was possible. */
    isOnline: (): boolean => isReady && !hasMissedPings(client.io),
    /** Whose data the stores hold. It outlasts an expired token, as the same user usually comes back. */
    owner: undefined as string | undefined,
    departure: undefined as Departure | undefined,
    /** Whether a call made now goes out as nobody. */
    isAnonymous: (): boolean => !!client.authentication && (!!logout || !signingIn()),
    /** Whether the params of a call are those of the user who has left. */
    isFormer(params?: AnyData): boolean {
      const formerOwner = connection.departure?.owner
      return formerOwner !== undefined && formerOwner !== connection.owner && formerOwner === ownerOf(params)
    },
    /** A logout under way. Until it ends, the server would take a call for the user's. */
    logout: (): Promise<void> | undefined => logout?.finished,
    /** A sign-in under way that may replace the user. Feathers would hold a call and then send it as the next one. */
    handover(): Promise<unknown> | undefined {
      const attempt = signingIn()
      if (!attempt || attempt === settledSignIn || connection.owner === undefined) return
      return attempt.catch(noop).then(() => (settledSignIn = attempt))
    },
    followOtherTab,
    checkToken,
    /** Listens, and returns the function that stops. The client has listeners only while the connection has. */
    on(listener: (event: ConnectionChange) => void): () => void {
      if (!events.listeners.size) attach()
      const stop = events.on(listener)
      return () => {
        stop()
        if (events.listeners.size) return
        reconnection?.abort()
        for (const stopListening of stops.splice(0)) stopListening()
      }
    },
  }
  if (process.env.NODE_ENV !== 'production' && client.io?._opts?.retries) {
    warn(
      "socket.io's retries option sends a write again, so it may happen twice. Remove it: reads are retried anyway.",
    )
  }
  return connection
}

export type Connection = ReturnType<typeof createConnection>

/** One connection serves all of a client's stores, so the client's listeners do not grow with them. */
const connections = new WeakMap<FeathersClient, Connection>()

export const connectionOf = (client: FeathersClient): Connection =>
  cached(connections, client, () => createConnection(client))
