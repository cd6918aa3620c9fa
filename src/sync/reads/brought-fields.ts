import { SEND, VIA, type CallParams } from '../../connection/params.js'
import { canonicalKey } from '../../query/key.js'
import type { Records } from '../../records/records.js'
import { hasOwn, keepNewest } from '../../support/objects.js'
import type { AnyData } from '../../support/types.js'

const KEPT_REQUESTS = 100

/** Requests that differ only in their page or their id ask for the same fields. */
function keyOfRequest(method: string, params: CallParams): string {
  const { $limit, $skip, ...query } = params.query ?? {}
  const { qid, clones, timeout, skipGetIfExists, ...others } = params
  // The params of a call made on the Feathers service itself may hold anything.
  return canonicalKey([method, { ...(params[SEND] ? {} : others), query, route: params.route }, params[VIA]])
}

/**
 * A record keeps the fields that a row lacks, since a get may bring more than a find. But when a request that used to
 * bring `user` no longer does, the record has no user. This remembers which fields each request brings.
 */
export function createBroughtFields(records: Records) {
  const byRequest = new Map<string, Set<string>>()

  /** A getter, such as an association, is the Model's and not the server's. */
  const holds = (data: AnyData, field: string) => Object.getOwnPropertyDescriptor(data, field)?.writable

  /** The row, with the Model's default or else `undefined` for each field that has left its record. */
  function withLostFields(row: AnyData, key: string, brought: string[]): AnyData {
    const entry = records.get(key)
    const lost = entry ? brought.filter((field) => !hasOwn(row, field) && holds(entry.data, field)) : []
    if (!lost.length) return row
    const defaults = records.intake.hasModel ? { ...records.intake.build(row).data } : {}
    return { ...Object.fromEntries(lost.map((field) => [field, defaults[field]])), ...row }
  }

  return {
    /** Notes an answer's fields, and gives the function that completes each of its rows. */
    take(method: string, params: CallParams, rows: AnyData[]): (row: AnyData, key: string) => AnyData {
      const request = keyOfRequest(method, params)
      const fields = byRequest.get(request) ?? new Set<string>()
      const brought = [...fields]
      for (const row of rows) for (const field in row) fields.add(field)
      byRequest.delete(request)
      keepNewest(byRequest.set(request, fields), KEPT_REQUESTS)
      return (row, key) => (brought.length ? withLostFields(row, key, brought) : row)
    },
    clear: (): void => byRequest.clear(),
  }
}
