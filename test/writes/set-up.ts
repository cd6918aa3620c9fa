import { once } from 'node:events'
import { connect as connectTcp, createServer, type AddressInfo, type Socket } from 'node:net'
import { feathers } from '@feathersjs/feathers'
import { bodyParser, errorHandler, koa, rest } from '@feathersjs/koa'
import { MemoryService } from '@feathersjs/memory'
import socketio from '@feathersjs/socketio'
import { useForm, useSyncStatus } from 'feathers-pinia-kit'
import { safeWrites } from 'feathers-pinia-kit/server'
import { expect, onTestFinished, vi } from 'vitest'
import { storesFor } from '../races/set-up.js'
import { watchCalls } from '../support/calls.js'
import { restClient, socketClient } from '../support/clients.js'

export const until = (condition: () => unknown) =>
  vi.waitFor(() => expect(condition()).toBeTruthy(), { timeout: 8000, interval: 10 })

/** A wire between clients and a port, which a test can cut. */
async function startWire(port: number) {
  const open = new Set<Socket>()
  let isDown = false
  const proxy = createServer((near) => {
    if (isDown) return void near.destroy()
    const far = connectTcp(port, '127.0.0.1')
    for (const end of [near, far]) {
      open.add(end)
      end.on('error', () => {}).on('close', () => [near, far].forEach((it) => it.destroy()))
    }
    near.pipe(far).pipe(near)
  })
  await once(proxy.listen(0, '127.0.0.1'), 'listening')
  function cut() {
    isDown = true
    for (const end of open) end.destroy()
  }
  onTestFinished(() => {
    cut()
    proxy.close()
  })
  return {
    url: `http://127.0.0.1:${(proxy.address() as AddressInfo).port}`,
    cut,
    mend: () => (isDown = false),
  }
}

export const firstTask = {
  id: 1,
  title: 'Plan',
  rank: 1,
  version: 1,
  address: { city: 'Oslo', street: 'Storgata' },
}

/** A server on loopback with `tasks` and `lists`. */
export async function startServer({ hasPlugin = false, rows = [firstTask] as { id: number }[] } = {}) {
  const app: any = koa(feathers())
  const watcher = watchCalls()
  app.use(errorHandler()).use(bodyParser())
  app.configure(rest()).configure(socketio())
  const store = Object.fromEntries(structuredClone(rows).map((row) => [row.id, row]))
  app.use('tasks', new MemoryService({ store, startId: 100, paginate: { default: 10, max: 100 } }))
  app.use('lists', new MemoryService({ startId: 500 }))
  for (const path of ['tasks', 'lists']) app.service(path).hooks({ around: { all: [watcher.hook] } })
  app.on('connection', (connection: object) => app.channel('all').join(connection))
  app.publish(() => app.channel('all'))
  if (hasPlugin) app.configure(safeWrites())

  const http = await app.listen(0, '127.0.0.1')
  if (!http.listening) await once(http, 'listening')
  onTestFinished(async () => {
    watcher.reset()
    http.closeAllConnections()
    await app.io.close()
  })

  /** A user with a wire of their own, who has loaded the first task. */
  async function join(transport: 'socket' | 'REST', options: object = { safeWrites: hasPlugin }) {
    const wire = await startWire(http.address().port)
    const client: any = await (transport === 'socket' ? socketClient(wire) : restClient(wire))
    const stores = storesFor(client, options)
    const task = await stores.tasks.get(1)
    const status = stores.inScope(() => useSyncStatus(stores.api))
    async function goOffline() {
      wire.cut()
      if (transport === 'socket') await until(() => !status.isOnline.value)
    }
    const formOn = (item: object, settings: object = {}): any => stores.inScope(() => useForm(item, settings))
    return { ...stores, task, status, formOn, goOffline, goOnline: wire.mend }
  }

  return {
    ...watcher.controls,
    join,
    others: app.service('tasks'),
    stored: (path = 'tasks'): any[] => Object.values(app.service(path).store),
  }
}
