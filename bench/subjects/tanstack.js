import { BasicIndex, BTreeIndex, createCollection, createLiveQueryCollection, eq } from '@tanstack/db'
import { LIST_ROWS } from '../workload.js'

const INDEX_TYPES = { BasicIndex, BTreeIndex }

/** Rows come in through a sync adapter, as a server's do: no optimistic state, no schema and no Vue. */
export function createSubject({ indexType }) {
  let channel
  let index
  const cities = createCollection({
    getKey: (city) => city.id,
    startSync: true,
    sync: { rowUpdateMode: 'full', sync: (given) => void (channel = given) },
  })

  function transact(type, rows) {
    channel.begin()
    for (const value of rows) channel.write({ type, value })
    channel.commit()
  }

  return {
    load(rows) {
      transact('insert', rows)
      channel.markReady()
    },
    async open(country) {
      // Built when a list first needs it, as this library's are. An index on the country only slows it down.
      index ??= cities.createIndex((city) => city.population, { indexType: INDEX_TYPES[indexType] })
      const list = createLiveQueryCollection((query) =>
        query
          .from({ city: cities })
          .where(({ city }) => eq(city.country, country))
          // It breaks ties by key. A second orderBy, on the id, gives the same rows far more slowly.
          .orderBy(({ city }) => city.population, 'desc')
          .limit(LIST_ROWS),
      )
      // `toArray` has a cost at each read, so the rows are kept until they change, as a computed keeps ours.
      let rows
      list.subscribeChanges(() => (rows = undefined))
      await list.preload()
      return () => (rows ??= list.toArray)
    },
    patched: (rows) => transact('update', rows),
    settle: () => Promise.resolve(),
  }
}
