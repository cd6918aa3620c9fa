import { toRaw } from 'vue'
import { isRecord } from '../engine/editing.js'
import { confirmedRowOf, defineField } from '../engine/stored-records.js'
import { warn } from '../support/diagnostics.js'
import { hasOwn, isEmpty, isObject, mapValues, own, pick, toArray } from '../support/objects.js'
import { TreeWalk } from '../support/tree-walk.js'
import type { AnyData } from '../support/types.js'
import { hasOwnText, isContainer, isStruct } from '../support/value-kinds.js'
import { unrefReal } from '../support/vue-flags.js'

const FORMAT = 'feathers-pinia-kit'
const VERSION = 1
/** `JSON.stringify` and a reviver overflow the stack not far beyond this. */
const MAX_STORED_DEPTH = 500
const TABLES = ['itemsById', 'tempsById']

export type Saved =
  | { kind: 'state'; state: AnyData; owner?: string }
  /** Written by a later release, so it must be left as it is. */
  | { kind: 'newer' }
  | { kind: 'unreadable' }

/** A Date is `{ "$date": iso }`, so a real key of that name gains a `$`. */
const DATE_KEY = /^\$+date$/

const escapeKey = (key: string) => (DATE_KEY.test(key) ? `$${key}` : key)

function restoreDateKeys(value: unknown): unknown {
  if (!isStruct(value) || !Object.keys(value).some((key) => DATE_KEY.test(key))) return value
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [DATE_KEY.test(key) ? key.slice(1) : key, item]),
  )
}

/** A record inside another value is stored without the records inside it, which may lead back to it. */
function flatten(value: unknown): unknown {
  const row = confirmedRowOf(value)
  return row ? pick(row, (_, field) => !toArray(field).some(isRecord)) : value
}

/** What stands for an object in JSON. */
function jsonOf(value: AnyData): unknown {
  const isPlain = isContainer(value) || isRecord(value)
  const source = isPlain ? value : toRaw(value)
  if (typeof source.toJSON === 'function') return source.toJSON()
  // Where all fields are private, the text is all there is to keep.
  const isText = !isPlain && isEmpty(source) && hasOwnText(source) && !String(source).startsWith('[object ')
  return isText ? String(source) : source
}

type Path = string[]

/**
 * A value as plain JSON data, or `undefined` if it is tangled. A BigInt becomes its digits, and its path is
 * added to `bigints`. That list lies beside the state, so a release that does not know it still reads the digits.
 */
function encode(root: unknown, path: Path, bigints: Path[]): unknown {
  const walk = new TreeWalk(MAX_STORED_DEPTH)
  const found: Path[] = []

  function encodeField(holder: AnyData, key: string, depth: number): unknown {
    path.push(key)
    const encoded = encodeValue(unrefReal(own(holder, key)), depth)
    path.pop()
    return encoded
  }

  function encodeValue(given: unknown, depth: number): unknown {
    if (given instanceof Date) return { $date: given.toJSON() }
    const value = isObject(given) ? flatten(jsonOf(given)) : given
    if (typeof value === 'bigint') {
      found.push([...path])
      return String(value)
    }
    if (!isObject(value) || walk.isTangled) return value
    const keys = Array.isArray(value) ? Array.from(value.keys(), String) : Object.keys(value)
    if (!walk.enters(given as object, keys.length, depth)) return undefined
    if (Array.isArray(value)) return keys.map((key) => encodeField(value, key, depth + 1))
    return Object.fromEntries(keys.map((key) => [escapeKey(key), encodeField(value, key, depth + 1)]))
  }

  const encoded = encodeValue(root, 0)
  if (!walk.isTangled) {
    for (const bigint of found) bigints.push(bigint)
    return encoded
  }
  warn(
    `"${path.join('.')}" is cyclic or nested too deeply, and was left out of storage. Refer to objects by id.`,
  )
  return undefined
}

export function serialize(state: AnyData, owner: string | undefined): string {
  const bigints: Path[] = []
  // Record by record, so that one which cannot be stored costs no other its place.
  const encodeTable = (table: AnyData, name: string) =>
    Object.fromEntries(
      Object.entries(table).map(([id, row]) => [escapeKey(id), encode(row, [name, id], bigints)]),
    )
  const encoded = mapValues(state, (value, name) =>
    TABLES.includes(name) && isStruct(value) ? encodeTable(value, name) : encode(value, [name], bigints),
  )
  const saved = { format: FORMAT, version: VERSION, owner, state: encoded }
  return JSON.stringify(bigints.length ? { ...saved, bigints } : saved)
}

/** Passes over a path that leads to no digits, as in a damaged file. */
function restoreBigInt(state: AnyData, path: unknown) {
  if (!Array.isArray(path) || path.some((key) => typeof key !== 'string')) return
  let holder: unknown = state
  for (const key of path.slice(0, -1)) holder = isObject(holder) ? own(holder, key) : undefined
  if (!isObject(holder)) return
  const digits = own(holder, path.at(-1))
  if (typeof digits === 'string' && /^-?\d+$/.test(digits)) defineField(holder, path.at(-1), BigInt(digits))
}

function revive(_key: string, value: unknown): unknown {
  if (isStruct(value) && '$date' in value) return new Date((value.$date as string | null) ?? NaN)
  return restoreDateKeys(value)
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
  for (const path of toArray(saved.bigints)) restoreBigInt(state, path)
  return { kind: 'state', state, owner: (owner ?? undefined) as string | undefined }
}
