/** A Feathers server on loopback that sends every event to everyone. It does what its parent process asks. */
import { once } from 'node:events'
import { createServer } from 'node:http'
import { setTimeout } from 'node:timers/promises'
import { feathers } from '@feathersjs/feathers'
import { MemoryService } from '@feathersjs/memory'
import socketio from '@feathersjs/socketio'
import { safeWrites } from 'feathers-pinia-kit/server'
import { cpuTime, job } from '../clock.js'
import { seededRandom } from '../workload.js'
import { PROJECTS, SECONDS, TASKS_PER_PROJECT, WRITES_PER_SECOND } from './scenes.js'

const TASK_COUNT = PROJECTS * TASKS_PER_PROJECT
const paginate = { default: 10, max: 50 }
const projects = Array.from({ length: PROJECTS }, () => new MemoryService({ paginate }))
let finds = 0

/** One table for each project stands in for a database's index, so that a find does not scan every task. */
const tasks = {
  id: 'id',
  find(params) {
    finds++
    return projects[params.query.projectId].find(params)
  },
  get: (id, params) => projects[id % PROJECTS].get(id, params),
  patch: (id, data, params) => projects[id % PROJECTS].patch(id, data, params),
}

const app = feathers().configure(socketio({ serveClient: false }))
if (job.options.safeWrites) app.configure(safeWrites())
app.use('tasks', tasks)
app.on('connection', (connection) => app.channel('everybody').join(connection))
app.publish(() => app.channel('everybody'))

for (let id = 0; id < TASK_COUNT; id++) {
  await projects[id % PROJECTS].create({ id, projectId: id % PROJECTS, done: false, note: '' })
}
const server = createServer()
await app.setup(server)
await once(server.listen(0, '127.0.0.1'), 'listening')

/** Edits the notes of random tasks, and finishes every tenth. */
async function write() {
  const random = seededRandom(5)
  const [start, cpuBefore, findsBefore] = [Date.now(), cpuTime(), finds]
  for (let count = 1; count <= SECONDS * WRITES_PER_SECOND; count++) {
    const data = count % 10 ? { note: `Note ${count}` } : { done: true }
    await app.service('tasks').patch(Math.floor(random() * TASK_COUNT), data)
    await setTimeout(start + (count * 1000) / WRITES_PER_SECOND - Date.now())
  }
  const seconds = (Date.now() - start) / 1000
  return {
    findsPerSecond: (finds - findsBefore) / seconds,
    cpuShare: (cpuTime() - cpuBefore) / 1000 / seconds,
  }
}

process.on('disconnect', () => process.exit())
process.on('message', async () => process.send(await write()))
process.send(server.address().port)
