/** How a write is stored. A change to this needs a new version, and a migration from test/offline/format-1.json. */
import type { Attempt } from '../connection/params.js'
import { isStruct } from '../support/value-kinds.js'
import type { AnyData } from '../support/types.js'
import type { WriteMethod } from '../sync/writes/write.js'
import { decode, encode } from './values.js'

const FORMAT = 'feathers-pinia-kit/outbox'
const VERSION = 1
const METHODS = ['create', 'update', 'patch', 'remove']
const PROGRESS = ['unsent', 'sent', 'failed']
const ORDER_DIGITS = 11

export interface StoredError {
  name: string
  message: string
  code?: number
  data?: unknown
}

/** The error of a write that was out when its page closed, and that nothing can settle. */
export const LEFT_IN_DOUBT: StoredError = {
  name: 'OutcomeUnknown',
  message: 'The page closed during this write, so its outcome is unknown.',
}

export interface StoredWrite {
  /** The id of its user. Absent if nobody was signed in. */
  owner?: string
  /** The path of its store. */
  service: string
  /** The path of another service that takes the call. */
  via?: string
  method: WriteMethod
  id?: unknown
  data?: unknown
  params: AnyData
  /** `sent`: it has left at least once, and may have happened. */
  progress: 'unsent' | 'sent' | 'failed'
  /** What has left, with its key under `safeWrites`. */
  attempt?: Attempt
  error?: StoredError
  /** It has had to wait, so other tabs' later writes wait for it. */
  isInLine?: boolean
  /** The temp id of each record that it writes, for those that have no id yet. */
  tempIds?: (string | undefined)[]
  /** The temp ids in its data, whose records must be created first. */
  needs?: string[]
  /** What its record is created with, if that is a temp whose create fails. */
  whole?: AnyData
  /** The confirmed record, on which it shows while that is not loaded. */
  record?: AnyData
  /** For the save of a clone: what the clone started from. */
  baseline?: AnyData
}

export type Reading =
  | { kind: 'write'; write: StoredWrite }
  | { kind: 'absent' }
  /** Written by a later release, so it must be left as it is. */
  | { kind: 'newer' }
  | { kind: 'damaged' }

export const prefixOf = (alias: string) => `outbox:${alias}:`

/** Keys sort in the order of their writes. `order` counts thousandths of a millisecond. */
export const keyOf = (prefix: string, order: number, tab: string) =>
  `${prefix}${order.toString(36).padStart(ORDER_DIGITS, '0')}:${tab}`

/** The parts of a key, or nothing if it is not that of a write. */
export function partsOf(prefix: string, key: string): { order: number; tab: string } | undefined {
  const parts = key.startsWith(prefix) && /^([a-z\d]{11}):([a-z\d]+)$/.exec(key.slice(prefix.length))
  return parts ? { order: parseInt(parts[1], 36), tab: parts[2] } : undefined
}

export function serialize(write: StoredWrite): string {
  const fields = Object.entries(write).filter(([, value]) => value !== undefined)
  return JSON.stringify({ format: FORMAT, version: VERSION, write: encode(Object.fromEntries(fields)) })
}

const isAbsentOrStruct = (value: unknown) => value === undefined || isStruct(value)

function isSound(write: unknown): write is StoredWrite {
  if (!isStruct(write)) return false
  const { owner = '', service, method, id, params, progress, tempIds = [], needs = [] } = write
  const hasTarget = method === 'create' || id !== undefined || write.tempIds !== undefined
  return (
    hasTarget &&
    [owner, service].every((text) => typeof text === 'string') &&
    METHODS.includes(method as string) &&
    PROGRESS.includes(progress as string) &&
    isStruct(params) &&
    [tempIds, needs].every(Array.isArray) &&
    [write.attempt, write.error, write.whole, write.record, write.baseline].every(isAbsentOrStruct)
  )
}

export function deserialize(text: unknown): Reading {
  if (text == null) return { kind: 'absent' }
  try {
    const saved = JSON.parse(text as string)
    if (saved.format === FORMAT && saved.version > VERSION) return { kind: 'newer' }
    const write = saved.format === FORMAT && saved.version === VERSION && decode(saved.write)
    return isSound(write) ? { kind: 'write', write } : { kind: 'damaged' }
  } catch {
    return { kind: 'damaged' }
  }
}
