import { feathers } from '@feathersjs/feathers'
import * as peer from 'feathers-pinia'
import * as kit from 'feathers-pinia-kit'
import { createPinia } from 'pinia'

/** The two libraries take the same options and give the same shapes. */
export const LIBRARIES = { kit, 'feathers-pinia': peer }

/** A library's service over a local one, which answers with what `load` is given and emits what `patched` is. */
export function connect(subject, config) {
  let answer
  const client = feathers().use('rows', { find: async () => answer })
  const options = { pinia: createPinia(), idField: 'id', debounceEventsTime: 0, ...config }
  const service = LIBRARIES[subject].createPiniaClient(client, options).service('rows')
  return {
    service,
    async load(rows) {
      answer = { data: rows, total: rows.length, limit: rows.length, skip: 0 }
      return (await service.find()).data
    },
    patched: (row) => client.service('rows').emit('patched', row),
  }
}
