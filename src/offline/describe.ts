/** What the outbox keeps of a write of the engine. */
import { errors } from '@feathersjs/errors'
import { VIA, type CallParams } from '../connection/params.js'
import { confirmedOf } from '../records/layers.js'
import { statusOf } from '../support/diagnostics.js'
import { own, pick } from '../support/objects.js'
import type { AnyData } from '../support/types.js'
import type { Siblings } from '../sync/siblings.js'
import { isKnownTemp, parentsOf, withRealIds } from '../sync/writes/temp-references.js'
import type { Write } from '../sync/writes/write.js'
import type { StoredError, StoredWrite } from './format.js'
import { withoutSecrets, type IsSecret } from './secrets.js'
import { encode, readBlobs } from './values.js'

/** These have done their work when the write was planned, or hold credentials. */
const UNKEPT_PARAMS = ['data', 'diff', 'with', 'eager', 'timeout', 'authentication', 'connection', 'user']

export type Description = Omit<StoredWrite, 'owner' | 'progress' | 'attempt' | 'error' | 'isInLine'>

function isStorable(value: unknown): boolean {
  try {
    return typeof value !== 'function' && !readBlobs(value) && encode(value) !== undefined
  } catch {
    return false
  }
}

/** A query that could not be kept must fail the whole write, which without it could reach other rows. */
function keptParams({ query, route, ...rest }: CallParams, isSecret: IsSecret): AnyData {
  const others = pick(rest, (name, value) => !UNKEPT_PARAMS.includes(name) && isStorable(value))
  return pick({ ...withoutSecrets(others, isSecret), query, route }, (_, value) => value !== undefined)
}

/** It holds the real id of each record that has got one by now. */
export function describeWrite(
  asked: Write,
  service: string,
  siblings: Siblings,
  isSecret: IsSecret,
): Description {
  const write = withRealIds(siblings, asked)
  const { method, entry, instances, params } = write
  const tempIds = instances.map((instance) => (instance?.isTemp ? instance.storeKey : undefined))
  const needs = parentsOf(write).filter((tempId) => isKnownTemp(siblings, tempId))
  const late = write.readLate?.() ?? {}
  const record = entry && method !== 'create' && !entry.isTemp && !entry.isUnsent && { ...confirmedOf(entry) }
  const whole =
    entry?.isTemp && method !== 'create' && withRealIds(siblings, { ...asked, data: asked.whole }).data
  return {
    service,
    via: params[VIA],
    method,
    id: entry ? entry.id : write.id,
    data: Object.keys(late).length ? { ...(write.data as AnyData), ...late } : write.data,
    params: keptParams({ ...params, route: params.route ?? entry?.route }, isSecret),
    tempIds: tempIds.some(Boolean) ? tempIds : undefined,
    needs: needs.length ? needs : undefined,
    whole: (whole || undefined) as AnyData | undefined,
    record: record && isStorable(record) ? withoutSecrets(record, isSecret) : undefined,
    baseline: write.baseline,
  }
}

export function describeError(error: unknown, isSecret: IsSecret): StoredError {
  const { name = 'Error', message = String(error), data } = Object(error) as Partial<StoredError>
  return {
    name,
    message,
    code: statusOf(error),
    data: isStorable(data) ? withoutSecrets(data, isSecret) : undefined,
  }
}

/** A Feathers error comes back as one of its class. */
export function reviveError({ name, message, code, data }: StoredError): Error {
  const Class = (own(errors, name) ?? Error) as new (message: string) => Error
  return Object.assign(new Class(message), { name, code, data })
}
