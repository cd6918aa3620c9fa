import { computed, markRaw, reactive } from 'vue'
import { isServiceMethod } from '../connection/feathers-internals.js'
import { VIA, type CallParams } from '../connection/params.js'
import type { RemoteActions, ServiceEngine } from '../engine/engine.js'
import { ENGINE, FETCHES, type Bound } from '../engine/source.js'
import type { UseFindOptions, UseFindReturn } from '../lists/find-types.js'
import { createFind } from '../lists/use-find.js'
import { createGet, type UseGetReturn } from '../lists/use-get.js'
import { watchForDestructuring } from '../mistakes/lists.js'
import { unwrap } from '../support/reactivity.js'
import type { AnyData } from '../support/types.js'
import { isFlagName, untracked } from '../support/vue-internals.js'
import type { Body } from './store-body.js'

type Callable = Record<string, (...args: unknown[]) => unknown>

/** An object with its own members, and for the rest those of a Feathers app or service. */
export function withFallback<T extends object>(
  members: T,
  fallback: () => AnyData,
  adapt = (_: string) => undefined as unknown,
): T {
  const proxy: T = new Proxy(markRaw(members), {
    has: (target, key) => key in target || key in fallback(),
    get(target, key) {
      if (key in target || typeof key === 'symbol' || isFlagName(key)) return Reflect.get(target, key)
      const member = fallback()[key]
      return typeof member === 'function' ? (adapt(key) ?? chainable(member)) : member
    },
  })
  const chainable =
    (method: CallableFunction) =>
    (...args: unknown[]) => {
      const result = Reflect.apply(method, fallback(), args)
      return result === fallback() ? proxy : result
    }
  return proxy
}

/** A store's reads in feathers-pinia 4's shapes. Each runs once now, so that a bad query throws where it is made. */
export function reactiveQueries(store: () => AnyData) {
  const asRef =
    (name: string) =>
    (...args: unknown[]) => {
      const result = computed(() => (store() as Callable)[name](...args))
      untracked(() => result.value)
      return result
    }
  return {
    findOneInStore: asRef('findOneInStore'),
    countInStore: asRef('countInStore'),
    getFromStore: asRef('getFromStore'),
    findInStore(params?: unknown) {
      const result = asRef('findInStore')(params)
      const field = <T>(name: string) => computed(() => (result.value as AnyData)[name] as T)
      const rows = field<unknown[]>('data')
      // Equal queries share their rows, and this reader may sort its own in place.
      const data = computed(() => [...rows.value])
      return reactive({ data, total: field('total'), limit: field('limit'), skip: field('skip') })
    },
  }
}

/** What `api.service(path)` gives. `isGuest` is a service that shares another's store. */
export function createService(store: Body, path: string, isGuest: boolean) {
  const { remote } = store[ENGINE] as ServiceEngine
  const via = isGuest ? path : undefined
  const feathersService = () => remote.serviceAt(via)
  const source = (): Bound => service
  const actions = store as unknown as Callable & RemoteActions
  const routed = (params: unknown) => (via ? { ...unwrap<CallParams>(params), [VIA]: via } : params)
  /** A store action whose params come after `arity` other arguments. */
  const action =
    (name: string, arity?: number) =>
    (...args: unknown[]) => {
      if (via && arity !== undefined) args[arity] = routed(args[arity])
      return actions[name](...args)
    }

  function toReactive<Result extends UseFindReturn | UseGetReturn>(result: Result) {
    if (process.env.NODE_ENV !== 'production') watchForDestructuring(result, store[ENGINE])
    return reactive(result)
  }

  const service = {
    [ENGINE]: store[ENGINE],
    [VIA]: via,
    [FETCHES]: true,
    store,
    servicePath: path,
    service: feathersService(),
    ...reactiveQueries(() => store),
    new: action('new'),
    find: action('find', 0),
    findOne: action('findOne', 0),
    count: async (params?: unknown) => ({ total: await actions.count(routed(params)) }),
    get: action('get', 1),
    create: action('create', 1),
    update: action('update', 2),
    patch: action('patch', 2),
    remove: action('remove', 1),
    createInStore: action('createInStore'),
    patchInStore: action('patchInStore'),
    removeFromStore: action('removeFromStore'),
    useFind: (params?: unknown, options?: UseFindOptions) => toReactive(createFind(source, params, options)),
    useGet: (id: unknown, params?: unknown) => toReactive(createGet(source, id, params, { fetches: true })),
    useGetOnce: (id: unknown, params?: unknown) =>
      toReactive(createGet(source, id, params, { fetches: true, once: true })),
  }

  /** A custom method gets the same care on the wire as a write. */
  const customMethod = (name: string) =>
    isServiceMethod(feathersService()[name])
      ? async (data: unknown, params?: unknown) =>
          remote.calls.call(name, [unwrap(data)], unwrap(routed(params) ?? {}))
      : undefined

  if (isGuest) remote.addEventSource(feathersService())
  return withFallback(service, feathersService, customMethod)
}
