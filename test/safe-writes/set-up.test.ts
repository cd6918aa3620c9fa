import { BadRequest, NotAuthenticated } from '@feathersjs/errors'
import { feathers, type HookContext } from '@feathersjs/feathers'
import { MemoryService } from '@feathersjs/memory'
import { safeWrites } from 'feathers-pinia-kit/server'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { createGate, startApp } from './app.js'
import { keyed, plainClient, transports, verdict, type Row } from './protocol.js'

describe.each(transports)('over %s', (transport) => {
  it.each(['first', 'last'] as const)('works as the %s line of an app', async (place) => {
    const { connect, events } = await startApp({ place })
    const client = await connect(transport, 1)
    expect(await client.service('safe-writes').find()).toEqual({ safeWrites: 1, now: expect.any(Number) })
    const params = keyed()
    for (let count = 0; count < 2; count++) await client.service('notes').create({ text: 'a' }, params)
    expect(events).toEqual(['created'])
  })

  it('answers the greeting with a 404 without the plugin', async () => {
    const { connect } = await startApp({ place: 'nowhere' })
    expect(await verdict((await connect(transport)).service('safe-writes').find())).toBe(404)
  })

  it('greets a stranger in an app whose hooks refuse all calls', async () => {
    const { app, connect } = await startApp()
    app.hooks({ around: { all: [() => Promise.reject(new NotAuthenticated())] } })
    expect(await verdict((await connect(transport)).service('safe-writes').find())).toBe('ok')
  })

  it('does not run a key from before the process started', async () => {
    const params = keyed({ time: Date.now() - 1 })
    const { connect } = await startApp()
    expect(await verdict((await connect(transport, 1)).service('notes').create({}, params))).toBe(
      'key-expired',
    )
  })

  it('runs a custom method once, and never uses a `get` that clients are denied', async () => {
    const { app, connect } = await startApp()
    const [deliver, get] = [
      vi.fn(async () => ({ id: 1, token: 't' })),
      vi.fn(async () => ({ id: 1, token: 't' })),
    ]
    app.use(
      'mail',
      { deliver, get, create: deliver, patch: deliver },
      { methods: ['deliver', 'create', 'patch'] },
    )
    const client = await connect(transport, 1)
    const mail = client.service('mail')
    mail.methods('deliver')
    const [custom, create] = [keyed(), keyed()]
    await mail.deliver({}, custom)
    expect(await verdict(mail.deliver({}, custom))).toBe('result-unavailable')
    await mail.create({}, create)
    expect(await mail.create({}, create)).toEqual({ id: 1 })
    expect(await verdict(mail.patch(1, {}, keyed({ from: { token: 't' } })))).toBe('cannot-compare')
    expect([deliver.mock.calls.length, get.mock.calls.length]).toEqual([2, 0])
  })

  it("lets plain clients' writes to one record overlap, as without the plugin", async () => {
    const { app, connect } = await startApp()
    const posts = (await connect(transport)).service('posts')
    const { id } = await posts.create({})
    const gate = createGate()
    app.service('posts').hooks({ before: { patch: [vi.fn().mockImplementationOnce(gate.hook)] } })
    const slow = posts.patch(id, { text: 'slow' })
    await gate.reached
    const timers = vi.spyOn(globalThis, 'setTimeout')
    await posts.patch(id, { text: 'quick' })
    expect(timers).not.toHaveBeenCalledWith(expect.anything(), 2000, false)
    timers.mockRestore()
    gate.open()
    expect(await slow).toMatchObject({ text: 'slow' })
  })
})

it('gives a 401 for a repeat with an expired token, even on a public service', async () => {
  const { app, url } = await startApp()
  const token = await app.service('authentication').createAccessToken({}, { subject: '1', expiresIn: '1m' })
  const posts = (await plainClient(url, 'rest', token)).service('posts')
  const params = keyed()
  await posts.create({}, params)
  vi.setSystemTime(Date.now() + 120_000)
  onTestFinished(() => void vi.useRealTimers())
  expect(await verdict(posts.create({}, params))).toBe(401)
  expect(await app.service('posts').find()).toHaveLength(1)
})

describe('an app with no transport', () => {
  function createApp(options = {}) {
    const app: any = feathers().use('posts', new MemoryService({ multi: true }))
    const seen: Row[] = []
    app.hooks({
      around: { all: [(context: HookContext, next: any) => (seen.push(context.params.query), next())] },
    })
    return { posts: app.configure(safeWrites(options)).service('posts'), seen }
  }

  it('hides keys and repeats from hooks that were added earlier', async () => {
    const { posts, seen } = createApp()
    const { id } = await posts.create({}, keyed())
    const params = keyed()
    for (let count = 0; count < 2; count++) await posts.remove(id, params)
    expect(seen).toEqual([{}, {}])
  })

  it('tells callers apart with `identify`', async () => {
    const { posts } = createApp({ identify: ({ headers }: Row) => headers.account })
    const params = keyed()
    for (const account of ['a', 'b', 'a']) await posts.create({}, { ...params, headers: { account } })
    expect(await posts.find()).toHaveLength(2)
  })

  it('does not create a list again that failed halfway', async () => {
    const { posts } = createApp()
    const create = posts._create.bind(posts)
    posts._create = async ([first]: Row[]) => {
      await create(first)
      throw new BadRequest('The second row is a duplicate')
    }
    const params = keyed()
    const send = () => verdict(posts.create([{}, {}], params))
    expect([await send(), await send()]).toEqual([400, 'outcome-unknown'])
  })

  it('names a mistake in the set-up', () => {
    expect(() => safeWrites({ database: undefined })).toThrow(/after the one that configures it/)
    expect(() => safeWrites({ keepFor: 0 })).toThrow(/`keepFor`/)
    expect(() => feathers().configure(safeWrites()).configure(safeWrites())).toThrow(/only once/)
  })
})
