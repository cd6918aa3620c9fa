import { feathers } from '@feathersjs/feathers'
import { nextTick, watch } from 'vue'
import { listQuery } from '../workload.js'

/**
 * The subject for a library that follows a Feathers service. `connect(client)` gives its `find()`, and a
 * `list(params)` that opens a list and gives the function that reads it.
 */
export function feathersSubject(connect, { filter, readsAnswer } = {}) {
  let answer
  const client = feathers().use('cities', { find: async () => answer })
  const service = client.service('cities')
  const { find, list } = connect(client)

  return {
    async load(rows) {
      answer = { data: rows, total: rows.length, limit: rows.length, skip: 0 }
      const page = await find()
      if (readsAnswer && page.data.length !== rows.length) throw new Error('The answer lacks rows.')
      answer = undefined
    },
    open(country) {
      const read = list({ query: listQuery({ country, ...filter }) })
      watch(read, () => {})
      return read
    },
    patched(rows) {
      for (const row of rows) service.emit('patched', row)
    },
    settle: nextTick,
  }
}

/** Both libraries' `createPiniaClient` take the same options and give the same shapes. */
export function connectClient(createPiniaClient, config) {
  return (client) => {
    const api = createPiniaClient(client, { idField: 'id', debounceEventsTime: 0, ...config })
    const cities = api.service('cities')
    return {
      find: () => cities.find(),
      list(params) {
        const result = cities.findInStore(params)
        return () => result.data
      },
    }
  }
}
