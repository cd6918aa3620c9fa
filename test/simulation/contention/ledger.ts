/** The oracle: what each write was asked to do and told, against what the database did. */
import { ok } from 'node:assert'

export interface Row {
  id: number
  /** Tells which new record it is. */
  name: string
  title: string
  address: { city: string; street: string }
  parentId?: unknown
}

export interface Entry {
  number: number
  /** How many writes there had been when its user last asked for it. */
  askedAt: number
  user: string
  /** The text that it writes, such as `ann7`. No other write has it, so a stored value tells whose it is. */
  text: string
  /** For the save of a clone: the values that its form had shown by then. */
  seen?: Set<string>
  /** The same until that form closed. A retry may overwrite those too. */
  seenInForm?: Set<string>
  /** The server refuses it until its user retries. */
  isRefused: boolean
  /** A save that is retried sends its clone as it is by then, which may be another write. */
  mayApply: number
  applied: number
  isStored: boolean
  /** What its user was last told. Text that was only `typed` is no write of its own. */
  told?: 'typed' | 'saved' | 'failed' | 'undone'
}

export const valuesOf = ({ title, address }: Omit<Row, 'id'>) => [title, address.city, address.street]

export function createLedger() {
  const entries: Entry[] = []
  const createdNames = new Set<string>()
  const faults: string[] = []
  const entryOf = (text: string) => entries.find((entry) => entry.text === text)

  function open(user: string, isRefused: boolean): Entry {
    const number = entries.length
    const text = user + number
    const entry = { number, askedAt: number, user, text, isRefused, mayApply: 1, applied: 0, isStored: false }
    entries.push(entry)
    return entry
  }

  function checkSave({ user, askedAt, text, seen }: Entry, before: Row, after: Row) {
    for (const [at, stored] of valuesOf(before).entries()) {
      const written = valuesOf(after)[at]
      if (written === stored) continue
      const earlier = entryOf(stored)
      const isOwnEarlier = earlier?.user === user && earlier.number < askedAt
      if (!seen!.has(stored) && !isOwnEarlier) faults.push(`the save of ${text} overwrote ${stored} unseen`)
      else if (entryOf(written)?.user !== user) faults.push(`the save of ${text} brought back ${written}`)
    }
  }

  /** The database has run a write. `before` is absent for a create. */
  function noteApplied(number: number, before: Row | undefined, after: Row) {
    const entry = entries[number]
    if (++entry.applied > entry.mayApply) faults.push(`${entry.text} was applied twice`)
    if (!before && createdNames.has(after.name)) faults.push(`${after.name} was created twice`)
    if (typeof after.parentId === 'string') faults.push(`${entry.text} stored a temp id`)
    if (before && entry.seen) checkSave(entry, before, after)
    createdNames.add(after.name)
    entry.isStored ||= valuesOf(after).includes(entry.text)
  }

  function check() {
    ok(!faults.length, faults[0])
    for (const { text, told, applied, isStored } of entries) {
      ok(told !== 'saved' || isStored, `${text} was acknowledged, and never stored`)
      ok(told !== 'undone' || !applied, `${text} was undone, and applied`)
      ok(told || applied, `${text} was lost without a word`)
    }
  }

  /** The write whose data this is. Any other text in there is older. */
  const find = (data: unknown) => entries.findLast(({ text }) => JSON.stringify(data).includes(`"${text}"`))!

  return { entries, entryOf, open, noteApplied, find, check }
}

export type Ledger = ReturnType<typeof createLedger>
