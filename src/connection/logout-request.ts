/** The server's half of a logout. This device has forgotten the user before it starts. */
import { noop } from '../support/diagnostics.js'
import { createTimer } from '../support/timer.js'
import { unanswered } from './call-errors.js'
import type { ConnectionChange } from './changes.js'
import { mute, reopen } from './feathers.js'
import type { FeathersClient } from './feathers-types.js'

/** Every call waits for the logout's answer, so it is not awaited for long. */
const PATIENCE_MS = 10_000

/** What a logout needs of its connection. */
export interface LogoutConnection {
  client: FeathersClient
  isOnline(): boolean
  on(listener: (change: ConnectionChange) => void): () => void
}

export interface Logout {
  /** What the caller gets: the server's answer, or `null` as soon as the socket is down. */
  outcome: Promise<unknown>
  /** Resolves once no call can go out as the user any more. */
  finished: Promise<void>
}

/** `request` is Feathers' own `logout`. Without a connection it goes out after the reconnect. */
export function startLogout(
  connection: LogoutConnection,
  request: () => Promise<unknown>,
  token: unknown,
): Logout {
  const { io } = connection.client
  const authentication = connection.client.authentication!
  // Until the server has heard of the logout, it goes on sending the user's events.
  const unmute = mute(io)
  let finish = noop
  const finished = new Promise<void>((resolve) => (finish = resolve))

  const outcome = new Promise((resolve, reject) => {
    /** The request on the present connection. */
    let latest: Promise<unknown> | undefined
    const patience = createTimer(() => end(false, () => reject(unanswered(PATIENCE_MS))))
    const stopListening = connection.on(({ type }) => {
      if (type === 'drop') waitForReconnect()
      if (type === 'ready') send(signInAndLogOut())
    })

    function waitForReconnect() {
      latest = undefined
      patience.stop()
      resolve(null)
    }

    /** A new connection is nobody's, and the server can revoke only a token that it is shown. */
    async function signInAndLogOut() {
      if (token && !authentication.authenticated)
        await authentication.authenticate({
          strategy: authentication.options.jwtStrategy,
          accessToken: token,
        })
      return request()
    }

    function send(own: Promise<unknown>) {
      latest = own
      patience.restart(PATIENCE_MS)
      own.then(
        // Feathers takes a 401 to 407 for a logout that has worked, and gives `null`.
        (answer) => {
          if (latest === own) end(answer !== null, () => resolve(answer))
        },
        (error) => {
          if (latest === own) end(false, () => reject(error))
        },
      )
    }

    function end(isConfirmed: boolean, settle: () => void) {
      latest = undefined
      patience.stop()
      stopListening()
      void authentication.reset()
      // Otherwise the server forgets whose socket it is only when it closes.
      if (!isConfirmed && token) reopen(io)
      unmute()
      finish()
      settle()
    }

    if (connection.isOnline()) send(request())
    else waitForReconnect()
  })
  return { outcome, finished }
}
