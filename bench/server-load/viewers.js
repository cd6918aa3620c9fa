/** Viewers on real sockets, who each show a page of one project's open tasks while the server is written to. */
import { deepStrictEqual } from 'node:assert'
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { setTimeout } from 'node:timers/promises'
import { isDeepStrictEqual } from 'node:util'
import { feathers } from '@feathersjs/feathers'
import socketio from '@feathersjs/socketio-client'
import { createPiniaClient } from 'feathers-pinia-kit'
import { createPinia } from 'pinia'
import { io } from 'socket.io-client'
import { job, report } from '../clock.js'
import { PROJECTS, VIEWERS } from './scenes.js'

const SETTLE_MS = 5000

const server = fork(job.server, [JSON.stringify(job)])
const [port] = await once(server, 'message')

function openViewer(_, number) {
  const socket = io(`http://127.0.0.1:${port}`, { transports: ['websocket'], forceNew: true })
  const client = feathers().configure(socketio(socket))
  const api = createPiniaClient(client, { pinia: createPinia(), idField: 'id', ...job.options })
  const query = { projectId: number % PROJECTS, done: false, $sort: { id: 1 }, $limit: 10 }
  const list = api.service('tasks').useFind({ query }, { paginateOn: 'server' })
  return { list, askServer: () => client.service('tasks').find({ query }) }
}

const summarize = (rows, total) => [total, ...rows.map(({ id, note }) => `${id} ${note}`)]
const viewers = Array.from({ length: VIEWERS }, openViewer)

async function check() {
  const answers = await Promise.all(viewers.map(({ askServer }) => askServer()))
  const expected = answers.map(({ data, total }) => summarize(data, total))
  const shown = () => viewers.map(({ list }) => summarize(list.data, list.total))
  const end = Date.now() + SETTLE_MS
  while (!isDeepStrictEqual(shown(), expected) && Date.now() < end) await setTimeout(50)
  deepStrictEqual(shown(), expected)
}

await check()
server.send('write')
const [figures] = await once(server, 'message')
await check()
server.disconnect()
report(figures)
