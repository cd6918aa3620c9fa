/**
 * A Feathers client's connection, as the stores see it. It joins three parts: the socket (socket.ts), who is
 * signed in (user.ts) and logging out (logout.ts).
 */
import { noop, warn } from '../support/diagnostics.js'
import { cached } from '../support/objects.js'
import { createSignal } from '../support/signal.js'
import type { AnyData } from '../support/types.js'
import type { ConnectionChange } from './changes.js'
import { listen } from './feathers.js'
import { latestSignIn, resendsCalls } from './feathers-internals.js'
import type { FeathersClient } from './feathers-types.js'
import { createLogouts } from './logout.js'
import { followSocket } from './socket.js'
import { onTabNews, type TabNews } from './tabs.js'
import { createUser } from './user.js'

export type { ConnectionChange }

function createConnection(client: FeathersClient) {
  const changes = createSignal<ConnectionChange>()
  const isInUse = () => changes.listeners.size > 0
  const isLoggingOut = (): boolean => !!logouts.pending()
  const user = createUser(client, changes.emit)
  const socket = followSocket(client, user, changes.emit, isLoggingOut)
  const logouts = createLogouts({ client, isOnline: socket.isOnline, on }, user, isInUse)
  let stops: (() => void)[] = []

  function onLogin(result: AnyData) {
    // A sign-in that was on its way at the logout. Feathers stores its token as soon as this event is over.
    if (isLoggingOut()) queueMicrotask(() => void client.authentication!.removeAccessToken())
    else user.signIn(result)
  }

  function onLogout() {
    if (!isLoggingOut()) logouts.removeTokenAndLeave()
  }

  function onOtherTab({ owner }: TabNews) {
    if (owner === user.owner) void logouts.checkToken()
  }

  function attach() {
    logouts.wrapAuthCalls()
    socket.readFromClient()
    user.readFromClient()
    stops = [
      listen(client.io, 'disconnect', socket.onDisconnect),
      listen(client.io, 'connect', socket.onConnect),
      listen(client, 'login', onLogin),
      listen(client, 'logout', onLogout),
      client.authentication ? onTabNews(onOtherTab) : noop,
    ]
  }

  function detach() {
    socket.stopSigningIn()
    for (const stop of stops.splice(0)) stop()
  }

  /** Listens, and returns the function that stops. The client has listeners only while the connection has. */
  function on(listener: (change: ConnectionChange) => void): () => void {
    if (!isInUse()) attach()
    const stop = changes.on(listener)
    return () => {
      stop()
      if (!isInUse()) detach()
    }
  }

  if (process.env.NODE_ENV !== 'production' && resendsCalls(client.io)) {
    warn(
      "socket.io's retries option sends a write again, so it may happen twice. Remove it: reads are retried anyway.",
    )
  }

  return {
    client,
    on,
    isOnline: socket.isOnline,
    /** Whose data the stores hold. It outlasts an expired token. Restored data may name it before anyone signs in. */
    get owner() {
      return user.owner
    },
    set owner(owner: string | undefined) {
      user.owner = owner
    },
    get departure() {
      return user.departure
    },
    /** Whether a call made now goes out as nobody. */
    isAnonymous: (): boolean => !!client.authentication && (isLoggingOut() || !latestSignIn(client)),
    isFormer: user.isFormer,
    handover: user.handover,
    logout: logouts.pending,
    followOtherTab: logouts.followOtherTab,
    checkToken: logouts.checkToken,
  }
}

export type Connection = ReturnType<typeof createConnection>

/** One connection serves all of a client's stores, so the client's listeners do not grow with them. */
const connections = new WeakMap<FeathersClient, Connection>()

export const connectionOf = (client: FeathersClient): Connection =>
  cached(connections, client, () => createConnection(client))
