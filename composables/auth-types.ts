import type { ComputedRef, Ref } from 'vue'
import type { RequestError } from '../src/connection/call-errors.js'
import type { ServiceInstance } from '../src/models/instance-types.js'
import type { Id } from '../src/support/types.js'
import type { Untyped } from '../src/support/untyped-types.js'

/** What the server answers to signing in or out. */
export interface AuthResult {
  /** The JWT. */
  accessToken: string
  [key: string]: Untyped
}

/** The options of `useAuth`. A success handler may return another result, and an error handler's result is the call's. */
export interface UseAuthOptions<Client = object, Path = string, Users = object> {
  /** The `api`, or a Feathers client, with the authentication client configured. */
  api: Client
  /** The path of the service whose store holds the user. */
  servicePath?: Path
  /** The store or Model that holds the user, in place of `servicePath`. */
  userStore?: Users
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
export interface UseAuthReturn<Credentials = object, User = ServiceInstance> {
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
  /** Signs in with the token that an OAuth redirect has left in the URL, or else the stored one. */
  reAuthenticate(): Promise<AuthResult | undefined>
  /** Logs out. The token, the stores and storage are cleared at once. While the socket is down, it resolves to `null`. */
  logout(): Promise<AuthResult | null | undefined>
  /** The latest attempt to sign in. If none has begun by the next task, it starts `reAuthenticate`. It never rejects. */
  getPromise(): Promise<AuthResult | undefined>
  /** Whether a JWT has expired, by this device's clock. */
  isTokenExpired(token: string): boolean
}
