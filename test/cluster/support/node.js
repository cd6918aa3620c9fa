// One Feathers node of the cluster, run as a process of its own.
import process from 'node:process'
import { feathers } from '@feathersjs/feathers'
import { KnexService } from '@feathersjs/knex'
import { koa } from '@feathersjs/koa'
import socketio from '@feathersjs/socketio'
import sync from 'feathers-sync'
import knex from 'knex'

const { host, port, postgres, redis } = JSON.parse(process.argv[2])

const app = koa(feathers())
app.configure(socketio())
app.configure(sync({ uri: redis }))

const Model = knex({ client: 'pg', connection: postgres })
app.use('tasks', new KnexService({ Model, name: 'tasks', paginate: { default: 10, max: 100 } }))
app.on('connection', (connection) => app.channel('everybody').join(connection))
app.publish(() => app.channel('everybody'))

await app.sync.ready
const server = await app.listen(port, host)
const announce = () => process.stdout.write('Listening\n')
if (server.listening) announce()
else server.once('listening', announce)
