/** What a client and `safeWrites()` say to each other. README.md in this folder has the rules. */

export const PROTOCOL_VERSION = 1

/** `find` on this service answers with a `Greeting`, and subscribes a socket to `FieldsNotice`s. */
export const GREETING_PATH = 'safe-writes'
/** The socket event that carries a `FieldsNotice`. */
export const FIELDS_EVENT = `${GREETING_PATH} fields`
/** The query parameter that carries the text of `encodeWrite`. */
export const WRITE_PARAM = '$write'
export const MAX_FINGERPRINTS = 1000

export interface Greeting {
  /** The version of the protocol. */
  safeWrites: number
  /** The server's clock, in milliseconds. */
  now: number
}

/** Comes just ahead of a `patched` event. It says nothing about a field that the event's record lacks. */
export interface FieldsNotice {
  path: string
  id: unknown
  fields: string[]
}

export type RefusalReason =
  | 'malformed'
  | 'key-reused'
  | 'key-from-future'
  | 'cannot-compare'
  | 'changed'
  | 'key-expired'
  | 'outcome-unknown'
  | 'result-unavailable'
  | 'busy'

/** The `data` of each error that the plugin itself gives. */
export interface Refusal {
  safeWrites: RefusalReason
  /** The server's clock, in milliseconds. */
  now: number
}

/** `time` is the server's clock at the first send, or earlier. `random` is 16 to 64 of `A-Za-z0-9_-`. */
export const writeKey = (time: number, random: string) => `${Math.floor(time).toString(36)}.${random}`

/** One text of characters that need no escape, so a query string leaves it as it is. */
export const encodeWrite = (key: string, fingerprints: readonly string[] = []) =>
  [PROTOCOL_VERSION, key, ...fingerprints].join('.')
