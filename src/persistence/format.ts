import { entryOf } from '../records/entry.js'
import { confirmedOf } from '../records/layers.js'
import type { AnyData } from '../support/types.js'
import { hasOwn, isStruct, pick, toArray } from '../support/values.js'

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

/** A record inside another value is stored without the records inside it, which may lead back to it. */
function flatten(value: unknown): unknown {
  const entry = entryOf(value)
  return entry ? pick(confirmedOf(entry), (_, field) => !toArray(field).some(entryOf)) : value
}

export function serialize(state: AnyData, owner: string | undefined): string {
  const tags = new WeakSet<object>()

  /** A Date is a string by the time that it is passed as `value`, so it is read off its holder. */
  function replace(this: AnyData, key: string, value: unknown) {
    if (tags.has(this)) return value
    if (!(this[key] instanceof Date)) return renameDateKeys(flatten(value), (name) => `$${name}`)
    const tag = { $date: value }
    tags.add(tag)
    return tag
  }

  return JSON.stringify({ format: FORMAT, version: VERSION, owner, state }, replace)
}

function revive(_key: string, value: unknown): unknown {
  if (isStruct(value) && '$date' in value) return new Date((value.$date as string | null) ?? NaN)
  return renameDateKeys(value, (name) => name.slice(1))
}

function parse(text: string): AnyData {
  try {
    // A reviver makes parsing several times slower.
    const value = JSON.parse(text, text.includes('$date"') ? revive : undefined)
    return isStruct(value) ? value : {}
  } catch {
    return {}
  }
}

/** `keys` tell a store's bare state, which is what feathers-pinia writes, from someone else's JSON. */
export function deserialize(text: string, keys: readonly string[]): Saved {
  const saved = parse(text)
  const { format, version, state, owner } = saved
  if (format !== FORMAT) {
    return keys.some((key) => hasOwn(saved, key)) ? { kind: 'state', state: saved } : { kind: 'unreadable' }
  }
  if (Number(version) > VERSION) return { kind: 'newer' }
  if (version !== VERSION || !isStruct(state) || typeof (owner ?? '') !== 'string')
    return { kind: 'unreadable' }
  return { kind: 'state', state, owner: (owner ?? undefined) as string | undefined }
}
