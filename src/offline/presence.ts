/** Whose writes the outbox handles, and whether they can leave: the network, the socket and the sign-in. */
import { isOutcomeUnknown } from '../connection/call-rules.js'
import type { Connection } from '../connection/connection.js'
import { claimsOf, hasExpired, storedToken } from '../connection/token.js'
import { andThen } from '../persistence/storage.js'
import { noop } from '../support/diagnostics.js'
import { wait } from '../support/timer.js'

const PROBE_PAUSES_MS = [250, 500, 1000, 2000, 4000]

/** `onChange` is told whenever `canSend` may have changed. */
export function createPresence(connection: Connection, onChange: () => void) {
  const { client } = connection
  const closing = new AbortController()
  let token: unknown
  let signIns = 0
  /** The server has turned the token down, and nobody has signed in since. */
  let isTokenRefused = false
  /** A REST client has no socket to tell whether the server is there. While in doubt, it asks. */
  let probing: AbortController | undefined

  const hasNetwork = () => (client.io ? connection.isOnline() : globalThis.navigator?.onLine !== false)
  const isSignedIn = () =>
    !client.authentication ||
    (client.authentication.authenticated && !connection.isAnonymous() && !isTokenRefused)

  function tokenOwner(): string | undefined {
    const subject = claimsOf(token)?.sub
    return subject == null ? undefined : String(subject)
  }

  const readToken = () =>
    client.authentication && andThen(storedToken(client.authentication), (stored) => (token = stored))

  /** Keeps writes back until `request` gets an answer from the server, of whatever status. */
  async function probe(request: () => Promise<unknown>) {
    if (client.io || probing) return
    for (let tries = 0; !closing.signal.aborted; tries++) {
      probing = new AbortController()
      if (hasNetwork() && (await request().then(() => true, isAnswer))) break
      await wait(PROBE_PAUSES_MS[tries] ?? PROBE_PAUSES_MS.at(-1)!, probing.signal)
    }
    probing = undefined
    onChange()
  }

  function onNetwork() {
    probing?.abort()
    onChange()
  }

  const page: Partial<EventTarget> = globalThis.window ?? {}
  page.addEventListener?.('online', onNetwork)
  page.addEventListener?.('offline', onNetwork)
  const stopListening = connection.on((change) => {
    if (change.type === 'login') {
      token = change.result.accessToken
      signIns++
    }
    if (change.type === 'login' || change.type === 'leave') isTokenRefused = false
    onChange()
  })
  void Promise.resolve(readToken()).catch(noop)

  return {
    probe,
    isSignedIn,
    /** How many there have been on this page. */
    signIns: (): number => signIns,
    hasTokenExpired: (): boolean => hasExpired(token),
    canSend: (): boolean => hasNetwork() && !probing && (connection.owner === undefined || isSignedIn()),

    /** Whose token this device holds. After an offline reload, that is all that tells who the user is. */
    async identify(): Promise<string | undefined> {
      await Promise.resolve(readToken()).catch(noop)
      return connection.owner ?? tokenOwner()
    },

    /** The user of a write that is made now. With a token that nobody is signing in with, it goes out as nobody. */
    author(): string | undefined {
      const goesAsNobody = hasNetwork() && connection.isAnonymous()
      return connection.owner ?? (goesAsNobody ? undefined : tokenOwner())
    },

    /** Gives the user who has left, and forgets their token. */
    takeDeparture(): string | undefined {
      const owner = connection.departure?.owner ?? tokenOwner()
      token = undefined
      return owner
    },

    noteTokenRefused(): void {
      isTokenRefused = true
    },

    close(): void {
      closing.abort()
      probing?.abort()
      stopListening()
      page.removeEventListener?.('online', onNetwork)
      page.removeEventListener?.('offline', onNetwork)
    },
  }
}

const isAnswer = (error: unknown) => !isOutcomeUnknown(error)

export type Presence = ReturnType<typeof createPresence>
