import { noop, statusOf } from '../support/diagnostics.js'
import { createSignal } from '../support/signal.js'
import type { AnyData } from '../support/types.js'
import { cached } from '../support/values.js'
import { withRetries } from './calls.js'
import { listen, type FeathersClient } from './feathers.js'
import { hasExpired, ownerOf } from './token.js'

/** How far this device's clock may lag behind the server's. */
const CLOCK_MARGIN_MS = 600_000
/** A socket that is closed again this soon has been turned away. */
const REOPEN_PAUSE_MS = 2000

export type LinkEvent =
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
function createLink(client: FeathersClient) {
  const events = createSignal<LinkEvent>()
  const signingIn = () => client.get?.('authentication') as Promise<AnyData> | null | undefined
  let stops: (() => void)[] = []
  /** Aborted when the socket next drops. Absent until it first has. */
  let reconnection: AbortController | undefined
  let isSignedIn = false
  let signingInAtDrop: unknown
  let settledSignIn: unknown
  let token: unknown
  let formerOwner: string | undefined
  let reopenedAt = -Infinity
  let isHooked = false

  function onDisconnect(reason: string) {
    reconnection?.abort()
    reconnection = new AbortController()
    link.isReady = false
    // Feathers signs in again by itself, and leaves that promise's rejection unhandled.
    void (signingInAtDrop = signingIn())?.catch(noop)
    events.emit({ type: 'drop' })
    if (reason === 'io server disconnect') reopenAfterExpiry()
  }

  /** Feathers closes a socket whose token has expired, and socket.io never reopens one that was closed on purpose. */
  function reopenAfterExpiry() {
    if (!isSignedIn || !hasExpired(token, CLOCK_MARGIN_MS) || Date.now() - reopenedAt < REOPEN_PAUSE_MS)
      return
    reopenedAt = Date.now()
    client.io!.connect?.()
  }

  async function signInAgain() {
    const { authenticated } = client.authentication!
    const attempt = signingIn()
    // Feathers gives up after a timeout. And a first sign-in that was cut off would hold every later call.
    const isLost = attempt ? !authenticated && attempt === signingInAtDrop : isSignedIn
    await (isLost ? client.authentication!.reAuthenticate(true) : attempt)
  }

  async function onConnect() {
    const signal = reconnection?.signal
    if (signal && client.authentication) {
      await withRetries(signInAgain, signal).catch((error) => {
        if (signal.aborted || !isSignedIn) return
        isSignedIn = false
        events.emit({ type: 'expire', error })
      })
    }
    if (signal?.aborted) return
    link.isReady = true
    events.emit({ type: 'ready', hasDropped: !!signal })
  }

  function onLogin(result: AnyData) {
    const owner = ownerOf(result)
    if (link.owner !== undefined && link.owner !== owner) leave()
    const isNew = !isSignedIn
    isSignedIn = true
    link.owner = owner
    adopt(result)
    events.emit({ type: 'login', result, isNew })
  }

  function leave() {
    isSignedIn = false
    formerOwner = link.owner
    link.owner = undefined
    events.emit({ type: 'leave' })
  }

  /** Feathers emits no `logout` if that request fails, and may keep the token. */
  function forceLeave() {
    const wasSignedIn = isSignedIn
    if (!wasSignedIn && link.owner === undefined) return
    void client.authentication?.removeAccessToken()
    leave()
    // The server forgets whose socket it is only when it closes.
    if (wasSignedIn && client.io?.connected) {
      client.io.disconnect?.()
      client.io.connect?.()
    }
  }

  /** Feathers takes a 401 to 407 for a logout that has worked, and yet emits nothing. */
  function watchForRefusedLogout() {
    if (isHooked || !client.authentication) return
    isHooked = true
    const onError = ({ error }: { error: unknown }) =>
      void (/^40[1-7]$/.test(`${statusOf(error)}`) && forceLeave())
    client.authentication.service.hooks({ error: { remove: [onError] } })
  }

  function adopt(result: AnyData, attempt = signingIn()) {
    if (!isSignedIn) return
    link.owner ??= ownerOf(result)
    settledSignIn = attempt
    token = result.accessToken
  }

  function attach() {
    watchForRefusedLogout()
    link.isReady = client.io?.connected !== false
    link.owner = undefined
    reconnection = undefined
    isSignedIn = !!client.authentication?.authenticated
    const attempt = signingIn()
    if (isSignedIn) attempt?.then((result) => adopt(result, attempt), noop)
    stops = [
      listen(client.io, 'disconnect', onDisconnect),
      listen(client.io, 'connect', onConnect),
      listen(client, 'login', onLogin),
      listen(client, 'logout', leave),
    ]
  }

  const link = {
    client,
    isReady: true,
    /** Whose data the stores hold. It outlasts an expired token, as the same user usually comes back. */
    owner: undefined as string | undefined,
    /** Whether a call made now goes out as nobody. */
    isAnonymous: (): boolean => !!client.authentication && !signingIn(),
    /** Whether the params of a call are those of the user who has left. */
    isFormer: (params?: AnyData): boolean =>
      formerOwner !== undefined && formerOwner !== link.owner && formerOwner === ownerOf(params),
    /** A sign-in under way that may replace the user. Feathers would hold a call and then send it as the next one. */
    handover(): Promise<unknown> | undefined {
      const attempt = signingIn()
      if (!attempt || attempt === settledSignIn || link.owner === undefined) return
      return attempt.catch(noop).then(() => (settledSignIn = attempt))
    },
    /** Ends the user's stay, if a logout has not. */
    leave: forceLeave,
    /** Listens, and returns the function that stops. The client has listeners only while the link has. */
    on(listener: (event: LinkEvent) => void): () => void {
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
  return link
}

export type Link = ReturnType<typeof createLink>

/** One link serves all of a client's stores, so the client's listeners do not grow with them. */
const links = new WeakMap<FeathersClient, Link>()

export const linkOf = (client: FeathersClient): Link => cached(links, client, () => createLink(client))
