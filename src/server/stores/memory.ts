/** The state of a single process. */
import type { Limits } from '../options.js'
import { ANONYMOUS, type Receipt, type Store } from './store.js'

interface Kept extends Receipt {
  outcome: string
}

/** Receipts in the order of their making. */
interface Shelf {
  receipts: Map<string, Kept>
  weight: number
  /** Keys from before this time may have lost their receipts. */
  horizon: number
}

/** All users together may hold as much as this many full ones. */
const FULL_USERS = 10

/** The receipt of a multi write holds many ids, and counts as several. */
const weightOf = ({ outcome }: Kept) => Math.ceil(outcome.length / 256)
const createShelf = (horizon: number): Shelf => ({ receipts: new Map(), weight: 0, horizon })
const oldestOn = (shelf: Shelf) => shelf.receipts.values().next().value

function put(shelf: Shelf, receipt: Kept) {
  shelf.receipts.set(receipt.id, receipt)
  shelf.weight += weightOf(receipt)
}

function take(shelf: Shelf, receipt: Kept) {
  if (shelf.receipts.delete(receipt.id)) shelf.weight -= weightOf(receipt)
}

export function createMemoryStore({ keepFor, maxPerUser }: Limits): Store {
  // What an earlier process has written is unknown.
  const allUsers = createShelf(Date.now())
  // Strangers are kept apart, so they push out no user's receipt.
  const strangers = createShelf(Date.now())
  const byUser = new Map<string, Shelf>()
  const mainShelf = (owner: string) => (owner === ANONYMOUS ? strangers : allUsers)

  function trim(shelf: Shelf, maxWeight: number) {
    // The newest receipt always stays, however heavy.
    for (let oldest = oldestOn(shelf); oldest; oldest = oldestOn(shelf)) {
      const isOverfull = shelf.weight > maxWeight && shelf.receipts.size > 1
      if (!isOverfull && oldest.time >= Date.now() - keepFor) return
      shelf.horizon = Math.max(shelf.horizon, oldest.time + 1)
      take(mainShelf(oldest.owner), oldest)

      const own = byUser.get(oldest.owner)
      if (!own) continue
      take(own, oldest)
      if (own.receipts.size > 0) continue
      allUsers.horizon = Math.max(allUsers.horizon, own.horizon)
      byUser.delete(oldest.owner)
    }
  }

  function keep(receipt: Kept) {
    put(mainShelf(receipt.owner), receipt)
    if (receipt.owner !== ANONYMOUS) {
      const own = byUser.get(receipt.owner) ?? createShelf(0)
      byUser.set(receipt.owner, own)
      put(own, receipt)
      trim(own, maxPerUser)
    }
    trim(allUsers, maxPerUser * FULL_USERS)
    trim(strangers, maxPerUser)
  }

  const nothing = async () => {}

  return {
    // Less than a restart takes, so no key that the last process took can pass for a new one.
    clockTolerance: 500,
    async claim(receipt) {
      const shelf = mainShelf(receipt.owner)
      const kept = shelf.receipts.get(receipt.id)
      if (kept) return { state: 'repeated', digest: kept.digest, outcome: kept.outcome }
      const horizon = Math.max(shelf.horizon, byUser.get(receipt.owner)?.horizon ?? 0)
      if (receipt.time < horizon) return { state: 'forgotten' }
      return { state: 'claimed', finish: async (outcome) => keep({ ...receipt, outcome }), release: nothing }
    },
    lock: async () => nothing,
  }
}
