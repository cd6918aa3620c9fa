/** What lists and gets share: counting their requests, `queryWhen`, and making a server render wait. */
import {
  effectScope,
  getCurrentInstance,
  onMounted,
  onServerPrefetch,
  ref,
  shallowRef,
  toValue,
  type MaybeRefOrGetter,
  type Ref,
} from 'vue'
import type { RequestError } from '../connection/call-errors.js'
import type { Failure } from '../pages/loader.js'
import type { Sight } from '../support/keep-alive.js'
import { cached } from '../support/objects.js'

/** Gives what a step throws as a value, so that a bad query reaches `error` and harms nothing else. */
export function attempt<T>(step: () => T): { value?: T; failure?: Failure } {
  try {
    return { value: step() }
  } catch (error) {
    return { failure: { error } }
  }
}

/** What lists and gets tell of their requests. */
export interface RequestState<Response> {
  /** Whether a request is out. A refresh in the background does not count. */
  isPending: Readonly<Ref<boolean>>
  /** Why the latest request failed, or `null`. */
  error: Readonly<Ref<RequestError | null>>
  /** Sets `error` back to `null`. */
  clearError(): void
  /** The latest request. It never rejects: a failure resolves to `undefined` and sets `error`. */
  request: Readonly<Ref<Promise<Response | undefined> | null>>
  /** How many requests it has made or joined, apart from those in the background. */
  requestCount: Readonly<Ref<number>>
  /** Lets requests go out only while the function returns true. One held back goes out once it does. */
  queryWhen(condition: () => unknown): void
  /** Whether this is a server render. */
  isSsr: Readonly<Ref<boolean>>
  /** Ends it. Inside a component or an effect scope, that happens by itself. */
  stop(): void
}

/** What components and associations need beyond the public options. */
export interface RequestSettings {
  /** Gives the condition, which may be a ref or a function of the params, or `undefined` where there is none. */
  queryWhen?(): MaybeRefOrGetter<unknown>
  /** It belongs to a record, not to the component that happens to be rendering. */
  isDetached?: boolean
  onLoaded?(response: unknown): void
}

export const componentOf = ({ isDetached }: RequestSettings) => (isDetached ? null : getCurrentInstance())

/** Waits for a list's or a get's requests, and tells how many it has made. */
type Waiter = () => Promise<number>

const waitersByComponent = new WeakMap<object, Waiter[]>()

/** One answer may give the id or the params of another request, so it goes on until a round brings none. */
async function waitForAll(waiters: Waiter[]): Promise<void> {
  let counts: number[] = []
  let before: number[]
  do {
    before = counts
    counts = await Promise.all(waiters.map((wait) => wait()))
  } while (counts.some((count, at) => count !== before[at]))
}

export function createRequests(settings: RequestSettings, params: Ref<unknown>, sight: Sight) {
  const condition = shallowRef<() => unknown>(() => true)
  const request = shallowRef<Promise<unknown> | null>(null)
  const requestCount = ref(0)
  const component = componentOf(settings)
  const afterMount: (() => void)[] = []
  let isMounted = !component
  if (component) {
    onMounted(() => {
      isMounted = true
      for (const run of afterMount.splice(0)) run()
    })
  }

  /** Waits for the latest request, and for each one that `catchUp` then makes. */
  async function whenSettled(catchUp: () => void): Promise<void> {
    let awaited
    catchUp()
    while (awaited !== request.value) {
      awaited = request.value
      await awaited
      catchUp()
    }
  }

  function queryWhen(next: () => unknown): void {
    condition.value = next
  }

  return {
    state: { request, requestCount, queryWhen },
    whenSettled,

    /** Asked each time, since a condition need not be reactive. */
    isAllowed(): boolean {
      if (!sight.isInSight()) return false
      const given = settings.queryWhen?.()
      const isMet =
        typeof given === 'function' ? given(params.value ?? {}) : given === undefined || toValue(given)
      return !!isMet && !!toValue(condition.value)
    },

    /** Tells whether the request is new. */
    track(promise: Promise<unknown>): boolean {
      if (request.value === promise) return false
      request.value = promise
      requestCount.value++
      return true
    },

    /** Waits until the component has hydrated, so that every list in it can use what the server rendered. */
    whenMounted(run: () => void): void {
      if (isMounted) run()
      else afterMount.push(run)
    },

    /** Makes a server render wait. Watchers do not run there, so `catchUp` follows what changed meanwhile. */
    awaitOnServer(catchUp: () => void): void {
      if (!component) return
      const all = cached(waitersByComponent, component, () => [])
      const wait = () => whenSettled(catchUp).then(() => requestCount.value)
      if (all.push(wait) === 1) onServerPrefetch(() => waitForAll(all))
    },

    /** Whether its component is being set up, or is still hydrating. */
    isMounting: (): boolean => !isMounted,
  }
}

export type Requests = ReturnType<typeof createRequests>

/** Runs a composable in a scope of its own, and adds the `stop` that ends it. */
export function stoppable<T extends object>({ isDetached }: RequestSettings, setUp: () => T) {
  const scope = effectScope(isDetached)
  return { ...scope.run(setUp)!, stop: (): void => scope.stop() }
}
