// The server that safe-writes.js measures: a knex service behind a JWT sign-in, as in a generated app.
import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { authenticate, AuthenticationService, JWTStrategy } from '@feathersjs/authentication'
import { feathers } from '@feathersjs/feathers'
import { KnexService } from '@feathersjs/knex'
import socketio from '@feathersjs/socketio'
import knex from 'knex'
import { safeWrites } from '../dist/server.js'

const [state, connection] = process.argv.slice(2)
const db = knex({ client: 'pg', connection })
const app = feathers().configure(socketio())

app.set('authentication', { secret: randomUUID(), entity: 'user', service: 'users', authStrategies: ['jwt'] })
const authentication = new AuthenticationService(app)
authentication.register('jwt', new JWTStrategy())
app.use('authentication', authentication)
for (const name of ['users', 'tasks']) app.use(name, new KnexService({ Model: db, name }))
app.service('tasks').hooks({ around: { all: [authenticate('jwt')] } })
if (state !== 'none') app.configure(state === 'shared' ? safeWrites({ database: db }) : safeWrites())

const http = await app.listen(0, '127.0.0.1')
if (!http.listening) await once(http, 'listening')
process.once('disconnect', () => process.exit())
const accessToken = await authentication.createAccessToken({}, { subject: '1' })
process.send({ port: http.address().port, accessToken })
