/**
 * The values of a write as JSON, and back. What JSON lacks is `{ "$is": kind, "value": … }`, so a real key `$is` gains
 * a `$`. An object with `toJSON`, such as an ObjectId, is kept as what the wire would make of it.
 */
import { isObject } from '../support/objects.js'
import type { AnyData } from '../support/types.js'
import { isStruct, tagOf } from '../support/value-kinds.js'

const TAG_KEY = /^\$+is$/
/** `String.fromCharCode` takes only so many arguments. */
const CHUNK_BYTES = 8192

/** The content of each Blob that has been read. */
const contents = new WeakMap<Blob, Uint8Array>()

const isBlob = (value: unknown): value is Blob => typeof Blob !== 'undefined' && value instanceof Blob

function toBase64(bytes: Uint8Array): string {
  let text = ''
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES)
    text += String.fromCharCode(...bytes.subarray(at, at + CHUNK_BYTES))
  return btoa(text)
}

const fromBase64 = (text: string) => Uint8Array.from(atob(text), (character) => character.charCodeAt(0))

/** Calls `visit` for each value that holds no others. */
export function forEachLeaf(value: unknown, visit: (leaf: unknown) => void): void {
  if (Array.isArray(value)) for (const item of value) forEachLeaf(item, visit)
  else if (isStruct(value)) for (const item of Object.values(value)) forEachLeaf(item, visit)
  else visit(value)
}

/** Reads the Blobs and Files that `encode` will meet. Gives nothing if there is none to read. */
export function readBlobs(value: unknown): Promise<unknown> | undefined {
  const unread: Blob[] = []
  forEachLeaf(value, (leaf) => {
    if (isBlob(leaf) && !contents.has(leaf)) unread.push(leaf)
  })
  const read = async (blob: Blob) => contents.set(blob, new Uint8Array(await blob.arrayBuffer()))
  return unread.length ? Promise.all(unread.map(read)) : undefined
}

/** Throws for a value that would not come back as it is, such as a FormData. */
export function encode(value: unknown): unknown {
  if (value === undefined || typeof value === 'function') return { $is: 'undefined' }
  if (typeof value === 'bigint') return { $is: 'bigint', value: String(value) }
  if (typeof value === 'number' && !Number.isFinite(value)) return { $is: 'number', value: String(value) }
  if (!isObject(value)) return value
  if (Array.isArray(value)) return Array.from(value, encode)
  if (value instanceof Date) return { $is: 'date', value: value.toJSON() }
  if (value instanceof ArrayBuffer) return { $is: 'buffer', value: toBase64(new Uint8Array(value)) }
  if (ArrayBuffer.isView(value))
    return { $is: 'bytes', value: toBase64(new Uint8Array(value.buffer, value.byteOffset, value.byteLength)) }
  if (isBlob(value)) {
    const { type, name, lastModified } = value as Partial<File>
    return { $is: 'blob', value: toBase64(contents.get(value)!), type, name, lastModified }
  }
  if (typeof value.toJSON === 'function') {
    const json: unknown = value.toJSON()
    return isStruct(json) ? encodeFields(json) : encode(json)
  }
  if (tagOf(value) !== '[object Object]') throw new Error(`It holds a ${tagOf(value).slice(8, -1)}.`)
  return encodeFields(value)
}

const encodeFields = (fields: AnyData) =>
  Object.fromEntries(
    Object.entries(fields).map(([key, item]) => [TAG_KEY.test(key) ? `$${key}` : key, encode(item)]),
  )

function decodeTagged(tagged: AnyData): unknown {
  const text = tagged.value as string
  switch (tagged.$is) {
    case 'undefined':
      return undefined
    case 'bigint':
      return BigInt(text)
    case 'number':
      return Number(text)
    case 'date':
      return new Date(text ?? NaN)
    case 'buffer':
      return fromBase64(text).buffer
    case 'bytes':
      return fromBase64(text)
    case 'blob': {
      const { name, type, lastModified } = tagged as Partial<File>
      const parts = [fromBase64(text)]
      return name === undefined ? new Blob(parts, { type }) : new File(parts, name, { type, lastModified })
    }
    default:
      throw new Error(`Unknown kind of value: ${String(tagged.$is)}`)
  }
}

/** Throws if the JSON is damaged. */
export function decode(json: unknown): unknown {
  if (!isObject(json)) return json
  if (Array.isArray(json)) return json.map(decode)
  if ('$is' in json) return decodeTagged(json)
  return Object.fromEntries(
    Object.entries(json).map(([key, item]) => [TAG_KEY.test(key) ? key.slice(1) : key, decode(item)]),
  )
}
