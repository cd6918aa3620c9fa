/** The two trials of `safeWrites()`, with plain Feathers clients. */
import { expect } from 'vitest'
import { keyed, plainClient, times, verdict, type Transport } from '../../safe-writes/protocol.js'
import { idField, type Server } from './server.js'

const AT_ONCE = 10

async function inBatches(count: number, run: (index: number) => Promise<void>) {
  for (let start = 0; start < count; start += AT_ONCE) {
    await Promise.all(times(AT_ONCE, (offset) => run(start + offset)))
  }
}

/** Two users, each on a node of `urls`, save the same field from the same value at the same moment. */
export async function raceOnOneField(server: Server, urls: string[], transport: Transport, count: number) {
  const clients = [
    await plainClient(urls[0], transport, server.me.accessToken),
    await plainClient(urls.at(-1)!, transport, server.colleague.accessToken),
  ]
  const tasks = server.app.service('tasks')
  // The database gives `done` and `price` back in forms of its own.
  const from = { title: 'start', done: true, price: 10.5, details: undefined }

  await inBatches(count, async () => {
    const id = String((await tasks.create({ title: 'start', done: true, price: 10.5 }))[idField])
    const verdicts = await Promise.all(
      clients.map((client, index) =>
        verdict(client.service('tasks').patch(id, { title: `by ${index}`, details: 'x' }, keyed({ from }))),
      ),
    )
    expect([...verdicts].sort()).toEqual(['changed', 'ok'])
    expect((await tasks.get(id)).title).toBe(`by ${verdicts.indexOf('ok')}`)
  })
}

/** Sends each create three times at once, spread over the nodes. */
export async function createThrice(server: Server, urls: string[], transport: Transport, count: number) {
  const connect = (via: Transport) =>
    Promise.all(urls.map((url) => plainClient(url, via, server.me.accessToken)))
  const [senders, listeners] = [await connect(transport), await connect('socket')]
  const events: string[] = []
  for (const listener of listeners)
    listener.service('tasks').on('created', ({ title }: any) => events.push(title))

  const titles = times(count, (index) => `task ${index}`)
  await inBatches(count, async (index) => {
    const [data, params] = [{ title: titles[index] }, keyed()]
    const send = (copy: number) =>
      senders[(index + copy) % senders.length].service('tasks').create(data, params)
    const [first, ...repeats] = await Promise.all(times(3, send))
    expect(first).toMatchObject(data)
    expect(repeats).toEqual([first, first])
  })

  // A socket keeps its order, so these answers follow every event.
  for (const listener of listeners) {
    expect((await listener.service('tasks').find({ query: { $limit: 0 } })).total).toBe(count)
  }
  expect(events.sort()).toEqual(titles.sort())
}
