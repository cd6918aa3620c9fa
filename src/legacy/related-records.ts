/** Two methods of the `api`, which feathers-pinia 4 also exports as functions. */
import { useFeathers } from '../stores/client.js'
import type { FeathersPiniaClient } from '../stores/client-types.js'
import { entryOf } from '../records/entry.js'
import type { Untyped } from '../support/untyped-types.js'
import { isStruct } from '../support/value-kinds.js'

/** Stores records in a service's store, and returns the instances. What is no record stays as it is. */
export function pushToStore(data: unknown, service: { createInStore(data: Untyped): unknown }): Untyped {
  if (Array.isArray(data)) return data.map((item) => pushToStore(item, service))
  return isStruct(data) || entryOf(data) ? service.createInStore(data) : data
}

/** `api.storeAssociated`. The `api` is `this`, or else the one that `useFeathers` gives. */
export function storeAssociated(this: unknown, data: object, paths: Record<string, string>): void {
  const bound = this as Partial<FeathersPiniaClient> | undefined
  const api = bound?.service ? (bound as FeathersPiniaClient) : useFeathers<FeathersPiniaClient>().api
  api.storeAssociated(data, paths)
}
