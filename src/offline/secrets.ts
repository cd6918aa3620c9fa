/** Keeps passwords and tokens out of storage. */
import { mapValues, pick } from '../support/objects.js'
import { isStruct } from '../support/value-kinds.js'
import { forEachLeaf } from './values.js'

const USUAL_SECRETS =
  /pass(word|wd|phrase)|secret$|^(authorization|cookie)$|(access|refresh|auth|api|reset|verify)[-_]?token$|(api|private)[-_]?key$/i

export type IsSecret = (field: string) => boolean

export const secretsNamed =
  (names: readonly string[] = []): IsSecret =>
  (field) =>
    USUAL_SECRETS.test(field) || field.split('.').some((part) => names.includes(part))

/** A flag or a date such as `passwordChangedAt` gives nothing away, and neither does an empty field. */
const isTelling = (value: unknown) =>
  typeof value === 'number' || (typeof value === 'string' && value !== '' && !/^\d{4}-\d\d-\d\dT/.test(value))

function holdsAnything(value: unknown): boolean {
  let isFound = false
  forEachLeaf(value, (leaf) => (isFound ||= isTelling(leaf)))
  return isFound
}

export function holdsSecret(value: unknown, isSecret: IsSecret): boolean {
  if (Array.isArray(value)) return value.some((item) => holdsSecret(item, isSecret))
  if (!isStruct(value)) return false
  return Object.entries(value).some(([field, item]) =>
    isSecret(field) ? holdsAnything(item) : holdsSecret(item, isSecret),
  )
}

export function withoutSecrets<T>(value: T, isSecret: IsSecret): T {
  if (Array.isArray(value)) return value.map((item) => withoutSecrets(item, isSecret)) as T
  if (!isStruct(value)) return value
  const open = pick(value, (field, item) => !isSecret(field) || !holdsAnything(item))
  return mapValues(open, (item) => withoutSecrets(item, isSecret)) as T
}
