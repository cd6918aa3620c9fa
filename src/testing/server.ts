/** A real Feathers app that needs no network and no database. The stories run it too. */
import { feathers, type Application } from '@feathersjs/feathers'
import { serveSimulatedSockets } from './simulated-socket.js'
import { Table, type TableOptions } from './table.js'
import type { Tables } from './types.js'

/** Anyone may read and write every table, and everybody hears every event. */
export function createSimulatedServer(tables: Tables, optionsFor: (path: string) => TableOptions) {
  const app: Application = feathers()
  const openSocket = serveSimulatedSockets(app)
  for (const [path, rows] of Object.entries(tables)) app.use(path, new Table(path, rows, optionsFor(path)))
  app.on('connection', (connection) => app.channel('everybody').join(connection))
  app.publish(() => app.channel('everybody'))
  return { app, openSocket }
}
