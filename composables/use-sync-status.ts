import { computed, shallowRef, type ComputedRef } from 'vue'
import { connectionOf } from '../src/connection/connection.js'
import type { FeathersClient } from '../src/connection/feathers-types.js'
import { CLIENT, useApiFinder, type Api } from '../src/engine/source.js'
import {
  hasUnsavedElsewhere,
  hasUnsavedInputOn,
  unsavedWritesOf,
  type UnsavedWrite,
} from '../src/engine/unsaved.js'
import { fail } from '../src/support/diagnostics.js'
import { onDispose } from '../src/support/reactivity.js'

export type { UnsavedWrite }

/** What `useSyncStatus` gives. */
export interface UseSyncStatusReturn {
  /** Whether the socket is up and its user signed in again. Over REST, whether the browser has a network. */
  isOnline: ComputedRef<boolean>
  /** Whether there is any write in `writes`, or any form with input that has not been saved. */
  hasUnsaved: ComputedRef<boolean>
  /** The writes that the server has not confirmed, oldest first. */
  writes: ComputedRef<UnsavedWrite[]>
}

function followOnline(client: FeathersClient): ComputedRef<boolean> {
  const connection = connectionOf(client)
  const read = () => (client.io ? connection.isOnline() : globalThis.navigator?.onLine !== false)
  const isOnline = shallowRef(true)
  const update = () => (isOnline.value = read())
  onDispose(connection.on(update))
  for (const name of ['online', 'offline']) {
    globalThis.window?.addEventListener(name, update)
    onDispose(() => globalThis.window?.removeEventListener(name, update))
  }
  update()
  return computed(() => isOnline.value)
}

/**
 * Whether the app is online, and which of its writes the server has not confirmed.
 *
 * @param api What `createPiniaClient` gave, by default the installed one. Other set-ups pass their Feathers client.
 * @example
 * const { isOnline, hasUnsaved, writes } = useSyncStatus()
 */
export function useSyncStatus(api: object = useApiFinder()()): UseSyncStatusReturn {
  const { client, isSsr } = (api as Partial<Api> | null)?.[CLIENT] ?? { client: api as FeathersClient }
  if (typeof client?.service !== 'function')
    fail('useSyncStatus needs a client. Pass what createPiniaClient gave, or a Feathers client.')
  const writes = computed(() => unsavedWritesOf(client))
  return {
    isOnline: isSsr ? computed(() => true) : followOnline(client),
    hasUnsaved: computed(
      () => writes.value.length > 0 || hasUnsavedInputOn(client) || hasUnsavedElsewhere(client),
    ),
    writes,
  }
}
