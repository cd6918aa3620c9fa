import { MemoryService } from '@feathersjs/memory'
import fc from 'fast-check'
import { useBaseModel } from 'feathers-pinia-kit'
import { describe, expect, it } from 'vitest'
import { computed, watch } from 'vue'
import { idsOf } from './set-ups.js'

const SEED = 20_260_314

// Unlike the adapter, the store takes 1 for `true` and '9' for 9, so no value here is a form of another.
const number = fc.integer({ min: 2, max: 6 })
const text = fc.constantFrom('', 'a', 'B', 'ab', '10th', '9th')
const scalar = fc.oneof(number, text, fc.boolean(), fc.constant(null))
const plain = { noNullPrototype: true }

// The adapter's sort throws on a path that breaks off and is unstable between null and undefined, so
// sorted fields are always there.
const fields = fc.record(
  {
    size: number,
    name: text,
    mixed: fc.oneof(scalar, fc.array(number, { maxLength: 2 })),
    tags: fc.array(text, { maxLength: 3 }),
    place: fc.record({ floor: number }, plain),
    rare: scalar,
  },
  { requiredKeys: ['size', 'name', 'mixed', 'tags', 'place'], ...plain },
)
const id = fc.oneof(fc.integer({ min: 0, max: 120 }), fc.constantFrom('x', 'y', 'z', 'w'))
const row = fc.tuple(id, fields).map(([id, fields]) => ({ id, ...fields }))
const rows = (maxLength: number) => fc.uniqueArray(row, { selector: ({ id }) => id, maxLength, size: 'max' })

const condition = fc.oneof(
  scalar,
  fc.dictionary(fc.constantFrom('$ne', '$lt', '$lte', '$gt', '$gte'), scalar, {
    minKeys: 1,
    maxKeys: 2,
    ...plain,
  }),
  fc.dictionary(fc.constantFrom('$in', '$nin'), fc.array(scalar, { maxLength: 4 }), { minKeys: 1, ...plain }),
)
const field = fc.constantFrom('size', 'name', 'mixed', 'tags', 'place.floor', 'rare')
const { filter } = fc.letrec<{ filter: object }>((tie) => ({
  filter: fc.oneof(
    { maxDepth: 3 },
    fc.dictionary(field, condition, { maxKeys: 2, ...plain }),
    fc.record({ id: fc.record({ $in: fc.array(id) }, plain) }, plain),
    fc.dictionary(
      fc.constantFrom('$or', '$and'),
      fc.array(tie('filter'), { minLength: 1, maxLength: 3 }),
      plain,
    ),
  ),
}))
const settings = fc.record(
  {
    $sort: fc.dictionary(
      fc.constantFrom('size', 'name', 'mixed', 'tags', 'place.floor', 'place', 'id'),
      fc.constantFrom(1, -1),
      { maxKeys: 3, ...plain },
    ),
    $limit: fc.integer({ min: 0, max: 8 }),
    $skip: fc.integer({ min: 0, max: 8 }),
  },
  { requiredKeys: [], ...plain },
)
const query = fc.tuple(fc.oneof(filter, fc.constant({})), settings).map(([a, b]) => ({ ...a, ...b }))

/** What the memory adapter answers when it holds these records. */
async function adapterAnswer(store: Record<string, object>, query: object) {
  const adapter = new MemoryService({ store, paginate: { default: 10_000, max: 10_000 } })
  // `find` would refuse an $and inside an $or, which the adapter can run.
  const { data, total } = (await adapter._find({ query })) as any
  return { ids: idsOf(data), total }
}

const newStore = (): any => useBaseModel({ name: 'Row' }).store

function storeAnswer(store: any, query: object) {
  const { data, total } = store.findInStore({ query })
  return { ids: idsOf(data), total }
}

/** A change to the store, and the same change to a plain table. */
type Change = (store: any, table: Record<string, any>) => void

const onExisting = (change: (record: any) => void, at: number): Change => {
  return (store, table) => {
    const keys = Object.keys(table)
    const key = keys[at % keys.length]
    if (key) [store.itemsById[key], table[key]].forEach(change)
  }
}

const change: fc.Arbitrary<Change> = fc.oneof(
  row.map((row): Change => (store, table) => {
    store.addToStore(row)
    table[row.id] = { ...table[row.id], ...structuredClone(row) }
  }),
  row.map((row): Change => (store, table) => {
    // A merge would leave the unsaved edits of an existing record in place.
    delete store.itemsById[row.id]
    delete table[row.id]
    store.itemsById[row.id] = row
    table[row.id] = structuredClone(row)
  }),
  fc.tuple(id, number).map(([id, size]): Change => (store, table) => {
    store.patchInStore(id, { size })
    if (table[id]) table[id].size = size
  }),
  number.map((size): Change => (store, table) => {
    store.removeFromStore(null, { query: { size } })
    for (const key in table) if (table[key].size === size) delete table[key]
  }),
  id.map((id): Change => (store, table) => {
    store.removeFromStore(id)
    delete table[id]
  }),
  fc.tuple(fc.nat(), text).map(([at, name]) => onExisting((record) => (record.name = name), at)),
  fc.tuple(fc.nat(), number).map(([at, floor]) => onExisting((record) => (record.place.floor = floor), at)),
  fc.tuple(fc.nat(), text).map(([at, tag]) => onExisting((record) => record.tags.unshift(tag), at)),
  fc.nat().map((at) => onExisting((record) => delete record.rare, at)),
)

describe('on random data and queries', () => {
  it('findInStore answers as the memory adapter does', async () => {
    const property = fc.asyncProperty(rows(30), fc.array(query, { minLength: 5 }), async (rows, queries) => {
      const store = newStore()
      store.addToStore(rows)
      const table = Object.fromEntries(rows.map((row) => [row.id, row]))
      for (const query of queries)
        expect(storeAnswer(store, query)).toEqual(await adapterAnswer(table, query))
    })
    await fc.assert(property, { seed: SEED, numRuns: 150 })
  })

  it('a live view equals a fresh query after any changes, however seldom it is read', async () => {
    const batches = fc.array(fc.array(change, { maxLength: 8 }), { minLength: 4 })
    const queries = fc.array(query, { minLength: 3, maxLength: 4 })
    const property = fc.asyncProperty(rows(100), queries, batches, async (rows, queries, batches) => {
      const store = newStore()
      store.addToStore(rows)
      const table = Object.fromEntries(rows.map((row) => [row.id, structuredClone(row)]))
      const views = queries.map((query) => computed(() => storeAnswer(store, query)))
      // The first is read on every change, in the middle of the store's work.
      const stop = watch(views[0], () => {}, { flush: 'sync' })
      for (const batch of batches) {
        for (const apply of batch) apply(store, table)
        const now = JSON.parse(JSON.stringify(store.itemsById))
        expect(Object.keys(now)).toEqual(Object.keys(table))
        for (const [at, query] of queries.entries()) {
          expect(views[at].value).toEqual(await adapterAnswer(now, query))
        }
      }
      stop()
    })
    await fc.assert(property, { seed: SEED, numRuns: 80 })
  })

  it.each([2000, 2100, 4200, 9000])('a view that is %i changes behind catches up', async (count) => {
    const store = newStore()
    const queries = [
      { size: 1, $sort: { name: -1 }, $skip: 3, $limit: 5 },
      ...fc.sample(query, { seed: SEED }),
    ]
    const changed = fc.sample(row, { seed: SEED + count, numRuns: 300 })
    store.addToStore(changed)
    const views = queries.map((query) => computed(() => storeAnswer(store, query)))
    views.forEach((view) => view.value)

    store.removeFromStore(null, { query: { size: 1, $limit: 10 } })
    const busy = store.addToStore({ ...changed[0], id: 'busy' })
    for (let size = 0; size < count; size++) busy.size = size % 5
    const now = JSON.parse(JSON.stringify(store.itemsById))
    for (const [at, query] of queries.entries())
      expect(views[at].value).toEqual(await adapterAnswer(now, query))
  })

  it('a window stays full while the rows before it leave, far past those that it kept in order', () => {
    const store = newStore()
    store.addToStore(Array.from({ length: 300 }, (_, id) => ({ id, size: -id })))
    const window = computed(() => storeAnswer(store, { $sort: { size: 1 }, $skip: 2, $limit: 2 }))
    for (let id = 299; id > 3; id--) {
      expect(window.value).toEqual({ ids: [id - 2, id - 3], total: id + 1 })
      store.removeFromStore(id)
    }
  })
})
