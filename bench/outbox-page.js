/* global document, performance, requestAnimationFrame, window */
// The app that outbox.js measures: a list, and a count of the waiting writes, on a socket that is down.
import { feathers } from '@feathersjs/feathers'
import socketio from '@feathersjs/socketio-client'
import { createStore, keys } from 'idb-keyval'
import { createPinia } from 'pinia'
import { io } from 'socket.io-client'
import { createApp, h } from 'vue'
import { createPiniaClient, useSyncStatus } from '../index.js'
import { createOutbox } from '../offline.js'

const frame = () => new Promise((resolve) => requestAnimationFrame(resolve))

function start() {
  const client = feathers().configure(socketio(io({ autoConnect: false })))
  const api = createPiniaClient(client, { pinia: createPinia(), idField: 'id', outbox: createOutbox() })
  const tasks = api.service('tasks')
  const list = tasks.findInStore({ temps: true, query: { $sort: { title: 1 }, $limit: 50 } })
  const { writes } = useSyncStatus(api)
  const rows = () => list.data.map((task) => h('li', { key: task.__key }, task.title))
  const render = () => [h('p', `${writes.value.length} writes, ${list.total} tasks`), h('ul', rows())]
  createApp({ render }).mount(document.body)
  return tasks
}

/** Queues creates and saves from clones by turns. */
window.queue = async (count) => {
  const tasks = start()
  for (let id = 0; id < count; id++) {
    const task = { title: `Task ${id}`, done: false, due: new Date() }
    if (id % 2) void tasks.new(task).save()
    else
      void tasks
        .createInStore({ id, ...task })
        .clone({ done: true })
        .save()
  }
  const store = createStore('feathers-pinia-kit-outbox', 'writes')
  while ((await keys(store)).length < count) await frame()
}

/** The milliseconds from making the client until the page shows every write. */
window.restore = async (count) => {
  const startedAt = performance.now()
  start()
  while (document.querySelector('p').textContent !== `${count} writes, ${count} tasks`) await frame()
  return performance.now() - startedAt
}
