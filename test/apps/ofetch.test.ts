import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import authentication, { MemoryStorage } from '@feathersjs/authentication-client'
import { BadRequest, NotFound } from '@feathersjs/errors'
import { feathers } from '@feathersjs/feathers'
import rest from '@feathersjs/rest-client'
import { OFetch } from 'feathers-pinia-kit/ofetch'
import { ofetch } from 'ofetch'
import { describe, expect, it, onTestFinished } from 'vitest'
import { credentials } from '../support/clients.js'
import { counterMethods, useTestServer } from '../support/server.js'
import { apiFor } from './support.js'

const server = await useTestServer()

function connect(url = server.url, fetcher = ofetch, options = {}): any {
  const transport = rest(url).fetch(fetcher, options, OFetch)
  const client = feathers().configure(transport)
  client.use('counters', transport.service('counters'), { methods: counterMethods })
  return client.configure(authentication({ storage: new MemoryStorage() }))
}

/** A server that is not Feathers, such as a proxy. It notes each request's headers. */
async function plainServer(status: number, body?: string) {
  const requests: object[] = []
  const http = createServer((request, response) => {
    requests.push(request.headers)
    response.writeHead(status, { 'content-type': 'text/html' }).end(body)
  })
  await once(http.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void http.close().closeAllConnections())
  return { url: `http://127.0.0.1:${(http.address() as AddressInfo).port}`, requests }
}

describe('OFetch', () => {
  it('makes every kind of call, signed in', async () => {
    const api = apiFor(connect())
    await api.authenticate(credentials('alice'))
    const notes = api.service('notes')

    const note = await notes.create({ text: 'a' })
    await notes.patch(note.id, { text: 'b' })
    await notes.update(note.id, { text: 'c' })

    expect(await notes.find({ query: { text: { $in: ['c'] } } })).toMatchObject({
      total: 1,
      data: [{ userId: 1 }],
    })
    expect(await notes.remove(note.id)).toMatchObject({ text: 'c' })
    expect(await api.service('counters').increment({ id: 1, by: 2 })).toMatchObject({ value: 2 })
  })

  it("rejects with the server's own error", async () => {
    const tasks = connect().service('tasks')

    await expect(tasks.get(9)).rejects.toBeInstanceOf(NotFound)
    const error = await tasks.create({ title: '' }).catch((error: unknown) => error)
    expect(error).toBeInstanceOf(BadRequest)
    expect(error.data).toContainEqual(expect.objectContaining({ instancePath: '/title' }))
  })

  it.each([502, 504])("gives a proxy's page its status %i as the code, and never retries", async (status) => {
    const proxy = await plainServer(status, '<h1>No</h1>')
    const tasks = connect(proxy.url, ofetch.create({ retry: 3 })).service('tasks')

    await expect(tasks.create({})).rejects.toMatchObject({ code: status })
    expect(proxy.requests).toHaveLength(1)
  })

  it('gives a network failure no code', async () => {
    await server.stop()

    const error = await connect()
      .service('tasks')
      .find()
      .catch((error: unknown) => error)

    expect([error instanceof Error, error.code]).toEqual([true, undefined])
  })

  it('joins the headers of the client and the call, and gives null for no content', async () => {
    const empty = await plainServer(204)
    const tasks = connect(empty.url, ofetch, { headers: { a: '1' } }).service('tasks')

    expect(await tasks.remove(1, { headers: { b: '2' }, connection: { headers: { c: '3' } } })).toBeNull()
    expect(empty.requests).toMatchObject([{ a: '1', b: '2', c: '3', accept: 'application/json' }])
  })
})
