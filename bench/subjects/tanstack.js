import { BTreeIndex, createCollection, createLiveQueryCollection, eq } from '@tanstack/db'
import { LIST_ROWS } from '../workload.js'

/** Rows come in through a sync adapter, as a server's do: no optimistic state, no schema and no Vue. */
export function createSubject({ isIndexed }) {
  let channel
  const cities = createCollection({
    getKey: (city) => city.id,
    startSync: true,
    // Indexes are built when a query first needs them, as this library's are.
    ...(isIndexed && { autoIndex: 'eager', defaultIndexType: BTreeIndex }),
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
      const list = createLiveQueryCollection((query) =>
        query
          .from({ city: cities })
          .where(({ city }) => eq(city.country, country))
          .orderBy(({ city }) => city.population, 'desc')
          .orderBy(({ city }) => city.id)
          .limit(LIST_ROWS),
      )
      list.subscribeChanges(() => {})
      await list.preload()
      return () => list.toArray
    },
    patched: (rows) => transact('update', rows),
    settle: () => Promise.resolve(),
  }
}
