import {
  computed,
  effectScope,
  getCurrentInstance,
  onMounted,
  onScopeDispose,
  onServerPrefetch,
  ref,
  shallowRef,
  toValue,
  type MaybeRefOrGetter,
  type Ref,
} from 'vue'

/** A failed request: a Feathers error, or a network error, which has no `code`. */
export interface RequestError extends Error {
  /** The HTTP status. */
  code?: number
  /** What the server added, such as Ajv's findings. */
  data?: unknown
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
  queryWhen?: MaybeRefOrGetter<unknown>
  /** It belongs to a record, not to the component that happens to be rendering. */
  isDetached?: boolean
  onLoaded?(response: unknown): void
}

/** The bookkeeping that lists and gets share. */
export function createRequests({ queryWhen: initialCondition, isDetached }: RequestSettings) {
  const condition = shallowRef<() => unknown>(() => true)
  const request = shallowRef<Promise<unknown> | null>(null)
  const requestCount = ref(0)
  const isInComponent = !isDetached && !!getCurrentInstance()
  const afterMount: (() => void)[] = []
  let isMounted = !isInComponent
  if (isInComponent) {
    onMounted(() => {
      isMounted = true
      for (const run of afterMount.splice(0)) run()
    })
  }

  return {
    state: { request, requestCount, queryWhen: (next: () => unknown) => void (condition.value = next) },
    isAllowed: computed(() => !!(toValue(toValue(initialCondition)) ?? true) && !!condition.value()),

    track(promise: Promise<unknown>): Promise<unknown> {
      if (request.value !== promise) requestCount.value++
      return (request.value = promise)
    },

    /** Waits until the page has hydrated, so that every list in it can use a server render's mark. */
    whenMounted: (run: () => void): void => void (isMounted ? run() : afterMount.push(run)),

    /** Makes a server render wait. Watchers do not run there, so `catchUp` follows what changed meanwhile. */
    awaitOnServer(catchUp: () => void): void {
      if (!isInComponent) return
      onServerPrefetch(async () => {
        for (let awaited; catchUp(), awaited !== request.value;) await (awaited = request.value)
      })
    },
  }
}

export type Requests = ReturnType<typeof createRequests>

/** Runs a composable in a scope of its own, and adds the `stop` that ends it. */
export function stoppable<T extends object>(
  { isDetached }: RequestSettings,
  setUp: (onStop: typeof onScopeDispose) => T,
): T & { stop(): void } {
  const scope = effectScope(isDetached)
  return { ...scope.run(() => setUp(onScopeDispose))!, stop: () => scope.stop() }
}
