import { NotAuthenticated } from '@feathersjs/errors'
import { computed, ref, shallowRef, type ComputedRef, type Ref } from 'vue'
import type { RequestError } from '../src/live/requests.js'
import { bind, CLIENT, ENGINE, type Api } from '../src/live/source.js'
import type { ServiceInstance } from '../src/models/instance-types.js'
import { fail, noop } from '../src/support/diagnostics.js'
import { onDispose, unlessEvent } from '../src/support/reactivity.js'
import type { AnyData, Id } from '../src/support/types.js'
import { isObject } from '../src/support/values.js'
import type { FeathersClient } from '../src/sync/feathers.js'
import { linkOf } from '../src/sync/link.js'
import { claimsOf } from '../src/sync/token.js'

/** What the server answers to signing in or out. */
export interface AuthResult {
  /** The JWT. */
  accessToken: string
  [key: string]: unknown
}

/** The options of `useAuth`. A success handler may return another result, and an error handler's result is the call's. */
export interface UseAuthOptions {
  /** The `api`, or a Feathers client, with the authentication client configured. */
  api: object
  /** The path of the service whose store holds the user. */
  servicePath?: string
  /** The store or Model that holds the user, in place of `servicePath`. */
  userStore?: object
  /** The key of the user in the server's answer. Default `user`. */
  entityKey?: string
  /** Send a stored token even if it has expired. */
  skipTokenCheck?: boolean
  /** Called after `authenticate`. */
  onSuccess?(result: AuthResult): unknown
  /** Called when `authenticate` fails. Without it, the call rejects. */
  onError?(error: RequestError): unknown
  /** Called after `reAuthenticate`. */
  onInitSuccess?(result: AuthResult): unknown
  /** Called when `reAuthenticate` fails, which never rejects by itself. */
  onInitError?(error: RequestError): unknown
  /** Called after `logout`. */
  onLogoutSuccess?(result: AuthResult | null): unknown
  /** Called when `logout` fails. Without it, the call rejects. */
  onLogoutError?(error: RequestError): unknown
}

/** Who is signed in. Return it from a Pinia setup store. */
export interface UseAuthReturn<Credentials = AnyData, User = ServiceInstance> {
  /** The live stored record of the user, or `null`. */
  user: ComputedRef<User | null>
  /** The id of the user, or `null`. */
  userId: Ref<Id | null>
  /** Whether someone is signed in. */
  isAuthenticated: Ref<boolean>
  /** Whether signing in is under way. */
  isPending: ComputedRef<boolean>
  /** Whether logging out is under way. */
  isLogoutPending: ComputedRef<boolean>
  /** Whether `reAuthenticate` has finished once, however it went. */
  isInitDone: Ref<boolean>
  /** Why the latest attempt failed, or `null`. Having no token is no error. */
  error: ComputedRef<RequestError | null>
  /** Sets `error` back to `null`. */
  clearError(): void
  /** A place for a route guard to keep where the user was going. */
  loginRedirect: Ref<string | object | null>
  /** Signs in. */
  authenticate(credentials?: Credentials): Promise<AuthResult | undefined>
  /** Signs in with the stored token, if there is one. */
  reAuthenticate(): Promise<AuthResult | undefined>
  /** Logs out. The stores are cleared even if the request fails. */
  logout(): Promise<AuthResult | null | undefined>
  /** The latest attempt to sign in, or the first to come. It never rejects, so a route guard can await it. */
  getPromise(): Promise<AuthResult | undefined>
  /** Whether a JWT has expired, by this device's clock. */
  isTokenExpired(token: string): boolean
}

interface AuthClient extends FeathersClient {
  authenticate(credentials?: unknown): Promise<AuthResult>
  reAuthenticate(): Promise<AuthResult>
  logout(): Promise<AuthResult | null>
  authentication: NonNullable<FeathersClient['authentication']> & {
    getAccessToken(): Promise<string | null>
    removeAccessToken(): Promise<unknown>
  }
}

const isTokenExpired = (token: string) => Number(claimsOf(token)?.exp) * 1000 <= Date.now()

const rethrow = (error: unknown) => Promise.reject(error)

/**
 * The state of signing in, with the user as a live record.
 *
 * @example
 * export const useAuthStore = defineStore('auth', () => useAuth({ api, servicePath: 'users' }))
 */
export function useAuth<Credentials = AnyData, User = ServiceInstance>(
  options: UseAuthOptions,
): UseAuthReturn<Credentials, User> {
  const { entityKey = 'user', servicePath, userStore } = options
  const api = options.api as Api & AuthClient
  const client = (api?.[CLIENT]?.client ?? api) as AuthClient
  if (!client?.authentication)
    fail('useAuth needs a client that can sign in. Call client.configure(authentication()) first.')
  const users =
    (userStore ?? servicePath) ? bind(userStore ?? servicePath, (path) => api.service(path)) : undefined
  const link = api[CLIENT]?.isSsr || users?.[ENGINE].options.ssr ? undefined : linkOf(client)

  const userId = ref<Id | null>(null)
  const isAuthenticated = ref(false)
  const isInitDone = ref(false)
  const error = shallowRef<RequestError | null>(null)
  /** The user, where no store holds it. */
  const entity = shallowRef<unknown>(null)
  const signIns = ref(0)
  const logouts = ref(0)
  let announce: (attempt: Promise<unknown>) => void
  let latest = new Promise<unknown>((resolve) => (announce = resolve))
  let taken: unknown

  function setUser(result?: AnyData) {
    if (result && result === taken) return
    const user = (taken = result)?.[entityKey]
    const engine = users?.[ENGINE]
    isAuthenticated.value = !!result
    entity.value = isObject(user) && engine ? engine.host.addToStore(user) : (user ?? null)
    userId.value = (
      isObject(user) ? (user[engine?.local.records.idField ?? 'id'] ?? user._id ?? null) : null
    ) as Id | null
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
      if (!(reason as AnyData)?.isTokenMissing) error.value = reason as RequestError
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
    announce((latest = outcome.catch(noop)))
    return outcome
  }

  async function useStoredToken() {
    const { authentication } = client
    const token = await authentication.getAccessToken()
    if (!token) throw Object.assign(new NotAuthenticated('No token is stored.'), { isTokenMissing: true })
    if (!options.skipTokenCheck && isTokenExpired(token)) {
      await authentication.removeAccessToken()
      throw new NotAuthenticated('The token has expired. Sign in again.')
    }
    return client.reAuthenticate()
  }

  async function logOut() {
    try {
      return await client.logout()
    } finally {
      link?.leave()
      // A server render has no link to do it.
      if (!link) users?.[ENGINE].host.clearAll()
      setUser()
    }
  }

  const stopListening = link?.on((event) => {
    if (event.type === 'login') setUser(event.result)
    if (event.type === 'leave' || event.type === 'expire') setUser()
    if (event.type === 'expire') error.value = event.error as RequestError
  })
  onDispose(stopListening ?? noop)
  if (users) onDispose(users[ENGINE].local.eviction.hold(() => [String(userId.value)]))
  if (client.authentication.authenticated) {
    void (client.get?.('authentication') as Promise<AnyData> | null)?.then(
      (result) => client.authentication.authenticated && setUser(result),
      noop,
    )
  }

  return {
    ...{ userId, isAuthenticated, isInitDone, isTokenExpired, loginRedirect: ref(null) },
    user: computed(() => (users ? users[ENGINE].local.getFromStore(userId.value) : entity.value)),
    isPending: computed(() => signIns.value > 0),
    isLogoutPending: computed(() => logouts.value > 0),
    error: computed(() => error.value),
    clearError: () => void (error.value = null),
    getPromise: () => latest,
    authenticate: (credentials: unknown) =>
      signIn(
        () => client.authenticate(unlessEvent(credentials)),
        options.onSuccess,
        options.onError ?? rethrow,
      ),
    reAuthenticate: () =>
      signIn(
        useStoredToken,
        options.onInitSuccess,
        options.onInitError ?? noop,
        () => (isInitDone.value = true),
      ),
    logout: () => attempt(logouts, logOut, options.onLogoutSuccess, options.onLogoutError ?? rethrow),
  } as never
}
