// Whether a store may write to storage. It may only while it is `writable`; every other state says why not.
import type { AnyData } from '../support/types.js'

export type StorageStatus =
  | { name: 'writable' }
  /** The storage has not answered the first read. */
  | { name: 'unread' }
  /** A newer release wrote the data. */
  | { name: 'newer-format' }
  /** The data belongs to a user who may yet sign in. */
  | { name: 'awaiting-owner'; owner: string; state: AnyData }
  /** A user's data has gone from storage. It is not put back, as they may have logged out in another tab. */
  | { name: 'vanished' }
