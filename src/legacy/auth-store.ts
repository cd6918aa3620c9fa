/** The auth store of feathers-pinia 0.x. The stores follow the Feathers client, so a logout clears them without it. */
import { defineStore, type _GettersTree, type StateTree, type Store, type StoreDefinition } from 'pinia'
import type { UnwrapRef } from 'vue'
import { fail } from '../support/diagnostics.js'
import type { Untyped } from '../support/untyped-types.js'

/** The state of an auth store. */
export type AuthStoreState = {
  /** True until the app calls `setLoaded`. */
  isLoading: boolean
  /** Whether `authenticate` has succeeded. */
  isAuthenticated: boolean
  /** The JWT. */
  accessToken: string | null
  /** The `payload` of the server's answer. */
  payload: Untyped
  /** Why the latest attempt failed, or `null`. */
  error: Untyped
}

/** The actions of an auth store. */
export type AuthStoreActions = {
  /** Signs in, and copies the fields of the answer to the store. */
  authenticate(credentials?: object): Promise<Untyped>
  /** Called with the answer. Override it to store the user. */
  handleResponse(response: Untyped): Untyped
  /** Called when signing in fails. By default it throws the error. */
  handleError(error: Error): Untyped
  /** Sets `isLoading` to `false`. */
  setLoaded(isLoaded?: boolean): void
}

type Getters<G> = G & { feathersClient(): Untyped }
type Actions<A> = A & Omit<AuthStoreActions, keyof A>

/** The options of `defineAuthStore`. */
export interface DefineAuthStoreOptions<S extends StateTree, G, A> {
  /** The Feathers client, with the authentication client configured. */
  feathersClient: { authenticate(credentials?: Untyped): Promise<Untyped> }
  /** The id of the store. Default `auth`. */
  id?: string
  /** More state. */
  state?: () => S
  /** More getters. */
  getters?: G & ThisType<Store<string, AuthStoreState & S, Getters<G>>> & _GettersTree<AuthStoreState & S>
  /** More actions, which may replace built-in ones. */
  actions?: A & ThisType<Actions<A> & UnwrapRef<S> & Store<string, AuthStoreState & S, Getters<G>>>
}

type AuthStoreDefinition<S extends StateTree, G, A> = StoreDefinition<
  string,
  AuthStoreState & S,
  Getters<G>,
  Actions<A>
>

type Options = DefineAuthStoreOptions<StateTree, object, object>

/**
 * Defines a Pinia store that signs in.
 *
 * @example
 * export const useAuth = defineAuthStore({ feathersClient })
 */
export function defineAuthStore<S extends StateTree = object, G = object, A = object>(
  options: DefineAuthStoreOptions<S, G, A>,
): AuthStoreDefinition<S, G, A>
/** The same, with the id first. */
export function defineAuthStore<S extends StateTree = object, G = object, A = object>(
  id: string,
  options: DefineAuthStoreOptions<S, G, A>,
): AuthStoreDefinition<S, G, A>
export function defineAuthStore(first: string | Options, second?: Options): unknown {
  const options = typeof first === 'string' ? { ...second, id: first } : first
  const { id = 'auth', feathersClient, state, getters, actions, ...forPlugins } = options
  if (!feathersClient) fail('defineAuthStore needs a client. Pass { feathersClient }.')

  const builtInActions: AuthStoreActions & ThisType<AuthStoreState & AuthStoreActions> = {
    async authenticate(credentials) {
      this.error = null
      try {
        const response = await feathersClient.authenticate(credentials)
        Object.assign(this, response, { isAuthenticated: true })
        return (await this.handleResponse(response)) ?? response
      } catch (error) {
        this.error = error
        return this.handleError(error as Error)
      }
    },
    handleResponse: (response) => response,
    handleError(error) {
      throw error
    },
    setLoaded() {
      this.isLoading = false
    },
  }

  return defineStore(id, {
    ...forPlugins,
    state: (): AuthStoreState => ({
      isLoading: true,
      isAuthenticated: false,
      accessToken: null,
      payload: null,
      error: null,
      ...state?.(),
    }),
    getters: { feathersClient: () => feathersClient, ...getters },
    actions: { ...builtInActions, ...actions },
  })
}
