/** One clock serves all stores, because one store's answer may embed another's records. It holds no data. */
let clock = 0
let arrival: number | undefined

export const now = (): number => clock
export const tick = (): number => ++clock

/** Takes in rows that are as new as the clock was at `since`, and with them the rows that they embed. */
export function takeInAsOf<T>(since: number, take: () => T): T {
  const outer = arrival
  arrival = since
  try {
    return take()
  } finally {
    arrival = outer
  }
}

/** How new the row being taken in is, if this is called by its Model. */
export const currentAsOf = (): number | undefined => arrival
