/* global document, performance, requestAnimationFrame, setTimeout, Worker */
/** A table with a form in each row, under a stream of events. */
import { feathers } from '@feathersjs/feathers'
import { createPiniaClient } from 'feathers-pinia-kit'
import { createPinia } from 'pinia'
import { createApp } from 'vue'
import { percentile } from '../statistics.js'
import { listQuery, summarize } from '../workload.js'
import CityTable from './city-table.vue'

const REST_MS = 1500
const STREAM_MS = 4000
/** A live list refreshes once a second at most, so its last refresh can take this long. */
const SETTLE_MS = 3000

const nextFrame = () => new Promise(requestAnimationFrame)

function connect(onEvent) {
  const worker = new Worker('/server.js', { type: 'module' })
  const resolvers = []
  worker.onmessage = ({ data }) => (data.event ? onEvent(data.event) : resolvers[data.call](data.result))
  return (method, argument) =>
    new Promise((resolve) => worker.postMessage({ call: resolvers.push(resolve) - 1, method, argument }))
}

/** The time between frames until a promise settles. */
async function framesDuring(promise) {
  let isDone = false
  promise.finally(() => (isDone = true))
  const gaps = []
  for (let last = await nextFrame(); !isDone;) {
    const time = await nextFrame()
    gaps.push(time - last)
    last = time
  }
  return gaps
}

const shownRows = () =>
  [...document.querySelectorAll('tr')].map(({ cells: [id, name, population] }) => ({
    id: id.textContent,
    name: name.querySelector('input').value,
    population: population.textContent,
  }))

/** Mounts the page, and gives the steps of the test. */
globalThis.mountTable = async ({ country, local, debounceEventsTime, shareOnTable = 0 }) => {
  const counts = { renders: 0, requests: 0 }
  const call = connect((row) => client.service('cities').emit('patched', row))
  const client = feathers().use('cities', {
    find({ query = {} }) {
      counts.requests++
      return call('find', query)
    },
  })
  const pinia = createPinia()
  const api = createPiniaClient(client, { pinia, idField: 'id', debounceEventsTime })
  await api.service('cities').find()

  createApp(CityTable, { query: listQuery({ country }), local })
    .mixin({ beforeMount: () => counts.renders++, beforeUpdate: () => counts.renders++ })
    .use(pinia)
    .use(api)
    .mount('main')

  async function check() {
    const expected = summarize((await call('find', { country })).data).join('\n')
    for (const start = performance.now(); summarize(shownRows()).join('\n') !== expected; await nextFrame()) {
      if (performance.now() - start > SETTLE_MS) throw new Error(`The table should show:\n${expected}`)
    }
  }

  async function rest() {
    return percentile(await framesDuring(new Promise((resolve) => setTimeout(resolve, REST_MS))), 0.95)
  }

  async function stream() {
    counts.renders = counts.requests = 0
    const streaming = call('stream', { country, durationMs: STREAM_MS, shareOnTable })
    const gaps = await framesDuring(streaming)
    return {
      frame: percentile(gaps, 0.95),
      longestFrame: Math.max(...gaps),
      rendersPerEvent: counts.renders / (await streaming),
      requests: counts.requests,
    }
  }

  return { check, rest, stream }
}
