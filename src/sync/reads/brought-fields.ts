import { SEND, VIA, type CallParams } from '../../connection/params.js'
import { canonicalKey } from '../../query/key.js'
import type { BroughtFields, Entry } from '../../records/entry.js'
import type { Records } from '../../records/records.js'
import { hasOwn } from '../../support/objects.js'
import type { AnyData } from '../../support/types.js'

/** How many different requests a record remembers. */
const KEPT_REQUESTS = 8

/** Requests that differ only in their page or their id ask for the same fields. */
function keyOfRequest(method: string, params: CallParams): string {
  const { $limit, $skip, ...query } = params.query ?? {}
  const { qid, clones, timeout, skipGetIfExists, ...others } = params
  // The params of a call made on the Feathers service itself may hold anything.
  return canonicalKey([method, { ...(params[SEND] ? {} : others), query, route: params.route }, params[VIA]])
}

/** A getter, such as an association, is the Model's and not the server's. */
const holds = (data: AnyData, field: string) => Object.getOwnPropertyDescriptor(data, field)?.writable

function hasExactly(row: AnyData, fields: string[]): boolean {
  let at = 0
  for (const field in row) if (field !== fields[at++]) return false
  return at === fields.length
}

/**
 * A record keeps the fields that a row lacks, since a get may bring more than a find. But when a request that brought
 * a record's `user` no longer does, the record has no user. This serves the rows of one answer.
 */
export function trackBroughtFields(records: Records, method: string, params: CallParams) {
  const request = keyOfRequest(method, params)
  /** What the row before this one had and got. Rows of one answer are mostly alike. */
  let previous: { had: Entry['broughtBy']; got: BroughtFields[] } | undefined

  return {
    /** The row, with the Model's default or else `undefined` for each field that has left its record. */
    complete(row: AnyData, key: string): AnyData {
      const entry = records.get(key)
      const brought = entry?.broughtBy?.find((it) => it.request === request)
      const lost = brought?.fields.filter((field) => !hasOwn(row, field) && holds(entry!.data, field))
      if (!lost?.length) return row
      const defaults = records.intake.hasModel ? { ...records.intake.build(row).data } : {}
      return { ...Object.fromEntries(lost.map((field) => [field, defaults[field]])), ...row }
    },

    note(entry: Entry, row: AnyData): void {
      const had = entry.broughtBy
      if (!previous || previous.had !== had || !hasExactly(row, previous.got[0].fields)) {
        const others = had?.filter((it) => it.request !== request) ?? []
        previous = { had, got: [{ request, fields: Object.keys(row) }, ...others].slice(0, KEPT_REQUESTS) }
      }
      entry.broughtBy = previous.got
    },
  }
}
