import { once } from 'node:events'
import { createServer, type RequestListener } from 'node:http'
import { join } from 'node:path'
import { createApp } from './app'
import { openDatabase } from './database'
import { serveBuild, serveSources } from './pages'
import { addSampleData, addSuppliers } from './sample-data'
import { dataFolder, host, isBuilt, port } from './settings'

// The port comes first, so that a second `npm start` fails before it opens the same database.
const askToWait: RequestListener = (_request, response) =>
  response.writeHead(503, { refresh: '1' }).end('Starting…')
const server = createServer(askToWait).listen(port, host)
await once(server, 'listening')

const database = await openDatabase(join(dataFolder, 'database'))
const app = createApp(database)
await addSuppliers(app)

if (isBuilt) {
  serveBuild(app)
} else {
  await addSampleData(app)
  await serveSources(app, server)
}

server.off('request', askToWait).on('request', app.callback())
await app.setup(server)
console.log(`Stockroom is at http://${host}:${port}`)

for (const signal of ['SIGINT', 'SIGTERM']) {
  process.once(signal, () => database.destroy().finally(() => process.exit()))
}
