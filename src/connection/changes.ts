/** What a connection tells its listeners. */
import type { AnyData } from '../support/types.js'

export type ConnectionChange =
  /** The socket is down. Calls in flight will never be answered. */
  | { type: 'drop' }
  /** Calls can go out. After a drop, the user is signed in again if that was possible. */
  | { type: 'ready'; hasDropped: boolean }
  /** The user has logged out, or is about to be replaced by another. */
  | { type: 'leave' }
  /** Someone is signed in. `isNew` is false where the same user has only reconnected. */
  | { type: 'login'; result: AnyData; isNew: boolean }
  /** The user could not be signed in again after a drop. */
  | { type: 'expire'; error: unknown }

export type Announce = (change: ConnectionChange) => void
