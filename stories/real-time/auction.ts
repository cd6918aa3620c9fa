import type { Lot } from '../support/server/records.js'

export const rooms = ['Books', 'Clocks', 'Coins', 'Maps']

const below = (limit: number) => Math.floor(Math.random() * limit)

/** Made-up lots, and an endless run of bids on them. */
export function createAuction(size: number) {
  let highest = 10_000
  const rows: Lot[] = Array.from({ length: size }, (_, at) => ({
    id: at + 1,
    room: rooms[at % rooms.length],
    bid: below(highest),
  }))

  /** Raises a random lot. One bid in a hundred beats all the others, so the lists keep moving. */
  function nextBid(): Lot {
    const lot = rows[below(size)]
    lot.bid = 1 + below(20) + (below(100) ? lot.bid : highest)
    highest = Math.max(highest, lot.bid)
    return { ...lot }
  }

  return { rows, nextBid }
}
