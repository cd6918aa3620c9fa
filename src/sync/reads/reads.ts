import { SEND, SIGNAL, VIA, type CallParams } from '../../connection/params.js'
import { cleanQuery, refuse } from '../../query/clean.js'
import { canonicalKey, keyOfId } from '../../query/key.js'
import { Entry } from '../../records/entry.js'
import { statusOf } from '../../support/diagnostics.js'
import { equal } from '../../support/equal.js'
import { isEmpty, isObject } from '../../support/objects.js'
import type { AnyData, Id } from '../../support/types.js'
import type { SyncContext } from '../context.js'
import { takeInAsOf, tick } from '../ordering/clock.js'
import type { Flight } from '../ordering/journal.js'
import { createGetBatcher } from './batch-gets.js'
import { trackBroughtFields } from './brought-fields.js'
import { readAnswer, rowsOf } from './find-answer.js'
import type { OpenRecords } from './open-records.js'
import { describeQuery } from './pagination.js'
import { createIdSelector } from './select-id.js'

/** An association's params bring the function that batches its finds, so an app with none does not bundle it. */
export const FIND_IN_BATCH: unique symbol = Symbol()

export interface BatchedParams extends CallParams {
  [FIND_IN_BATCH]?(context: SyncContext, params: CallParams, onSend: () => void): Promise<unknown>
}

/** A stored record, its clone, or a row that has no id. */
type Taken = Entry | AnyData

const handOut = (item: Taken) => (item instanceof Entry ? item.record : item)

/** Making records reactive is a third of what loading them costs, and few callers read a bulk load's answer. */
const LAZY_ABOVE = 1000

/** A get that has been out for longer may never be answered, so a retry must not join it. */
const SHARED_FOR_MS = 5000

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

/** The option, under either of its names. */
export const skipsStored = (given: Pick<CallParams, 'skipGetIfExists' | 'skipRequestIfExists'>) =>
  given.skipGetIfExists ?? given.skipRequestIfExists

/** `find`, `count` and `get`. */
export function createReads(context: SyncContext, openRecords: OpenRecords) {
  const { local, options, calls, reconciler, events, pagination, keyOfRow } = context
  const { records, pending } = local
  const { journal } = reconciler
  const getInBatch = createGetBatcher(context)
  const idSelector = createIdSelector(records.identity)
  const sharedGets = new Map<string, { request: Promise<unknown>; flight: Flight; askedAt: number }>()

  /** The entries for an answer's rows, or `undefined` where they stay out of the store. A row with no id stays a row. */
  async function store(
    method: 'find' | 'get',
    given: AnyData[],
    flight: Flight,
    params: CallParams,
    session: AbortSignal,
  ) {
    if (params.skipStore) return
    const rows = given.map((row) => (isObject(row) ? records.identity.withId(row) : row))
    const creations = events.waitForCreations(rows)
    if (creations) await creations
    if (session.aborted) return
    events.flush()
    const taken: Taken[] = []
    const brought = trackBroughtFields(records, method, params)
    takeInAsOf(flight.since, () => {
      for (const row of rows) {
        const key = keyOfRow(row)
        const item =
          key === undefined ? row : reconciler.applyRead(key, brought.complete(row, key), flight, params)
        if (item instanceof Entry) {
          brought.note(item, row)
          if (params.route) item.route = params.route
        }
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
    const flight = journal.start()
    const session = calls.session.signal
    try {
      const onSend = () => (flight.since = tick())
      const findInBatch = options.batchGets && !params[SEND] && (params as BatchedParams)[FIND_IN_BATCH]
      const response = await idSelector.read(params, (sent) =>
        findInBatch ? findInBatch(context, sent, onSend) : calls.call('find', [], sent, onSend),
      )
      // A call made on the Feathers service itself gets whatever that answers.
      if (params.skipStore || (params[SEND] && !rowsOf(response))) return response
      const answer = readAnswer(response, params.query)
      const { rows } = answer
      const taken = await store('find', rows, flight, params, session)
      if (!taken) return response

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
      journal.finish(flight)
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
      if (!isUntold) return readAnswer(response, { $limit: 0 }).total
      return readAnswer(await calls.call('find', [], { ...params, query })).total
    } finally {
      end()
    }
  }

  /** Many servers list rows that only their owner may get, so the pages that show the record have the last word. */
  function removeUnlessListed(key: string, flight: Flight) {
    const pages = openRecords.pagesShowing(key)
    for (const page of pages) page.check(key)
    if (!pages.length) reconciler.applyNotFound(key, flight)
  }

  /** A record that is not in one query or route may still exist. Unless an outage may have hidden its removal. */
  function takeNotFound(key: string, flight: Flight, isPlain: boolean, route: unknown) {
    events.flush()
    const entry = records.get(key)
    const mayBeStale = !!entry?.confirmedAt && !reconciler.isCurrent(entry)
    const isOwnRoute = !route || equal(route, entry?.route)
    if (isPlain && (isOwnRoute || mayBeStale)) removeUnlessListed(key, flight)
    else if (mayBeStale && !route) context.checks.request(key, entry.id)
  }

  /** A page has lost a row whose get was answered 404 when the clock read `at`. */
  function confirmNotFound(key: string, at: number): void {
    const entry = records.get(key)
    if (entry && entry.confirmedAt > at) context.checks.request(key, entry.id)
    else if (entry) removeUnlessListed(key, { since: at })
  }

  async function fetchOne(id: unknown, params: CallParams, flight: Flight) {
    const key = keyOfId(id)
    const end = pending.start('get', key)
    const session = calls.session.signal
    const onSend = () => (flight.since = tick())
    try {
      const isPlain = isEmpty(cleanQuery(params.query))
      const isBatched = options.batchGets && isPlain && !params[SEND] && !params[SIGNAL]
      const request = isBatched
        ? getInBatch(id, params, onSend)
        : idSelector.read(params, (sent) => calls.call('get', [id], sent, onSend))
      const row = await request.catch((error) => {
        if (statusOf(error) === 404 && !params[VIA] && !params.skipStore && !session.aborted)
          takeNotFound(key, flight, isPlain, params.route)
        throw error
      })
      const taken = isObject(row) && (await store('get', [row], flight, params, session))
      return taken ? handOut(taken[0] ?? records.intake.build(row)) : row
    } finally {
      journal.finish(flight)
      end()
    }
  }

  async function get(id: unknown, params: CallParams): Promise<unknown> {
    if (id == null) refuse(`get() was given ${id} for an id. Wait until the id is known.`)
    const stored = (skipsStored(params) ?? skipsStored(options)) && local.getFromStore(id, params)
    if (stored) return stored

    const key = canonicalKey([keyOfId(id), params, params[VIA]])
    const shared = sharedGets.get(key)
    // One that left before the record's latest change would not tell what that change led to.
    const isCurrent = shared && !journal.since(keyOfId(id), shared.flight).length
    if (isCurrent && !params[SEND] && Date.now() - shared.askedAt < SHARED_FOR_MS) return shared.request
    const flight = journal.start()
    const own = { flight, askedAt: Date.now(), request: fetchOne(id, params, flight) }
    sharedGets.set(key, own)
    try {
      return await own.request
    } finally {
      if (sharedGets.get(key) === own) sharedGets.delete(key)
    }
  }

  /** A get that shares no request, since one that left earlier cannot settle the order of changes. */
  const check = (id: unknown) => {
    const route = records.get(keyOfId(id))?.route
    return fetchOne(id, route ? { route } : {}, journal.start())
  }

  /** What was asked as one user, or of one service, says nothing of the next. */
  function forget(): void {
    sharedGets.clear()
  }

  return { find, count, get, check, confirmNotFound, forget, withSelectedId: idSelector.withKnownId }
}
