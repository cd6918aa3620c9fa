import { HEARD, REWRITTEN, STORED, type Entry } from '../records/entry.js'
import { confirmedOf } from '../records/layers.js'
import type { AnyData } from '../support/types.js'
import { hasOwn, isObject, isStruct, mapValues, pick } from '../support/values.js'
import type { SyncContext } from './context.js'
import type { Params } from './params.js'
import type { Flight } from './trail.js'

/** The keys of a write that set a field, as opposed to operators and dotted paths. */
export const fieldsOf = (data: unknown): AnyData =>
  isStruct(data) ? pick(data, (key) => !/^\$|\./.test(key)) : {}

/** A write that the server has answered. */
export interface Answered {
  method: string
  data: unknown
  params: Params
  flight: Flight
  /** The instance that the caller holds for the record, if any. */
  holder?: Entry
}

/** Brings one row of a write's answer into the store, and gives the record for it. */
export function takeAnswer(context: SyncContext, row: unknown, write: Answered): unknown {
  const { method, data, params, flight, holder } = write
  const { records } = context.local
  const key = isObject(row) ? context.keyOfRow(row) : undefined
  if (!isObject(row) || key === undefined) return row

  const known = records.get(key)
  const isAdopted = holder?.isTemp || (!known && (method === 'create' || !holder?.key))
  if (holder && holder !== known && method !== 'remove' && isAdopted) {
    records.identify(holder, row[records.idField])
    // The record came in under its id before the answer named it.
    if (known) records.merge(holder, confirmedOf(known))
    holder.flags |= (known?.flags ?? 0) & (HEARD | REWRITTEN)
  }

  const entry = records.get(key)
  const sent = fieldsOf(data)
  const isPartial = !!params.query?.$select
  const unset = isStruct(data) && isStruct(data.$unset) ? fieldsOf(data.$unset) : {}
  // An answer may leave out what it stored. It also leaves out what it refused, which the record never had.
  const isKept = (field: string) =>
    isPartial ||
    (!!entry && method !== 'update' && (method === 'create' || hasOwn(confirmedOf(entry), field)))
  const assumed = { ...pick(sent, isKept), ...mapValues(unset, () => undefined) }
  context.ledger.written(key, row, flight, { method, sent, assumed, isPartial })

  if (holder && !holder.key && !holder.is(STORED)) records.merge(holder, row)
  const result = records.get(key) ?? entry ?? holder ?? records.intake.build(row)
  return records.use(result).record
}
