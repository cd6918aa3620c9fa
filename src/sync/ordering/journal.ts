import { keyOfId } from '../../query/key.js'
import { cached, hasOwn, pick, toArray } from '../../support/objects.js'
import type { AnyData } from '../../support/types.js'
import { now, tick } from './clock.js'

const KEPT_PER_RECORD = 256
const PRUNE_ABOVE = 5000

/** A request in flight, with the clock's reading when it left. */
export interface Flight {
  since: number
  /** The id that a write names. */
  id?: unknown
  /** The `$select` of a write, which also trims its event. */
  select?: string | string[]
}

/** Something that we learned of a record. `null` is its removal. */
export interface Observation {
  at: number
  row: AnyData | null
  isEvent?: boolean
  /** It replaced the record, so the fields that it lacks have changed too. */
  isWhole?: boolean
  /** It only repeated what we had, and says nothing of when a write took place. */
  isRepeat?: boolean
}

/** The fields of an answer that nothing learned since has spoken of. */
export const notIn = (later: Observation[], row: AnyData): AnyData =>
  pick(row, (field) => !later.some((seen) => seen.isWhole || hasOwn(seen.row ?? row, field)))

/** An answer with what was learned since laid over it, for a record that has been evicted meanwhile. */
export const withChanges = (later: Observation[], row: AnyData): AnyData =>
  later.reduce((merged, seen) => ({ ...(!seen.isWhole && merged), ...seen.row }), row)

/** What was learned of each record, for as long as a request that left before it is out. */
export function createJournal() {
  const flights = new Set<Flight>()
  const byKey = new Map<string, Observation[]>()

  return {
    start(write?: Omit<Flight, 'since'>): Flight {
      const flight = { since: tick(), ...write }
      flights.add(flight)
      return flight
    },

    finish(flight: Flight): void {
      flights.delete(flight)
      if (!flights.size) byKey.clear()
      else if (byKey.size > PRUNE_ABOVE) {
        const oldest = [...flights].reduce((least, { since }) => Math.min(least, since), now())
        for (const [key, all] of byKey) if (all.every(({ at }) => at < oldest)) byKey.delete(key)
      }
    },

    /** Whether a write that is out would trim this record's event to these fields. */
    maySelect: (key: string, fields: string[]): boolean =>
      [...flights].some(
        ({ id, select }) =>
          select && keyOfId(id ?? key) === key && fields.every((field) => toArray(select).includes(field)),
      ),

    /** `from` is the request that brought it, which need not be told. */
    note(key: string, seen: Observation, from?: Flight): void {
      if (flights.size <= (from ? 1 : 0)) return
      const all = cached(byKey, key, () => [])
      if (all.push(seen) > KEPT_PER_RECORD) all.shift()
    },

    since: (key: string, flight: Flight): Observation[] =>
      byKey.get(key)?.filter(({ at }) => at > flight.since) ?? [],
  }
}
