import { cleanQuery, refuse } from '../query/clean.js'
import { canonicalKey, keyOfId } from '../query/key.js'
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

/** A stored record, its clone, or a row that has no id. */
type Taken = Entry | AnyData

const handOut = (item: Taken) => (item instanceof Entry ? item.record : item)

/** Making records reactive is a third of what loading them costs, and few callers read a bulk load's answer. */
const LAZY_ABOVE = 1000

function withData(page: object, taken: Taken[]): object {
  if (taken.length <= LAZY_ABOVE) return { ...page, data: taken.map(handOut) }
  let data: AnyData[] | undefined
  return {
    ...page,
    get data() {
      return (data ??= taken.map(handOut))
    },
    set data(rows) {
      data = rows
    },
  }
}

/** `find`, `count` and `get`. */
export function createReads(context: SyncContext) {
  const { local, options, calls, ledger, events, pagination, keyOfRow } = context
  const { records, pending } = local
  const { trail } = ledger
  const getInBatch = createGetBatcher(context)
  const sharedGets = new Map<string, { request: Promise<unknown>; flight: Flight }>()

  /** The entries for an answer's rows, or `undefined` where they stay out of the store. A row with no id stays a row. */
  async function store(rows: AnyData[], flight: Flight, params: CallParams, session: AbortSignal) {
    if (params.skipStore) return
    const creations = events.waitForCreations(rows)
    if (creations) await creations
    if (session.aborted) return
    events.flush()
    const taken: Taken[] = []
    arriving(flight.since, () => {
      for (const row of rows) {
        const key = keyOfRow(row)
        const item = key === undefined ? row : ledger.read(key, row, flight, params)
        if (item instanceof Entry) taken.push(params.clones ? local.toClone(item.record) : records.use(item))
        else if (item !== undefined) taken.push(item)
      }
    })
    // A page first takes hold of its rows.
    if (!params[SIGNAL]) local.eviction.trim()
    return taken
  }

  const idOf = (item: Taken) => (item instanceof Entry ? item.id : item?.[records.idField]) as Id

  async function find(params: CallParams): Promise<unknown> {
    const end = pending.start('find')
    const flight = trail.depart()
    const session = calls.session.signal
    try {
      const response = await calls.call('find', [], params, () => (flight.since = tick()))
      const rows = rowsOf(response)
      const taken = rows && (await store(rows, flight, params, session))
      if (!taken) return response

      const answer = readAnswer(response, params.query)
      const total = answer.total - (rows.length - taken.length)
      if (!params[SIGNAL]) {
        const { limit, isBare } = answer
        const ids = taken.map(idOf).filter((id) => id != null)
        pagination.record(describeQuery(params), total, { ids, limit, isBare, queriedAt: Date.now() })
      }
      return Array.isArray(response)
        ? taken.map(handOut)
        : withData({ ...(response as object), total }, taken)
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

  /** A record that is not in one query or route may still exist. Unless an outage may have hidden its removal. */
  function takeNotFound(key: string, flight: Flight, isPlain: boolean, hasRoute: boolean) {
    events.flush()
    const entry = records.get(key)
    const isUnvouched = !!entry?.confirmedAt && !ledger.isCurrent(entry)
    if (isPlain && (!hasRoute || isUnvouched)) ledger.missing(key, flight)
    else if (isUnvouched && !hasRoute) context.doubts.ask(key, entry.id)
  }

  async function fetchOne(id: unknown, params: CallParams, flight: Flight) {
    const key = keyOfId(id)
    const end = pending.start('get', key)
    const session = calls.session.signal
    const onSend = () => void (flight.since = tick())
    try {
      const isPlain = isEmpty(cleanQuery(params.query))
      const isBatched = options.batchGets && isPlain && !params[SEND] && !params[SIGNAL]
      const request = isBatched ? getInBatch(id, params, onSend) : calls.call('get', [id], params, onSend)
      const row = await request.catch((error) => {
        if (statusOf(error) === 404 && !params[VIA] && !params.skipStore && !session.aborted)
          takeNotFound(key, flight, isPlain, !!params.route)
        throw error
      })
      const taken = isObject(row) && (await store([row], flight, params, session))
      return taken ? handOut(taken[0] ?? records.intake.build(row)) : row
    } finally {
      trail.land(flight)
      end()
    }
  }

  async function get(id: unknown, params: CallParams): Promise<unknown> {
    if (id == null) refuse(`get() was given ${id} for an id. Wait until the id is known.`)
    const stored = (params.skipGetIfExists ?? options.skipGetIfExists) && local.getFromStore(id, params)
    if (stored) return stored

    const key = canonicalKey([keyOfId(id), params, params[VIA]])
    const shared = sharedGets.get(key)
    // One that left before the record's latest news would not tell what that news led to.
    if (shared && !params[SEND] && !trail.since(keyOfId(id), shared.flight).length) return shared.request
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
