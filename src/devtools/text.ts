/** Turns any value into one short line of text. It calls no getter, and masks passwords and tokens. */
import { toRaw } from 'vue'
import { secretsNamed } from '../offline/secrets.js'
import { entryOf } from '../records/entry.js'
import { isObject } from '../support/objects.js'

export const MASK = '••••••'
const MAX_LINE = 400
const MAX_STRING = 160
const MAX_ITEMS = 20
const MAX_DEPTH = 4
const JWT = /eyJ[\w-]+\.[\w-]+(\.[\w-]*)?/g

const isUsualSecret = secretsNamed()

export const isSecret = (field: string): boolean => isUsualSecret(field) || /token$|^(jwt|otp)$/i.test(field)

export const maskTokens = (text: string): string => text.replace(JWT, MASK)

/** Text with its tokens masked, cut to a length. */
export function shorten(text: string, length = MAX_STRING): string {
  // A token that starts before the cut may only be recognised by what follows it.
  const masked = maskTokens(text.slice(0, length + 2000))
  return masked.length > length ? `${masked.slice(0, length)}…` : masked
}

export const countOf = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`

/** A record's data, or any other object, without Vue's proxy. */
export const rawOf = <T extends object>(value: T): T =>
  (entryOf(value)?.data as T | undefined) ?? toRaw(value)

/** The text of an object whose fields would say nothing. */
function atomText(value: object): string | undefined {
  if (value instanceof Date) return `Date(${Number.isNaN(value.getTime()) ? 'invalid' : value.toISOString()})`
  if (value instanceof Error) return shorten(`${value.name}: ${value.message}`)
  if (value instanceof RegExp) return shorten(String(value))
  if (value instanceof File) return `File(${shorten(value.name)}, ${countOf(value.size, 'byte')})`
  if (value instanceof Blob) return `Blob(${countOf(value.size, 'byte')})`
  if (value instanceof ArrayBuffer || ArrayBuffer.isView(value))
    return `${value.constructor.name}(${countOf(value.byteLength, 'byte')})`
  if (value instanceof Map || value instanceof Set)
    return `${value.constructor.name}(${countOf(value.size, 'item')})`
  // An ObjectId, a Decimal and the like.
  const json =
    Array.isArray(value) || value.toString === Object.prototype.toString ? undefined : jsonOf(value)
  return typeof json === 'string' ? `${value.constructor.name}(${shorten(json)})` : undefined
}

const jsonOf = (value: { toJSON?: unknown }): unknown =>
  typeof value.toJSON === 'function' ? value.toJSON() : undefined

function primitiveText(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(shorten(value))
  if (typeof value === 'function') return '(function)'
  return shorten(typeof value === 'bigint' ? `${value}n` : String(value))
}

/** Joins the texts of some of `count` parts, and stops once the line is full. */
function joinParts(count: number, room: number, textAt: (index: number, room: number) => string): string {
  const parts: string[] = []
  while (parts.length < Math.min(count, MAX_ITEMS) && room > 0) {
    const part = textAt(parts.length, room)
    parts.push(part)
    room -= part.length + 2
  }
  if (parts.length < count) parts.push(`… ${(count - parts.length).toLocaleString('en')} more`)
  return parts.join(', ')
}

function memberText(data: object, field: string, room: number, parents: object[]): string {
  const member = Object.getOwnPropertyDescriptor(data, field)
  if (member?.get) return '(getter)'
  const value: unknown = member?.value
  const isTelling = value != null && value !== '' && typeof value !== 'boolean'
  return isSecret(field) && isTelling ? MASK : valueText(value, room, parents)
}

function objectText(value: object, room: number, parents: object[]): string {
  const atom = atomText(value)
  if (atom !== undefined) return atom
  if (parents.includes(value)) return '(circular)'
  if (parents.length === MAX_DEPTH) return Array.isArray(value) ? '[…]' : '{…}'
  const path = [...parents, value]
  if (Array.isArray(value))
    return `[${joinParts(value.length, room, (index, left) => memberText(value, String(index), left, path))}]`
  const fields = Object.keys(value)
  const textAt = (index: number, left: number) =>
    `${shorten(fields[index])}: ${memberText(value, fields[index], left, path)}`
  return fields.length ? `{ ${joinParts(fields.length, room, textAt)} }` : '{}'
}

function valueText(value: unknown, room: number, parents: object[]): string {
  try {
    return isObject(value) ? objectText(rawOf(value), room, parents) : primitiveText(value)
  } catch {
    return '(unreadable)'
  }
}

export const toText = (value: unknown): string => valueText(value, MAX_LINE, [])

/** The text of one field, masked if its name calls for that. */
export const fieldText = (data: object, field: string): string => memberText(data, field, MAX_LINE, [data])
