/** Many small live lists on one store, such as the cells of a calendar. Each has a subscriber. */
import { deepStrictEqual } from 'node:assert'
import * as db from '@tanstack/db'
import { nextTick, shallowReactive, watch } from 'vue'
import { repeat, timed, usedHeap } from '../clock.js'
import { mean } from '../statistics.js'
import { pickFrom, seededRandom } from '../workload.js'
import { connect } from './clients.js'

const WARM_UP = { most: 2000, fewest: 3, budgetMs: 100 }
const EVENTS = { most: 5000, fewest: 5, budgetMs: 300 }

/** The filter of list number `n` for Feathers and for TanStack DB, the fields that it reads, and the lists of a row. */
const FILTERS = {
  equality: {
    query: (n) => ({ ownerId: n }),
    where: (row, n) => db.eq(row.ownerId, n),
    fields: ['ownerId'],
    listsOf: (row) => [row.ownerId],
  },
  range: {
    query: (n) => ({ start: { $gte: n * 100, $lt: (n + 1) * 100 } }),
    where: (row, n) => db.and(db.gte(row.start, n * 100), db.lt(row.start, (n + 1) * 100)),
    fields: ['start'],
    listsOf: (row) => [Math.floor(row.start / 100)],
  },
  or: {
    query: (n) => ({ $or: [{ ownerId: n }, { reviewerId: n }] }),
    where: (row, n) => db.or(db.eq(row.ownerId, n), db.eq(row.reviewerId, n)),
    fields: ['ownerId', 'reviewerId'],
    listsOf: (row) => [...new Set([row.ownerId, row.reviewerId])],
  },
}

function feathersSubject(subject, filter) {
  const { service, load, patched } = connect(subject)
  function open(n, onRows) {
    const list = service.findInStore({ query: filter.query(n) })
    watch(() => list.data, onRows, { immediate: true })
  }
  return { load, open, patched }
}

function tanstackSubject(subject, filter) {
  const indexType = subject === 'tanstack' ? db.BasicIndex : db.BTreeIndex
  let channel, indexes
  const rows = db.createCollection({
    getKey: (row) => row.id,
    startSync: true,
    sync: { rowUpdateMode: 'full', sync: (given) => void (channel = given) },
  })
  function transact(type, values) {
    channel.begin()
    for (const value of values) channel.write({ type, value })
    channel.commit()
  }
  return {
    load(values) {
      transact('insert', values)
      channel.markReady()
    },
    async open(n, onRows) {
      indexes ??= filter.fields.map((field) => rows.createIndex((row) => row[field], { indexType }))
      const list = db.createLiveQueryCollection((query) =>
        query.from({ row: rows }).where(({ row }) => filter.where(row, n)),
      )
      await list.preload()
      onRows([])
      // Without the initial state, a subscriber does not hear of the first rows leaving.
      list.subscribeChanges(() => onRows(list.toArray), { includeInitialState: true })
    },
    patched: (row) => transact('update', [row]),
  }
}

/** The floor: code that knows the filter, and moves each row between its lists by hand. */
function vueSubject(_, { listsOf }) {
  const [byId, lists] = [new Map(), []]
  const listOf = (n) => (lists[n] ??= shallowReactive(new Map()))
  function patched(row) {
    if (byId.has(row.id)) for (const n of listsOf(byId.get(row.id))) listOf(n).delete(row.id)
    for (const n of listsOf(row)) listOf(n).set(row.id, row)
    byId.set(row.id, row)
  }
  return {
    load: (rows) => rows.forEach(patched),
    open: (n, onRows) => watch(() => [...listOf(n).values()], onRows, { immediate: true }),
    patched,
  }
}

const SUBJECTS = {
  kit: feathersSubject,
  'feathers-pinia': feathersSubject,
  tanstack: tanstackSubject,
  'tanstack-btree': tanstackSubject,
  vue: vueSubject,
}

/** An event moves a random row to other lists. With `isElsewhere`, it changes a row that is in none. */
export async function measure(name, listCount, { filter: kind, rowsPerList = 1, isElsewhere }) {
  const filter = FILTERS[kind]
  const subject = SUBJECTS[name](name, filter)
  const random = seededRandom(4)
  const below = (end) => Math.floor(random() * end)
  function rowOf(id, firstList) {
    const [ownerId, reviewerId] = [firstList + below(listCount), firstList + below(listCount)]
    return { id, title: `Task ${id}`, ownerId, reviewerId, start: firstList * 100 + below(listCount * 100) }
  }
  const listed = Array.from({ length: listCount * rowsPerList }, (_, id) => rowOf(id, 0))
  const unlisted = Array.from({ length: isElsewhere ? 100 : 0 }, (_, at) =>
    rowOf(listed.length + at, listCount),
  )
  const rows = [...listed, ...unlisted]
  const shown = []

  function check() {
    const expected = Array.from({ length: listCount }, () => [])
    for (const row of rows) for (const n of filter.listsOf(row)) expected[n]?.push(row.id)
    deepStrictEqual(
      shown.map((list) => list.map(({ id }) => id).sort((a, b) => a - b)),
      expected,
    )
  }
  const change = ({ id }, firstList) => ({ ...(rows[id] = rowOf(id, firstList)) })
  const nextEvent = () =>
    isElsewhere ? change(pickFrom(unlisted, random), listCount) : change(pickFrom(listed, random), 0)
  function deliver(row) {
    subject.patched(row)
    return nextTick()
  }

  await subject.load(rows.map((row) => ({ ...row })))
  await usedHeap()
  const open = await timed(async () => {
    for (let n = 0; n < listCount; n++) await subject.open(n, (list) => (shown[n] = list))
  })
  check()
  await usedHeap()
  await repeat(WARM_UP, nextEvent, deliver)
  const event = mean(await repeat(EVENTS, nextEvent, deliver))
  check()
  // The lists must still be live.
  await deliver(change(listed[0], 0))
  check()
  return { open, event }
}
