import { BadRequest, Forbidden } from '@feathersjs/errors'
import type { HookContext } from '@feathersjs/feathers'
import { afterEach, describe, expect, it, vi } from 'vitest'
import { createGate, SECRET, startApp, usePglite } from './app.js'
import { keyed, times, transports, verdict } from './protocol.js'

const pglite = await usePglite()
const states = [
  { name: 'memory', db: undefined },
  { name: 'PostgreSQL', db: pglite },
]
const settings = states.flatMap((state) => transports.map((transport) => ({ ...state, transport })))

afterEach(() => void vi.useRealTimers())
const passTime = (milliseconds: number) => vi.setSystemTime(Date.now() + milliseconds)

describe.each(settings)('in $name, over $transport', ({ db, transport }) => {
  async function start(options = {}) {
    const server = await startApp({ db, options })
    const notesOf = async (userId?: number) => (await server.connect(transport, userId)).service('notes')
    return { ...server, notesOf, notes: await notesOf(1) }
  }

  describe('a key', () => {
    it('makes each kind of write happen once, and gives each repeat the result', async () => {
      const { notes, events, storedNotes } = await start()
      async function thrice(send: (params: object) => Promise<any>, query = {}) {
        const params = keyed({ query })
        const [first, ...repeats] = await Promise.all(times(3, () => send(params)))
        expect(repeats).toEqual([first, first])
        return first
      }
      const { id } = await thrice((params) => notes.create({ text: 'a' }, params))
      await thrice((params) => notes.update(id, { text: 'b', userId: 1 }, params))
      expect(await thrice((params) => notes.patch(id, { text: 'c' }, params))).toMatchObject({ text: 'c' })
      await thrice((params) => notes.create([{ text: 'd' }, { text: 'd' }], params))
      expect(await thrice((params) => notes.patch(null, { text: 'e' }, params), { text: 'd' })).toHaveLength(
        2,
      )

      const [one, many] = [keyed(), keyed({ query: { text: 'e' } })]
      await notes.remove(id, one)
      const removed = await notes.remove(null, many)
      await notes.create({ text: 'e' })
      expect(await notes.remove(id, one)).toEqual({ id })
      expect(await notes.remove(null, many)).toEqual(removed.map(({ id }: any) => ({ id })))
      expect(await storedNotes()).toHaveLength(1)
      expect(events.join(' ')).toBe(
        'created updated patched created created patched patched removed removed removed created',
      )
    })

    it('shows no hidden field, and no row that has gone to another user', async () => {
      const { app, notes } = await start()
      const params = keyed()
      const note = await notes.create({ text: 'mine' }, params)
      expect(await notes.create({ text: 'mine' }, params)).toEqual(note)
      expect(note).not.toHaveProperty('secret')
      await app.service('notes').patch(note.id, { userId: 2, text: 'theirs' })
      expect(await notes.create({ text: 'mine' }, params)).toEqual({ id: note.id })
    })

    it('means nothing for another user, or for a stranger', async () => {
      const { notes, notesOf } = await start()
      const params = keyed()
      await notes.create({ text: 'a' }, params)
      expect(await verdict((await notesOf()).create({ text: 'a' }, params))).toBe(401)
      expect(await (await notesOf(2)).create({ text: 'a' }, params)).toMatchObject({ userId: 2 })
    })

    it('is refused for a different write, but not for another transport or order of fields', async () => {
      const { notes, connect, events } = await start()
      const { id } = await notes.create({ text: 'a' })
      const params = keyed({ query: { userId: 1 } })
      await notes.patch(id, { text: 'b', tag: 'x' }, params)
      expect(await verdict(notes.patch(id, { text: 'c', tag: 'x' }, params))).toBe('key-reused')
      expect(await verdict(notes.remove(id, params))).toBe('key-reused')
      const other = await connect(transport === 'rest' ? 'socket' : 'rest', 1)
      await other.service('notes').patch(id, { tag: 'x', text: 'b' }, params)
      expect(events).toEqual(['created', 'patched'])
    })

    it('is not run once it is too old, or from the future', async () => {
      const { notes, storedNotes } = await start({ keepFor: 60_000 })
      const params = keyed()
      await notes.create({ text: 'a' }, params)
      passTime(61_000)
      expect(await verdict(notes.create({ text: 'a' }, params))).toBe('key-expired')
      expect(await verdict(notes.create({}, keyed({ time: Date.now() + 60_000 })))).toBe('key-from-future')
      expect(await storedNotes()).toHaveLength(1)
    })

    it('is free again after a refusal, but not after a failure that may have written', async () => {
      const { app, notes, storedNotes } = await start()
      const before = vi.fn().mockRejectedValueOnce(new Forbidden())
      const after = vi.fn().mockRejectedValueOnce(new BadRequest())
      app
        .service('notes')
        .hooks({ before: { create: [before] }, after: { create: [after] }, error: [() => {}] })
      const params = keyed()
      const send = () => verdict(notes.create({ text: 'a' }, params))
      expect([await send(), await send(), await send()]).toEqual([403, 400, 'outcome-unknown'])
      expect(await storedNotes()).toHaveLength(1)
    })

    it('gets a 400 before any hook or sign-in if it is malformed or oversized', async () => {
      const { app, notesOf } = await start()
      const hook = vi.fn((_context, next) => next())
      app.hooks({ around: { all: [hook] } })
      const notes = await notesOf()
      const good = keyed().query.$write
      const bad = [
        '',
        'x',
        7,
        [good, good],
        { good },
        good + 'a'.repeat(9000),
        good + '.a'.repeat(1001),
        `9${good}`,
      ]
      for (const $write of bad)
        expect(await verdict(notes.patch(1, {}, { query: { $write } }))).toBe('malformed')
      expect(await verdict(notes.find(keyed()))).toBe('malformed')
      expect(await verdict(notes.patch(null, {}, keyed({ from: { text: 'a' } })))).toBe('malformed')
      expect(hook).not.toHaveBeenCalled()
    })

    it("of a stranger is kept within bounds, and pushes out no user's receipt", async () => {
      const { app, notes, notesOf, connect } = await start({ maxPerUser: 2 })
      const mine = keyed()
      const note = await notes.create({ text: 'a' }, mine)
      const [closed, posts] = [await notesOf(), (await connect(transport)).service('posts')]
      for (let count = 0; count < 3; count++) expect(await verdict(closed.create({}, keyed()))).toBe(401)
      if (db) expect(await db('safe_writes')).toHaveLength(1)

      const first = keyed()
      await posts.create({}, first)
      for (let count = 0; count < 25; count++) {
        passTime(1)
        await posts.create({}, keyed())
      }
      passTime(60_000)
      await posts.create({}, keyed())
      await expect.poll(() => verdict(posts.create({}, first))).toBe('key-expired')
      if (db) expect(await db('safe_writes').where({ owner: 'anonymous' })).toHaveLength(2)
      expect(await app.service('posts').find()).toHaveLength(27)
      expect(await notes.create({ text: 'a' }, mine)).toEqual(note)
    })

    it("of a busy user pushes out only that user's receipts", async () => {
      const { notes, notesOf } = await start({ maxPerUser: 2 })
      const [theirs, first, others] = [keyed(), keyed(), await notesOf(2)]
      await others.create({ text: 'a' }, theirs)
      await notes.create({ text: 'a' }, first)
      for (let count = 0; count < 2; count++) {
        passTime(60_000)
        await notes.create({ text: 'a' }, keyed())
      }
      await expect.poll(() => verdict(notes.create({ text: 'a' }, first))).toBe('key-expired')
      expect(await others.create({ text: 'a' }, theirs)).toMatchObject({ userId: 2 })
    })
  })

  describe('a comparison', () => {
    it('looks only at the fields that it is given', async () => {
      const { notes } = await start()
      const { id } = await notes.create({ text: 'a', tag: 'x' })
      await notes.patch(id, { tag: 'y' })
      const save = keyed({ from: { text: 'a' }, query: { $select: ['tag'] } })
      await notes.patch(id, { text: 'b' }, save)
      expect(await notes.patch(id, { text: 'b' }, save)).toEqual({ id, tag: 'y' })
      await expect(notes.patch(id, { tag: 'z' }, keyed({ from: { tag: 'x' } }))).rejects.toMatchObject({
        name: 'Conflict',
        code: 409,
        data: { safeWrites: 'changed' },
      })
      expect(await verdict(notes.remove(id, keyed({ from: { text: 'a' } })))).toBe('changed')
      expect(await notes.get(id)).toMatchObject({ text: 'b', tag: 'y' })
    })

    it('takes long, nested and absent values, in the forms that a client holds', async () => {
      const { notes } = await start()
      const address = { a: { b: { c: { d: { e: { f: [null, [], ...times(30, String)] } } } } } }
      const from = { text: 'é'.repeat(50_000), price: 10.5, due: new Date(0), address }
      const { id } = await notes.create({ ...from, price: '10.50' })
      expect(await verdict(notes.patch(id, { tag: 'x' }, keyed({ from: { ...from, tag: undefined } })))).toBe(
        'ok',
      )
    })

    it("is no oracle for a hidden field or another user's row", async () => {
      const { notes, notesOf } = await start()
      const { id } = await notes.create({ text: 'private' })
      const guess = (service: any, from: object, target = id) =>
        service.patch(target, from, keyed({ from })).catch(({ code, message, data }: any) => ({
          code,
          message: message.replace(target, ''),
          data: { ...data, now: 0 },
        }))
      const right = await guess(notes, { secret: SECRET })
      expect(right).toEqual(await guess(notes, { secret: 'wrong' }))
      expect(right.data).toEqual({ safeWrites: 'changed', now: 0 })

      const others = await notesOf(2)
      const missing = await guess(others, { text: 'private' }, 999)
      expect(missing.code).toBe(404)
      expect(await guess(others, { text: 'private' })).toEqual(missing)
      expect(await guess(others, { text: 'wrong' })).toEqual(missing)
    })

    it('lets one of several racing saves win', async () => {
      const { app, notes } = await start()
      app
        .service('notes')
        .hooks({ before: { patch: [() => new Promise((resolve) => setImmediate(resolve))] } })
      const { id } = await notes.create({ text: 'a' })
      const saves = times(5, (n) =>
        verdict(notes.patch(id, { text: `${n}` }, keyed({ from: { text: 'a' } }))),
      )
      expect((await Promise.all(saves)).sort()).toEqual([...times(4, () => 'changed'), 'ok'])
    })

    it.each(['one record', 'many'])("waits for a plain client's write to %s", async (reach) => {
      const { app, notes } = await start({ timeout: 200 })
      const { id } = await notes.create({ text: 'a' })
      const gate = createGate()
      app.service('notes').hooks({ before: { patch: [vi.fn().mockImplementationOnce(gate.hook)] } })
      const plain = notes.patch(reach === 'many' ? null : id, { text: 'plain' })
      await gate.reached
      const params = keyed({ from: { text: 'a' } })
      expect(await verdict(notes.patch(id, { text: 'b' }, params))).toBe('busy')
      gate.open()
      await plain
      expect(await verdict(notes.patch(id, { text: 'b' }, params))).toBe('changed')
    })

    it('does not deadlock on a hook that writes to its own record', async () => {
      const { app, notes } = await start()
      const took: number[] = []
      async function tagIt({ service, id, data, params }: HookContext) {
        if (data.tag) return
        const started = performance.now()
        await service.patch(id, { tag: 'internal' })
        await service.patch(id, { tag: 'forwarded' }, params)
        await service.patch(
          id,
          { tag: 'rebuilt' },
          { provider: 'rest', authentication: params.authentication },
        )
        took.push(performance.now() - started)
      }
      app.service('notes').hooks({ before: { patch: [tagIt] }, after: { patch: [tagIt] } })
      const { id } = await notes.create({ text: 'a' })
      await notes.patch(id, { text: 'b' }, keyed({ from: { text: 'a' } }))
      expect(await notes.get(id)).toMatchObject({ text: 'b', tag: 'rebuilt' })
      // A write that waits for its own lock goes ahead after two seconds.
      expect(took.map((milliseconds) => milliseconds < 2000)).toEqual([true, true])
    })
  })
})

describe('the shared table', () => {
  it('loses its receipts as they expire, and holds no field of a record', async () => {
    const { connect } = await startApp({ db: pglite, options: { keepFor: 60_000 } })
    const notes = (await connect('rest', 1)).service('notes')
    await notes.create({ text: 'private' }, keyed())
    expect(JSON.stringify(await pglite('safe_writes'))).not.toMatch(/private|classified/)
    passTime(120_000)
    await notes.create({ text: 'b' }, keyed())
    await expect.poll(async () => (await pglite('safe_writes')).length).toBe(1)
  })

  it("is left alone by a hook's write, which may be inside a transaction that holds the only connection", async () => {
    const { app, connect } = await startApp({ db: pglite })
    let queries = 0
    const count = ({ sql }: { sql: string }) => (queries += Number(sql.includes('safe_writes')))
    async function tagIt({ service, result, params }: HookContext) {
      pglite.on('query', count)
      await service.patch(result.id, { tag: 'new' }, params)
      pglite.removeListener('query', count)
    }
    app.service('notes').hooks({ after: { create: [tagIt] } })
    const notes = (await connect('rest', 1)).service('notes')
    const { id } = await notes.create({ text: 'a' }, keyed())
    expect([(await notes.get(id)).tag, queries]).toEqual(['new', 0])
  })

  it('stops keyed writes while it is broken, shows no SQL, and still serves plain clients', async () => {
    const { connect, storedNotes } = await startApp({ db: pglite })
    const notes = (await connect('rest', 1)).service('notes')
    const { id } = await notes.create({ text: 'a' })
    await notes.patch(id, { text: 'b' })
    await pglite.schema.dropTable('safe_writes')
    const log = vi.spyOn(console, 'error').mockImplementation(() => {})
    const error = await notes.create({ text: 'c' }, keyed()).catch((error: unknown) => error)
    expect(error).toMatchObject({ code: 503, data: { safeWrites: 'busy' } })
    expect(JSON.stringify(error)).not.toContain('safe_writes')
    await notes.patch(id, { text: 'd' })
    expect(await storedNotes()).toMatchObject([{ text: 'd' }])
    expect(log).toHaveBeenCalled()
    log.mockRestore()
  })
})
