import { cleanQuery, refuse } from '../query/clean.js'
import { canonicalKey } from '../query/key.js'
import { Entry } from '../records/entry.js'
import { statusOf } from '../support/diagnostics.js'
import type { AnyData, Id } from '../support/types.js'
import { isEmpty, isObject } from '../support/values.js'
import { readAnswer, rowsOf } from './answer.js'
import { createGetBatcher } from './batch-gets.js'
import type { SyncContext } from './context.js'
import { describeQuery } from './pagination.js'
import { SEND, SIGNAL, VIA, type CallParams } from './params.js'
import { arriving, tick, type Flight } from './trail.js'

/** `find`, `count` and `get`. */
export function createReads(context: SyncContext) {
  const { local, options, calls, ledger, events, pagination, keyOfRow } = context
  const { records, pending } = local
  const { trail } = ledger
  const getInBatch = createGetBatcher(context)
  const sharedGets = new Map<string, { request: Promise<unknown>; flight: Flight }>()

  /** The stored records for an answer's rows and their ids, or `undefined` where they stay out of the store. */
  async function store(rows: AnyData[], flight: Flight, params: CallParams, session: AbortSignal) {
    if (params.skipStore) return
    const creations = events.waitForCreations(rows)
    if (creations) await creations
    if (session.aborted) return
    events.flush()
    const taken = rows
      .map((row) => {
        const key = keyOfRow(row)
        return key === undefined ? row : arriving(flight.since, () => ledger.read(key, row, flight, params))
      })
      .filter((item) => item !== undefined)
    const data = taken.map((item) => {
      if (!(item instanceof Entry)) return item
      return params.clones ? local.toClone(item.record) : records.recordOf(item)
    })
    const ids = taken.filter((item) => item instanceof Entry).map((entry) => entry.id as Id)
    // A page first takes hold of its rows.
    if (!params[SIGNAL]) local.eviction.trim()
    return { data, ids }
  }

  async function find(params: CallParams): Promise<unknown> {
    const end = pending.start('find')
    const flight = trail.depart()
    const session = calls.session.signal
    try {
      const response = await calls.call('find', [], params, () => (flight.since = tick()))
      const rows = rowsOf(response)
      const stored = rows && (await store(rows, flight, params, session))
      if (!stored) return response

      const { data, ids } = stored
      const answer = readAnswer(response, params.query)
      const total = answer.total - (rows.length - data.length)
      if (!params[SIGNAL]) {
        const { limit, isBare } = answer
        pagination.record(describeQuery(params), total, { ids, limit, isBare, queriedAt: Date.now() })
      }
      return Array.isArray(response) ? data : { ...(response as object), data, total }
    } finally {
      trail.land(flight)
      end()
    }
  }

  async function count(params: CallParams): Promise<number> {
    const end = pending.start('count')
    const { $limit, $skip, ...query } = params.query ?? {}
    try {
      const response = await calls.call('find', [], { ...params, query: { ...query, $limit: 0 } })
      // A service with no pagination has no total, and answers `$limit: 0` with no rows.
      const isUntold = Array.isArray(response) && !response.length
      return readAnswer(isUntold ? await calls.call('find', [], { ...params, query }) : response).total
    } finally {
      end()
    }
  }

  async function fetchOne(id: unknown, params: CallParams, flight: Flight) {
    const key = String(id)
    const end = pending.start('get', key)
    const session = calls.session.signal
    const onSend = () => void (flight.since = tick())
    try {
      const isPlain = isEmpty(cleanQuery(params.query))
      const isBatched = options.batchGets && isPlain && !params[SEND] && !params[SIGNAL]
      const request = isBatched ? getInBatch(id, params, onSend) : calls.call('get', [id], params, onSend)
      const row = await request.catch((error) => {
        // A record that is not in one query, route or service may still exist.
        const isGone = statusOf(error) === 404 && isPlain && !params.route && !params[VIA]
        if (isGone && !params.skipStore && !session.aborted) {
          events.flush()
          ledger.missing(key, flight)
        }
        throw error
      })
      const stored = isObject(row) && (await store([row], flight, params, session))
      return stored ? (stored.data[0] ?? records.intake.build(row).record) : row
    } finally {
      trail.land(flight)
      end()
    }
  }

  async function get(id: unknown, params: CallParams): Promise<unknown> {
    if (id == null) refuse(`get() was given ${id} for an id. Wait until the id is known.`)
    const stored = (params.skipGetIfExists ?? options.skipGetIfExists) && local.getFromStore(id, params)
    if (stored) return stored

    const key = canonicalKey([String(id), params, params[VIA]])
    const shared = sharedGets.get(key)
    // One that left before the record's latest news would not tell what that news led to.
    if (shared && !params[SEND] && !trail.since(String(id), shared.flight).length) return shared.request
    const flight = trail.depart()
    const own = { flight, request: fetchOne(id, params, flight) }
    sharedGets.set(key, own)
    try {
      return await own.request
    } finally {
      if (sharedGets.get(key) === own) sharedGets.delete(key)
    }
  }

  /** A get that shares no request, since one that left earlier cannot settle a doubt. */
  const check = (id: unknown) => fetchOne(id, {}, trail.depart())

  return { find, count, get, check, stopSharing: (): void => sharedGets.clear() }
}
