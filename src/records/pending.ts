import { reactive, shallowReactive, toRaw } from 'vue'
import { mapValues } from '../support/objects.js'

export type Method = 'find' | 'count' | 'get' | 'create' | 'update' | 'patch' | 'remove'

/** Which kinds of request are in flight. */
export type PendingFlags = Partial<Record<Method, boolean>>

type Counts = Partial<Record<Method, number>>

/** Stands for the whole service among the keys, since any string can be an id. */
export const SERVICE: unique symbol = Symbol()

/** Counts the requests in flight, for the service and for each record. */
export function createPending() {
  const counts = shallowReactive(new Map<string | typeof SERVICE, Counts>())
  /** The same as flags, with the service under `Model`. A record is listed while it has a request. */
  const byId: Record<string, PendingFlags> = reactive(Object.create(null))

  function count(key: string | typeof SERVICE, method: Method, step: number) {
    const old = toRaw(counts).get(key)
    const next = { ...old, [method]: (old?.[method] ?? 0) + step }
    const name = key === SERVICE ? 'Model' : key
    if (key === SERVICE || Object.values(next).some(Boolean)) {
      counts.set(key, next)
      byId[name] = mapValues(next, Boolean)
    } else {
      counts.delete(key)
      delete byId[name]
    }
  }

  return {
    byId,
    /** Counts a request, and returns the function that ends it. */
    start(method: Method, key?: string): () => void {
      const step = (by: number) => {
        count(SERVICE, method, by)
        if (key !== undefined) count(key, method, by)
      }
      step(1)
      return () => step(-1)
    },
    has: (key: string | typeof SERVICE, methods: Method[]): boolean =>
      methods.some((method) => counts.get(key)?.[method]),
  }
}
