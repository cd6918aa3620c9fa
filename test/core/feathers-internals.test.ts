import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import authentication from '@feathersjs/authentication-client'
import { feathers } from '@feathersjs/feathers'
import rest from '@feathersjs/rest-client'
import { Server } from 'socket.io'
import { io } from 'socket.io-client'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import * as internals from '../../src/connection/feathers-internals.js'
import { memoryApp } from '../support/memory-app.js'

describe('the undocumented parts of Feathers and socket.io', () => {
  it('a service tells its transport, and what carries its calls', () => {
    const { client, server, socket }: any = memoryApp({ tasks: [] })
    const overRest: any = feathers().configure(rest('http://127.0.0.1').fetch(fetch)).service('tasks')
    const services = [client.service('tasks'), overRest, server.service('tasks')]
    expect(services.map(internals.transportOf)).toEqual(['socket', 'rest', 'local'])
    expect(internals.carrierOf(client.service('tasks'))).toBe(socket)
    expect(internals.carrierOf(overRest)).toBe(fetch)
    expect(internals.usesSuperagent(overRest)).toBe(false)
  })

  it('a registered method is marked, and knows its app and path', () => {
    const { client }: any = memoryApp({ tasks: [] })
    const service = client.service('tasks')
    expect([service.find, service.on].map(internals.isServiceMethod)).toEqual([true, false])
    expect(internals.contextOf(service).app).toBe(client)
    expect(internals.contextOf(service).path).toBe('tasks')
  })

  it('a client keeps its sign-in as a setting, and the storage that it was given', async () => {
    const storage = { getItem: () => null, setItem() {}, removeItem() {} }
    const client: any = feathers()
    client.use('authentication', { create: async () => ({ accessToken: 'token' }) })
    client.configure(authentication({ storage }))
    expect(internals.tokenStorageOf(client.authentication)).toBe(storage)
    expect(internals.latestSignIn(client)).toBeFalsy()
    void client.authenticate({ strategy: 'local' })
    await expect(internals.latestSignIn(client)).resolves.toEqual({ accessToken: 'token' })
  })

  it('a socket tells whether it resends calls, and whether it has missed its pings', async () => {
    const http = createServer().listen(0, '127.0.0.1')
    const server = new Server(http)
    await once(http, 'listening')
    const url = `http://127.0.0.1:${(http.address() as AddressInfo).port}`
    const socket: any = io(url, { retries: 2, reconnection: false, transports: ['websocket'] })
    onTestFinished(async () => {
      vi.useRealTimers()
      socket.disconnect()
      await server.close()
    })
    await new Promise((resolve) => socket.once('connect', resolve))

    expect(internals.resendsCalls(socket)).toBe(true)
    expect(internals.hasMissedPings(socket)).toBe(false)
    vi.setSystemTime(Date.now() + 3_600_000)
    expect(internals.hasMissedPings(socket)).toBe(true)
  })
})
