/** This device's half of a logout, whether it began in this tab or another: the user is forgotten at once. */
import { NotAuthenticated } from '@feathersjs/errors'
import { noop, statusOf } from '../support/diagnostics.js'
import { reopen } from './feathers.js'
import { latestSignIn } from './feathers-internals.js'
import { startLogout, type Logout, type LogoutConnection } from './logout-request.js'
import { tellOtherTabs } from './tabs.js'
import { ownerOf, storedToken } from './token.js'
import type { User } from './user.js'

/** `isInUse`: whether anything listens to the connection. If nothing does, Feathers logs out in its own way. */
export function createLogouts(connection: LogoutConnection, user: User, isInUse: () => boolean) {
  const { client } = connection
  /** A logout that the server has not answered yet. */
  let logout: Logout | undefined
  /** Feathers' own `logout`, once it has been wrapped. */
  let feathersLogout: (() => Promise<unknown>) | undefined

  function removeTokenAndLeave() {
    const { owner } = user
    const removal = client.authentication?.removeAccessToken()
    void Promise.resolve(removal).then(() => tellOtherTabs({ owner }), noop)
    user.leave()
  }

  /** Forgets the user at once, and then tells the server. */
  function logOut(forget = removeTokenAndLeave): Promise<unknown> {
    if (logout) return logout.outcome
    const own = startLogout(connection, feathersLogout!, user.token)
    logout = own
    void own.finished.then(() => (logout = undefined))
    forget()
    return own.outcome
  }

  /** Logs out because another tab has. That tab has told the server, and the stored token may already be the next user's. */
  function followOtherTab() {
    if (logout || user.owner === undefined) return
    void removeTokenOf(user.owner)
    const attempt = latestSignIn(client)
    // A sign-in that is under way, or waits in the socket's buffer, would bring the token back.
    if (feathersLogout && attempt && (!connection.isOnline() || !user.isSettled(attempt))) {
      logOut(() => user.leave(true)).catch(noop)
      return
    }
    void client.authentication?.reset()
    user.leave(true)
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
    const { owner } = user
    if (owner === undefined || !client.authentication) return
    const stored = await storedToken(client.authentication)
    const isTheirs = !!stored && (ownerOf({ accessToken: stored }) ?? owner) === owner
    if (!isTheirs && user.owner === owner) followOtherTab()
  }

  /**
   * Feathers' `logout` does nothing until the server has answered, and offline it reaches no hook, so it is wrapped.
   * Sign-ins are too, as a logout that is still under way would otherwise sign the next user out.
   */
  function wrapAuthCalls() {
    const { authentication, authenticate, reAuthenticate } = client
    if (feathersLogout || !authentication || !client.logout) return
    feathersLogout = client.logout.bind(client)
    client.logout = () => (isInUse() ? logOut() : feathersLogout!())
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
      const status = statusOf(error) ?? 0
      if (logout || user.owner === undefined || status < 401 || status > 407) return
      removeTokenAndLeave()
      reopen(client.io)
    }
    authentication.service.hooks({ error: { remove: [onError] } })
  }

  return {
    /** A logout under way. Until it ends, the server would take a call for the user's. */
    pending: (): Promise<void> | undefined => logout?.finished,
    removeTokenAndLeave,
    followOtherTab,
    checkToken,
    wrapAuthCalls,
  }
}
