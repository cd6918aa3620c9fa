/**
 * The state of several nodes, in the app's database. To insert an id is to hold it. A holder renews its lease
 * while it works, so a lease that has ended is the mark of a dead node.
 */
import { randomUUID } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Limits } from '../options.js'
import { UNKNOWN_OUTCOME } from '../outcome.js'
import { digest } from '../values.js'
import type { KeyClaim, Receipt, Store } from './store.js'
import type { Entry, Table } from './tables.js'

const CLOCK_TOLERANCE = 5000
/** No receipt is dropped for room before it is this old, so a young key needs no look at the horizon. */
const YOUNG = 30_000
const SWEEP_INTERVAL = 10_000
const LONGEST_PAUSE = 100

const horizonId = (owner: string) => digest('horizon', owner)
const blankEntry = (id: string, owner: string, time: number): Entry => ({
  id,
  owner,
  time,
  holder: randomUUID(),
  lease: 0,
  digest: '',
  outcome: '',
})

/** The database's error may quote SQL, so it goes to the log and never to the caller. */
function report(error: unknown): undefined {
  console.error('safeWrites could not use its table.', error)
}

/** Tries until `attempt` gives something, or the patience runs out. */
async function poll<T>(patience: number, attempt: () => Promise<T | undefined>): Promise<T | undefined> {
  const deadline = performance.now() + patience
  for (let pause = 2; ; pause = Math.min(pause * 2, LONGEST_PAUSE)) {
    const result = await attempt()
    if (result !== undefined || performance.now() > deadline) return result
    await sleep(pause)
  }
}

export function createSharedStore(open: () => Promise<Table>, limits: Limits): Store {
  const { keepFor, maxPerUser, timeout } = limits
  let opening: Promise<Table> | undefined
  let lastSweep = -Infinity
  /** Those who have written through this node since its last sweep. */
  const writers = new Set<string>()

  function useTable(): Promise<Table> {
    opening ??= open().catch((error: unknown) => {
      opening = undefined
      throw error
    })
    return opening
  }

  /** Gives the function that ends the hold, by leaving an outcome or else by removing the entry. */
  async function hold(table: Table, entry: Entry) {
    if (!(await table.insert({ ...entry, lease: Date.now() + timeout }))) return undefined
    const own = { id: entry.id, holder: entry.holder }
    const renew = () => table.update(own, { lease: Date.now() + timeout }).catch(report)
    const renewal = setInterval(renew, timeout / 3).unref()
    return async (outcome?: string) => {
      clearInterval(renewal)
      await (outcome ? table.update(own, { outcome, lease: 0 }) : table.remove(own)).catch(report)
    }
  }

  async function sweep(table: Table) {
    const now = Date.now()
    const owners = [...writers]
    writers.clear()
    lastSweep = now
    await table.removeBefore(now - keepFor - CLOCK_TOLERANCE, now, {})
    for (const owner of owners) {
      const newestSurplus = await table.timeAfter(owner, maxPerUser)
      if (newestSurplus === undefined) continue
      const horizon = Math.min(newestSurplus + 1, now - YOUNG - CLOCK_TOLERANCE)
      // The horizon moves first, so whoever misses a receipt then finds the reason.
      const id = horizonId(owner)
      if (!(await table.insert(blankEntry(id, 'horizon', horizon)))) await table.advance(id, horizon)
      await table.removeBefore(horizon, now, { owner })
    }
  }

  async function mayBeForgotten(table: Table, { owner, time }: Receipt) {
    if (time < Date.now() - keepFor) return true
    if (time > Date.now() - YOUNG) return false
    return time < ((await table.read(horizonId(owner)))?.time ?? 0)
  }

  async function tryClaim(receipt: Receipt): Promise<KeyClaim | undefined> {
    const table = await useTable()
    const end = await hold(table, { ...blankEntry(receipt.id, receipt.owner, receipt.time), ...receipt })
    if (!end) {
      const entry = await table.read(receipt.id)
      if (!entry || (!entry.outcome && entry.lease >= Date.now())) return undefined
      return { state: 'repeated', digest: entry.digest, outcome: entry.outcome || UNKNOWN_OUTCOME }
    }

    const isForgotten = await mayBeForgotten(table, receipt).catch(report)
    if (isForgotten !== false) {
      await end()
      return { state: isForgotten ? 'forgotten' : 'busy' }
    }
    async function finish(outcome: string) {
      await end?.(outcome)
      writers.add(receipt.owner)
      if (Date.now() - lastSweep >= SWEEP_INTERVAL) sweep(table).catch(report)
    }
    return { state: 'claimed', finish, release: () => end() }
  }

  async function tryLock(id: string) {
    const table = await useTable()
    const end = await hold(table, blankEntry(id, 'lock', Date.now()))
    if (end) return () => end()
    const entry = await table.read(id)
    if (entry && entry.lease < Date.now())
      await table.remove({ id, holder: entry.holder, lease: entry.lease })
    return undefined
  }

  return {
    clockTolerance: CLOCK_TOLERANCE,
    claim: async (receipt) =>
      (await poll(timeout, () => tryClaim(receipt)).catch(report)) ?? { state: 'busy' },
    lock: (name, patience) => poll(patience, () => tryLock(name)).catch(report),
  }
}
