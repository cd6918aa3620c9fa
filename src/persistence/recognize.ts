/** Tells this library's stored values from an app's own, by their content. */
import { hasOwn } from '../support/objects.js'
import { isStruct } from '../support/value-kinds.js'

/** How the format starts, as JSON and through lz-string, which only the apps that compress should have to bundle. */
const OWN_STARTS = [
  '{"format":"feathers-pinia-kit"',
  '\u1be1\u0839\u420c\u0500\u5b24\u1825\u6221\u39e0\u29c2\u00d3\u2a26\u3836',
]
/** How `{"itemsById"` starts in lz-string's two forms. */
const COMPRESSED_STATE_STARTS = [
  '\u1be1\u0845\u407c\u0a80\u5b26\u3828',
  '\u3782\u2096\u02e0\ua60b\u60ce\u0210',
]
const STATE_KEYS = ['itemsById', 'tempsById', 'pagination']
const SERVICE_STORE_ID = /^([^:]+:)?service[:.]/

const startsWithAny = (stored: unknown, starts: string[]) =>
  typeof stored === 'string' && starts.some((start) => stored.startsWith(start))

/** feathers-pinia writes a store's state keys with nothing around them. */
function isBareState(stored: unknown): boolean {
  try {
    const state: unknown = typeof stored === 'string' ? JSON.parse(stored) : stored
    return isStruct(state) && STATE_KEYS.some((key) => hasOwn(state, key))
  } catch {
    return startsWithAny(stored, COMPRESSED_STATE_STARTS)
  }
}

/** Whether a stored value is a store's data. `service.url` holding an address is the app's, whatever its name suggests. */
export const isStoreData = (key: string, stored: unknown, isStoreId = SERVICE_STORE_ID.test(key)): boolean =>
  startsWithAny(stored, OWN_STARTS) || (isStoreId && isBareState(stored))
