import { safeWrites } from 'feathers-pinia-kit/server'
import { database } from './database.js'
import { softDelete } from './notes.js'

/** What the app configures after its generated services and channels. */
export function additions(app) {
  app.service('tasks').options.multi = ['patch', 'remove']
  app.service('notes').hooks({ before: { remove: [softDelete] } })
  const shared = { database: app.get(`${database}Client`), timeout: 3000 }
  app.configure(process.env.SHARED_WRITES ? safeWrites(shared) : safeWrites())
}
