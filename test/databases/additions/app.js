import { softDelete } from './notes.js'

/** What the app configures after its generated services and channels. */
export function additions(app) {
  app.service('tasks').options.multi = ['patch', 'remove']
  app.service('notes').hooks({ before: { remove: [softDelete] } })
}
