/** Gathers the finds that associations make in one tick. `{ userId: 1 }` and `{ userId: 2 }` become one `$in`. */
import { SIGNAL, VIA, type CallParams } from '../../connection/params.js'
import { canonicalKey } from '../../query/key.js'
import { skipOf, toCount } from '../../query/parse.js'
import { REST_MAX_ITEMS } from '../../query/wire.js'
import { noop, statusOf } from '../../support/diagnostics.js'
import { cached, toArray } from '../../support/objects.js'
import type { AnyData, Query } from '../../support/types.js'
import type { SyncContext } from '../context.js'
import { readAnswer } from './find-answer.js'

/** How many rows a find asks for. The server lowers it to its own largest page. */
const PAGE_SIZE = 1000

/** How hooks, validators and databases refuse a list of values, or one value in it. */
const REFUSALS = [400, 403, 404, 422, 500]

interface Wanted {
  params: CallParams
  onSend(): void
  resolve(response: unknown): void
  reject(error: unknown): void
}

/** Finds that differ only in the value of one field. */
interface Batch {
  field: string
  members: Wanted[]
}

const limitOf = ({ params }: Wanted) => toCount(params.query?.$limit, '$limit')

/** The fields by which rows could be handed back to this find. */
function keyFieldsOf({ $select, ...query }: Query = {}): string[] {
  const isKey = (value: unknown) => typeof value === 'string' || typeof value === 'number'
  return Object.keys(query).filter(
    (field) => !/^\$|\./.test(field) && isKey(query[field]) && toArray($select ?? field).includes(field),
  )
}

/** Each find joins the largest batch that it fits. */
function batchesOf(wanted: Wanted[]): Batch[] {
  const possible = new Map<string, Batch>()
  const choices = wanted.map((one) =>
    keyFieldsOf(one.params.query).map((field) => {
      const rest = { ...one.params, query: { ...one.params.query, [field]: undefined } }
      const batch = cached(possible, canonicalKey([field, rest, rest[VIA]]), () => ({ field, members: [] }))
      batch.members.push(one)
      return batch
    }),
  )
  const chosen = choices.map((batches) => batches.sort((a, b) => b.members.length - a.members.length)[0])
  for (const batch of possible.values()) batch.members = []
  const batches = wanted.map((one, at) => {
    const batch = chosen[at] ?? { field: '', members: [] }
    batch.members.push(one)
    return batch
  })
  return [...new Set(batches)]
}

/** What the server would have answered to one find, given all its rows. */
function answerFor(one: Wanted, rows: AnyData[], isBare: boolean) {
  const [skip, limit] = [skipOf(one.params.query), limitOf(one)]
  const data = rows.slice(skip, skip + (limit ?? Infinity))
  return isBare ? data : { data, total: rows.length, limit, skip }
}

function createFindBatcher({ calls, local: { records }, transport }: SyncContext) {
  let waiting: Wanted[] = []

  /** Every row of a query, or nothing if that takes more than `mostRequests`. */
  async function findAll(params: CallParams, onSend: () => void, mostRequests = Infinity) {
    const rows = new Map<unknown, AnyData>()
    let hasShifted = false
    let firstTotal: number | undefined
    for (let skip = 0; ;) {
      const query = { ...params.query, $limit: PAGE_SIZE, $skip: skip || undefined }
      const page = readAnswer(await calls.call('find', [], { ...params, query }, skip ? noop : onSend), query)
      const countBefore = rows.size
      for (const row of page.rows) rows.set(records.keyOf(records.identity.withId(row)) ?? row, row)
      skip += page.rows.length
      firstTotal ??= page.total
      hasShifted ||= rows.size < skip || (!page.isBare && page.total !== firstTotal)
      const hasMore = page.isBare ? page.rows.length === PAGE_SIZE : skip < page.total
      if (!hasMore || rows.size === countBefore)
        return { rows: [...rows.values()], isBare: page.isBare, hasShifted }
      if (page.total / page.rows.length > mostRequests) return undefined
    }
  }

  async function findAlone(one: Wanted): Promise<unknown> {
    const ask = () => calls.call('find', [], one.params, one.onSend)
    if (limitOf(one) !== undefined) return ask()
    try {
      const { rows, isBare } = (await findAll(one.params, one.onSend))!
      return answerFor(one, rows, isBare)
    } catch (error) {
      if (statusOf(error) === 400) return ask()
      throw error
    }
  }

  /** Tells whether it has answered them. */
  async function findTogether({ field, members }: Batch): Promise<boolean> {
    const valueOf = ({ params }: Wanted): unknown => params.query![field]
    const { [SIGNAL]: _signal, ...params } = members[0].params
    const query = { ...params.query, [field]: { $in: [...new Set(members.map(valueOf))] } }
    const onSend = () => members.forEach((one) => one.onSend())
    // Short lists from many rows each are cheaper to ask for one by one.
    const mostRequests = limitOf(members[0]) === undefined ? Infinity : members.length
    const found = await findAll({ ...params, query }, onSend, mostRequests)
    if (!found || found.hasShifted) return false

    const rowsByValue = new Map(members.map((one) => [String(valueOf(one)), [] as AnyData[]]))
    for (const row of found.rows) {
      const lists = [...new Set(toArray(row[field]).map(String))].flatMap((key) =>
        rowsByValue.has(key) ? key : [],
      )
      // The server hides or populates the field, or matches more loosely than we do.
      if (!lists.length) return false
      for (const key of lists) rowsByValue.get(key)!.push(row)
    }
    for (const one of members)
      one.resolve(answerFor(one, rowsByValue.get(String(valueOf(one)))!, found.isBare))
    return true
  }

  async function send(batch: Batch) {
    try {
      if (batch.members.length > 1 && (await findTogether(batch))) return
    } catch (error) {
      if (!REFUSALS.includes(statusOf(error)!)) return batch.members.forEach((one) => one.reject(error))
    }
    for (const one of batch.members) findAlone(one).then(one.resolve, one.reject)
  }

  function flush() {
    const size = transport() === 'rest' ? REST_MAX_ITEMS : Infinity
    const wanted = waiting
    waiting = []
    for (const { field, members } of batchesOf(wanted)) {
      while (members.length) void send({ field, members: members.splice(0, size) })
    }
  }

  return (params: CallParams, onSend: () => void) =>
    new Promise((resolve, reject) => {
      if (waiting.push({ params, onSend, resolve, reject }) === 1) queueMicrotask(flush)
    })
}

const batchers = new WeakMap<SyncContext, ReturnType<typeof createFindBatcher>>()

export function findInBatch(context: SyncContext, params: CallParams, onSend: () => void): Promise<unknown> {
  return cached(batchers, context, () => createFindBatcher(context))(params, onSend)
}
