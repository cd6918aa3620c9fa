import { feathers } from '@feathersjs/feathers'
import rest from '@feathersjs/rest-client'
import { createPiniaClient } from 'feathers-pinia-kit'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { text } from 'node:stream/consumers'
import { createPinia } from 'pinia'
import { describe, expect, it, onTestFinished } from 'vitest'
import { openForm, setUp } from './support.js'

describe('a new record', () => {
  it('is created with `data` alone', async () => {
    const { tasks, writes } = await setUp()
    await tasks.new({ title: 'New', createdAt: 1 }).save({ data: { title: 'New' } })
    expect(writes()).toEqual([['create', { title: 'New' }]])
  })

  it('is created whole by a patch', async () => {
    const { tasks, writes } = await setUp()
    await tasks.new({ title: 'New', done: false }).patch({ done: true })
    expect(writes()).toEqual([['create', { title: 'New', done: true }]])
  })
})

it('a removed record rejects a save, also with nothing to send', async () => {
  const { task, removeRemotely } = await setUp()
  const form = openForm(task)
  await removeRemotely()
  await expect(task.save()).rejects.toMatchObject({ code: 404 })
  await expect(form.save()).rejects.toMatchObject({ code: 404 })
})

describe('a File over REST', () => {
  async function connect() {
    const bodies: string[] = []
    const server = createServer(async (request, response) => {
      if (request.method === 'POST') bodies.push(await text(request))
      response.writeHead(200, { 'access-control-allow-origin': '*', 'access-control-allow-headers': '*' })
      response.end('{"id":1}')
    })
    await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve))
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`
    const client = feathers().configure(rest(url).fetch(fetch))
    const api: any = createPiniaClient(client, { pinia: createPinia(), idField: 'id' })
    onTestFinished(() => {
      api.dispose()
      server.close().closeAllConnections()
    })
    return { bodies, posts: api.service('posts') }
  }
  const photos = [new File(['x'], 'x.png')]

  it('is refused with the cure, and the input stays', async () => {
    const { bodies, posts } = await connect()
    const form = openForm(posts.new({ photos }))
    await expect(form.save()).rejects.toThrow(/"photos.0" is a File.*Upload it first/)
    expect([bodies, form.clone.photos[0].name]).toEqual([[], 'x.png'])
  })

  it("is left to an app's hook that encodes it", async () => {
    const { bodies, posts } = await connect()
    const encode = (context: any) => void (context.data = { photo: context.data.photos[0].name })
    posts.hooks({ before: { create: [encode] } })
    await posts.create({ photos })
    expect(bodies).toEqual(['{"photo":"x.png"}'])
  })
})
