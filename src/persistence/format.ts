import type { AnyData } from '../support/types.js'
import { isStruct } from '../support/values.js'

const FORMAT = 'feathers-pinia-kit'
const VERSION = 1

export type Saved =
  | { kind: 'state'; state: AnyData; owner?: string }
  /** Written by a later release, so it must be left as it is. */
  | { kind: 'newer' }
  | { kind: 'unreadable' }

/** A Date is `{ "$date": iso }`, so a real key of that name gains a `$`. */
const DATE_KEY = /^\$+date$/

function renameDateKeys(value: unknown, rename: (key: string) => string): unknown {
  if (!isStruct(value) || !Object.keys(value).some((key) => DATE_KEY.test(key))) return value
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [DATE_KEY.test(key) ? rename(key) : key, item]),
  )
}

export function serialize(state: AnyData, owner: string | undefined): string {
  const tags = new WeakSet<object>()
  return JSON.stringify(
    { format: FORMAT, version: VERSION, owner, state },
    function (this: AnyData, key, value) {
      if (tags.has(this)) return value
      if (!(this[key] instanceof Date)) return renameDateKeys(value, (name) => `$${name}`)
      const tag = { $date: value }
      tags.add(tag)
      return tag
    },
  )
}

function revive(_key: string, value: unknown): unknown {
  if (isStruct(value) && '$date' in value) return new Date((value.$date as string | null) ?? NaN)
  return renameDateKeys(value, (name) => name.slice(1))
}

export function deserialize(text: string, keys: readonly string[]): Saved {
  try {
    const plain = JSON.parse(text)
    // feathers-pinia stores the bare state.
    if (plain.format !== FORMAT)
      return keys.some((key) => key in plain) ? { kind: 'state', state: plain } : { kind: 'unreadable' }
    if (plain.version > VERSION) return { kind: 'newer' }
    const { version, state, owner } = text.includes('$date"') ? JSON.parse(text, revive) : plain
    if (version === VERSION && isStruct(state))
      return { kind: 'state', state, owner: owner == null ? undefined : `${owner}` }
  } catch {
    // Unreadable, like everything else that gets here.
  }
  return { kind: 'unreadable' }
}
