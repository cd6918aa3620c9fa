/** Where receipts and locks are kept. A receipt says that a key has been used, and what came of it. */

/** The one owner of the receipts of all who are not signed in. */
export const ANONYMOUS = 'anonymous'

export interface Receipt {
  /** Stands for the owner and the key. */
  id: string
  owner: string
  /** The time in the key. */
  time: number
  /** Stands for the write's target and data. */
  digest: string
}

export type KeyClaim =
  /** The key is new. `release` makes it so again. Neither function fails. */
  | { state: 'claimed'; finish(outcome: string): Promise<void>; release(): Promise<void> }
  | { state: 'repeated'; digest: string; outcome: string }
  /** There is no receipt, but there may have been one. */
  | { state: 'forgotten' }
  /** Another node is still at it, or the database cannot be reached. */
  | { state: 'busy' }

export interface Store {
  /** By how many milliseconds a key's time may be ahead of this node's clock. */
  clockTolerance: number
  /** A process makes one claim on a key at a time. */
  claim(receipt: Receipt): Promise<KeyClaim>
  /** Keeps other nodes from a record. Gives the function that unlocks it, or nothing if the wait runs out. */
  lock(name: string, patience: number): Promise<(() => Promise<void>) | undefined>
}
