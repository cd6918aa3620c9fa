import { NotAuthenticated } from '@feathersjs/errors'
import { computed, ref, shallowRef, type Ref } from 'vue'
import { despiteDrops } from '../src/connection/auth-calls.js'
import type { RequestError } from '../src/connection/call-errors.js'
import { connectionOf } from '../src/connection/connection.js'
import type { AuthenticationClient, FeathersClient } from '../src/connection/feathers-types.js'
import { hasExpired } from '../src/connection/token.js'
import { idFieldIn, keepInStore, recordIn } from '../src/engine/lookup.js'
import { bind, CLIENT, ENGINE, type Api } from '../src/engine/source.js'
import { checkAuthOptions } from '../src/mistakes/store-options.js'
import type { UserOf } from '../src/models/source-types.js'
import { fail, noop, warn } from '../src/support/diagnostics.js'
import { onDispose, unlessEvent } from '../src/support/reactivity.js'
import type { AnyData, Id } from '../src/support/types.js'
import type { AuthResult, UseAuthOptions, UseAuthReturn } from './auth-types.js'

export type { AuthResult, UseAuthOptions, UseAuthReturn }

interface AuthClient extends FeathersClient {
  authenticate(credentials?: unknown): Promise<AuthResult>
  reAuthenticate(force?: boolean): Promise<AuthResult>
  logout(): Promise<AuthResult | null>
  authentication: AuthenticationClient
}

const isTokenExpired = (token: string) => hasExpired(token)

const rethrow = (error: unknown) => Promise.reject(error)

/** Takes the token that an OAuth redirect has left in the URL. Feathers would prefer a stored one, however old. */
async function takeTokenFromUrl(authentication: AuthenticationClient): Promise<string | null> {
  const location = globalThis.window?.location
  const isThere = location?.hash?.includes(`${authentication.options.locationKey}=`)
  return isThere ? authentication.getFromLocation(location) : null
}

/** Having no token fails `reAuthenticate`, but is nothing to show as an error. */
const missingTokenErrors = new WeakSet<object>()

/**
 * The state of signing in, with the user as a live record.
 *
 * @example
 * export const useAuthStore = defineStore('auth', () => useAuth({ api, servicePath: 'users' }))
 */
export function useAuth<
  Credentials = object,
  User = never,
  Client extends object = object,
  Path extends string = string,
  Users extends object = object,
>(
  options: UseAuthOptions<Client, Path, Users>,
): UseAuthReturn<Credentials, UserOf<User, Client, Path, Users>> {
  if (process.env.NODE_ENV !== 'production') checkAuthOptions(options)
  const { entityKey = 'user', servicePath, userStore } = options
  const api = options.api as Api & AuthClient
  const client = (api?.[CLIENT]?.client ?? api) as AuthClient
  if (!client?.authentication)
    fail('useAuth needs a client that can sign in. Call client.configure(authentication()) first.')
  if (servicePath && !userStore && !api[CLIENT])
    fail(
      'useAuth can keep the user in a servicePath only with the api from createPiniaClient. Pass that, or a userStore.',
    )
  const source = userStore ?? servicePath
  const users = source ? bind(source, (path) => api.service(path)) : undefined
  const connection = api[CLIENT]?.isSsr || users?.[ENGINE].options.ssr ? undefined : connectionOf(client)
  const { timeout } = api[CLIENT] ?? users?.[ENGINE].options ?? {}

  const userId = ref<Id | null>(null)
  const isAuthenticated = ref(false)
  const isInitDone = ref(false)
  const error = shallowRef<RequestError | null>(null)
  /** The user, where no store holds it. */
  const entity = shallowRef<unknown>(null)
  const signIns = ref(0)
  const logouts = ref(0)
  /** Settles the promise that `getPromise` gives before the first attempt. */
  let announce: (attempt: unknown) => void
  let latest = new Promise<unknown>((resolve) => (announce = resolve))
  let hasBegun = false
  let taken: unknown

  function setUser(result?: AnyData) {
    // The answer to a sign-in that a logout has overtaken.
    if (result && connection?.logout()) return
    // A sign-in is reported twice: by the client's event, and by its answer.
    if (result && result === taken) return
    taken = result
    const user = result?.[entityKey] as AnyData | undefined
    const engine = users?.[ENGINE]
    const id = engine ? user?.[idFieldIn(engine, user)] : (user?.id ?? user?._id)
    if (process.env.NODE_ENV !== 'production' && result && engine && id == null) {
      warn(
        `The answer to signing in has no "${entityKey}.${idFieldIn(engine)}". Check entityKey and idField.`,
      )
    }
    entity.value = user ?? null
    userId.value = (id ?? null) as Id | null
    if (id != null) engine?.host.addToStore(user)
    isAuthenticated.value = !!result
    if (!result) return
    hasBegun = true
    announce(result)
  }

  async function attempt<Result>(
    count: Ref<number>,
    run: () => Promise<Result>,
    onSuccess: unknown,
    onError: (error: RequestError) => unknown,
  ) {
    count.value++
    error.value = null
    try {
      const result = await run()
      return (await (onSuccess as ((result: Result) => unknown) | undefined)?.(result)) ?? result
    } catch (reason) {
      if (!client.authentication.authenticated) setUser()
      if (!missingTokenErrors.has(reason as object)) error.value = reason as RequestError
      return await onError(reason as RequestError)
    } finally {
      count.value--
    }
  }

  function signIn(
    request: () => Promise<AuthResult>,
    onSuccess: unknown,
    onError: (error: RequestError) => unknown,
    onEnd = noop,
  ) {
    const run = async () => {
      const result = await request()
      setUser(result)
      return result
    }
    const outcome = attempt(signIns, run, onSuccess, onError).finally(onEnd)
    hasBegun = true
    latest = outcome.catch(noop)
    announce(latest)
    return outcome
  }

  async function useStoredToken() {
    const { authentication } = client
    const redirected = await takeTokenFromUrl(authentication)
    const token = redirected ?? (await authentication.getAccessToken())
    if (!token) {
      const missing = new NotAuthenticated('No token is stored.')
      missingTokenErrors.add(missing)
      throw missing
    }
    if (!options.skipTokenCheck && isTokenExpired(token)) {
      if (!redirected) await authentication.removeAccessToken()
      throw new NotAuthenticated('The token has expired. Sign in again.')
    }
    // The URL gives its token only once, and Feathers is about to look for it again.
    if (redirected) await authentication.setAccessToken(redirected)
    return client.reAuthenticate(!!redirected)
  }

  const reAuthenticate = () =>
    signIn(
      () => despiteDrops(connection, useStoredToken, { canRepeat: true, timeout }),
      options.onInitSuccess,
      options.onInitError ?? noop,
      () => (isInitDone.value = true),
    )

  /** A sign-in made on the Feathers client itself comes first. */
  async function beginUnlessBegun() {
    const ownAttempt = async () => client.get?.('authentication')
    if (!hasBegun) await despiteDrops(connection, ownAttempt, { canRepeat: true, timeout }).catch(noop)
    if (!hasBegun) await reAuthenticate().catch(noop)
  }

  function getPromise() {
    if (!hasBegun) setTimeout(beginUnlessBegun)
    return latest
  }

  async function logOut() {
    try {
      return await client.logout()
    } finally {
      // A server render has no connection to do it.
      if (!connection) users?.[ENGINE].host.clearAll()
      if (!client.authentication.authenticated) setUser()
    }
  }

  const stopListening = connection?.on((event) => {
    if (event.type === 'login') setUser(event.result)
    if (event.type === 'leave' || event.type === 'expire') setUser()
    if (event.type === 'expire') error.value = event.error as RequestError
  })
  onDispose(stopListening ?? noop)
  if (users) onDispose(keepInStore(users[ENGINE], () => [String(userId.value)]))
  if (client.authentication.authenticated) {
    void (client.get?.('authentication') as Promise<AnyData> | null)?.then(
      (result) => client.authentication.authenticated && setUser(result),
      noop,
    )
  }

  return {
    userId,
    isAuthenticated,
    isInitDone,
    isTokenExpired,
    loginRedirect: ref(null),
    user: computed(() => (users ? recordIn(users[ENGINE], userId.value) : entity.value)),
    isPending: computed(() => signIns.value > 0),
    isLogoutPending: computed(() => logouts.value > 0),
    error: computed(() => error.value),
    clearError() {
      error.value = null
    },
    getPromise,
    authenticate: (credentials: unknown) =>
      signIn(
        () =>
          despiteDrops(connection, () => client.authenticate(unlessEvent(credentials)), {
            canRepeat: false,
            timeout,
          }),
        options.onSuccess,
        options.onError ?? rethrow,
      ),
    reAuthenticate,
    logout: () => attempt(logouts, logOut, options.onLogoutSuccess, options.onLogoutError ?? rethrow),
  } as never
}
