import 'fake-indexeddb/auto'
import { BadRequest } from '@feathersjs/errors'
import { IDBFactory } from 'fake-indexeddb'
import * as idb from 'idb-keyval'
import { beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest'
import { PATIENCE_MS } from '../../src/offline/line.js'
import { memoryApp, type MemoryApp } from '../support/memory-app.js'
import { abandon, mapStorage, visit, writesTo } from './support.js'

let app: MemoryApp
let storage: ReturnType<typeof mapStorage>

beforeEach(() => {
  app = memoryApp(
    { tasks: [{ id: 1, title: 'Plan', address: { city: 'Oslo', street: 'Old' } }], comments: [] },
    { multi: true },
  )
  storage = mapStorage()
})

/** A visit that has loaded task 1, and is online. */
async function visitLoaded(outbox: object = { storage }) {
  const page = visit(app, outbox)
  page.socket.connect()
  return { ...page, task: await page.tasks.get(1) }
}

async function visitOffline(outbox: object = { storage }) {
  const page = await visitLoaded(outbox)
  page.socket.disconnect()
  return page
}

function reload(page: { close(): void }) {
  page.close()
  return visit(app, { storage })
}

const titles = (tasks: any) => tasks.findInStore({ temps: true }).data.map((task: any) => task.title)

describe('a save offline, and then a reload', () => {
  const unlisted = () => {
    const { getItem, setItem, removeItem } = mapStorage()
    return { getItem, setItem, removeItem }
  }

  it.each([
    ['IndexedDB, the default', () => void vi.stubGlobal('indexedDB', new IDBFactory())],
    ['idb-keyval', () => idb],
    ['a synchronous storage', mapStorage],
    ['a storage that cannot list its keys', unlisted],
  ])('shows and is sent once, with %s', async (_, makeStorage) => {
    const outbox = { storage: makeStorage() }
    const first = await visitOffline(outbox)
    abandon(first.task.clone({ title: 'Planned' }).save())
    await first.reach('waiting')
    first.close()

    const second = visit(app, outbox)
    await second.reach('waiting')
    expect([titles(second.tasks), second.status.hasUnsaved.value]).toEqual([['Planned'], true])
    second.socket.connect()
    await second.reach()
    second.close()

    const third = await visitLoaded(outbox)
    await third.tasks.patch(1, { done: true })
    expect(writesTo(app).map(({ data }) => data)).toEqual([{ title: 'Planned' }, { done: true }])
  })

  it('merges with what a colleague has changed meanwhile', async () => {
    const first = await visitOffline()
    const clone = first.task.clone()
    clone.address.city = 'Bergen'
    abandon(clone.save())
    const second = reload(first)
    await app.server.service('tasks').patch(1, { address: { city: 'Oslo', street: 'New' } })
    second.socket.connect()
    await expect.poll(() => app.rows('tasks')[0].address).toEqual({ city: 'Bergen', street: 'New' })
  })

  it('fails with a Conflict where the colleague has changed the same field', async () => {
    const first = await visitOffline()
    abandon(first.task.clone({ title: 'Mine' }).save())
    const second = reload(first)
    await app.server.service('tasks').patch(1, { title: 'Theirs' })
    second.socket.connect()
    await second.reach('failed')
    expect(second.status.writes.value[0]).toMatchObject({
      data: { title: 'Mine' },
      error: { name: 'Conflict' },
    })
    expect([writesTo(app), titles(second.tasks)]).toEqual([[], ['Theirs']])
  })

  describe.each([false, true])('after such a Conflict, and another reload: %s', (isReloaded) => {
    async function inConflict() {
      const first = await visitOffline()
      abandon(first.task.clone({ address: { city: 'Mine', street: 'Old' } }).save())
      let page = reload(first)
      await app.server.service('tasks').patch(1, { address: { city: 'Theirs', street: 'New' } })
      page.socket.connect()
      await page.reach('failed')
      if (isReloaded) (page = reload(page)).socket.connect()
      await page.reach('failed')
      return page.status.writes
    }

    it('is retried over the value that the conflict has named', async () => {
      const writes = await inConflict()
      await writes.value[0].retry()
      expect([app.rows('tasks')[0].address, storage.keys()]).toEqual([{ city: 'Mine', street: 'New' }, []])
    })

    it.each([undefined, { address: { city: 'Corrected', street: 'Old' } }])(
      'conflicts again with a newer value, given the corrections %j',
      async (corrections) => {
        const writes = await inConflict()
        await app.server.service('tasks').patch(1, { address: { city: 'Newer', street: 'New' } })
        await writes.value[0].retry(corrections)
        expect(writesTo(app)).toEqual([])
        expect(writes.value[0].error!.data.conflicts).toMatchObject({ 'address.city': { theirs: 'Newer' } })
      },
    )
  })

  it('takes two saves of one clone for no conflict', async () => {
    const first = await visitOffline()
    const clone = first.task.clone({ title: 'One' })
    abandon(clone.save())
    clone.title = 'Two'
    abandon(clone.save())
    const second = reload(first)
    await second.reach('waiting', 'waiting')
    second.socket.connect()
    await second.reach()
    expect(app.rows('tasks')[0].title).toBe('Two')
  })
})

describe('a write', () => {
  it('is stored before it is sent, and leaves storage with its answer', async () => {
    let finishStoring = () => {}
    const stored = new Promise<void>((resolve) => (finishStoring = resolve))
    const setItem = (key: string, text: string) => stored.then(() => storage.setItem(key, text))
    const page = await visitLoaded({ storage: { ...storage, setItem } })
    const gate = app.holdRequest('create')
    const created = page.tasks.create({ title: 'Ship' })
    await page.tasks.get(1)
    expect(writesTo(app)).toEqual([])

    finishStoring()
    await gate.reached
    expect(storage.map.size).toBe(1)
    gate.release()
    expect(await created).toMatchObject({ title: 'Ship' })
    await expect.poll(() => storage.map.size).toBe(0)
  })

  it('does not wait for other records while online', async () => {
    const page = await visitLoaded()
    const gate = app.holdRequest('patch')
    const patched = page.tasks.patch(1, { done: true })
    await page.tasks.create({ title: 'Ship' })
    gate.release()
    await patched
    expect(writesTo(app)).toHaveLength(2)
  })

  it('is not stored with outbox: false, or once it is cancelled', async () => {
    const page = await visitOffline()
    abandon(page.tasks.create({ title: 'Passing' }, { outbox: false }))
    const created = page.tasks.create({ title: 'Ship' })
    expect(storage.map.size).toBe(1)
    page.status.writes.value[1].cancel()
    await expect(created).rejects.toMatchObject({ name: 'Cancelled' })
    expect(storage.map.size).toBe(0)
  })

  it('is restored if it was still undoable, and not if it was undone', async () => {
    const first = await visitLoaded()
    abandon(first.tasks.create({ title: 'Undone' }, { undoable: 60_000 }))
    abandon(first.tasks.remove(1, { undoable: 60_000 }))
    first.status.writes.value[0].cancel()
    await first.tasks.create({ title: 'Not held up' })
    reload(first).socket.connect()
    await expect.poll(() => app.rows('tasks').map(({ title }) => title)).toEqual(['Not held up'])
  })
})

describe('restored writes', () => {
  it('go one by one in their order, across services and ahead of new ones', async () => {
    const first = await visitOffline()
    abandon(first.tasks.create({ title: 'a' }))
    abandon(first.api.service('comments').create({ title: 'b' }))
    abandon(first.tasks.patch(1, { title: 'c' }))
    abandon(first.tasks.patch(null, { title: 'd' }, { query: { title: 'a' } }))
    const second = reload(first)
    second.socket.connect()
    const gate = app.holdRequest('create')
    const latest = second.tasks.patch(1, { title: 'e' })

    await gate.reached
    await second.tasks.get(1)
    expect(writesTo(app)).toHaveLength(1)
    gate.release()
    await latest
    expect(writesTo(app).map(({ data }: any) => data.title)).toEqual(['a', 'b', 'c', 'd', 'e'])
    expect(app.rows('tasks').map(({ title }) => title)).toEqual(['e', 'd'])
  })

  it('show beneath a newer write to the same record', async () => {
    const first = await visitOffline()
    abandon(first.tasks.patch(1, { title: 'Older', done: true }))
    const second = reload(first)
    const task = second.tasks.createInStore({ id: 1, title: 'Plan' })
    abandon(second.tasks.patch(1, { title: 'Newer' }, { eager: true }))
    await second.reach('waiting', 'waiting')
    expect(task).toMatchObject({ title: 'Newer', done: true })
  })

  it('show creates as new records that become the saved ones, and hide what they remove', async () => {
    const first = await visitOffline()
    abandon(first.tasks.create({ title: 'a' }))
    abandon(first.tasks.create([{ title: 'b' }, { title: 'c' }]))
    abandon(first.tasks.create({ id: 50, title: 'd' }))
    abandon(first.tasks.remove(1))
    const second = reload(first)
    await expect.poll(() => titles(second.tasks).sort()).toEqual(['a', 'b', 'c', 'd'])
    const shown = [...second.tasks.findInStore({ temps: true }).data]

    second.socket.connect()
    await second.reach()
    expect(new Set(second.tasks.findInStore({ temps: true }).data)).toEqual(new Set(shown))
    expect(shown.map(({ id }) => id).sort()).toEqual(
      app
        .rows('tasks')
        .map(({ id }) => id)
        .sort(),
    )
  })

  it('show on a record that is loaded only later', async () => {
    const first = visit(app, { storage })
    abandon(first.tasks.patch(1, { title: 'Planned' }))
    const second = reload(first)
    const gate = app.holdRequest('patch')
    second.socket.connect()
    await gate.reached
    await second.tasks.find()
    expect(titles(second.tasks)).toEqual(['Planned'])
    gate.fail(new BadRequest('No'))
    await second.reach('failed')
    expect(titles(second.tasks)).toEqual(['Plan'])
  })

  it('keep their values', async () => {
    const data = {
      due: new Date(5),
      big: 2n ** 70n,
      bytes: new Uint8Array([0, 255]),
      nested: [{ $is: 'date', none: null, infinite: Infinity }],
      text: '2030-01-01T00:00:00.000Z',
    }
    const first = visit(app, { storage })
    abandon(first.tasks.create({ ...data, file: new File(['hello'], 'a.txt', { type: 'text/plain' }) }))
    await expect.poll(() => storage.map.size).toBe(1)
    const second = reload(first)
    await second.reach('waiting')
    const { file, ...rest } = second.status.writes.value[0].data
    expect(rest).toEqual(data)
    expect([file.name, file.type, await file.text()]).toEqual(['a.txt', 'text/plain', 'hello'])
  })

  it('go on past a write whose hook waits for a later one', async () => {
    const first = visit(app, { storage })
    abandon(first.tasks.create({ title: 'Ship' }))
    vi.useFakeTimers()
    onTestFinished(() => void vi.useRealTimers())
    const second = reload(first)
    const log = async () => void (await second.api.service('comments').create({ title: 'Log' }))
    second.tasks.hooks({ before: { create: [log] } })
    second.socket.connect()
    await vi.advanceTimersByTimeAsync(PATIENCE_MS + 1)
    expect(writesTo(app).map(({ path }) => path)).toEqual(['comments', 'tasks'])
  })
})

describe('temp ids', () => {
  function saveFamily() {
    const page = visit(app, { storage })
    const parent = page.tasks.new({ title: 'Parent' })
    abandon(parent.save())
    abandon(page.api.service('comments').create({ taskId: parent.__tempId }))
    return { ...page, parent }
  }

  it('become real ids after a reload, also in a write to the new record', async () => {
    const first = saveFamily()
    first.parent.title = 'Renamed'
    abandon(first.parent.save())
    reload(first).socket.connect()
    await expect.poll(() => app.rows('tasks').slice(1)).toEqual([{ id: 2, title: 'Renamed' }])
    expect(app.rows('comments')).toMatchObject([{ taskId: 2 }])
  })

  it('are replaced in storage once the parent is saved', async () => {
    const first = saveFamily()
    const child = first.api
      .service('comments')
      .create({ taskId: first.parent.__tempId }, { undoable: 60_000 })
    abandon(child)
    first.socket.connect()
    await first.reach('undoable')
    reload(first).socket.connect()
    await expect.poll(() => app.rows('comments')).toMatchObject([{ taskId: 2 }, { taskId: 2 }])
  })

  it('let a child be saved before its parent', async () => {
    const first = visit(app, { storage })
    const parent = first.tasks.new({ title: 'Parent' })
    abandon(first.api.service('comments').create({ taskId: parent.__tempId }))
    abandon(parent.save())
    await first.reach('waiting', 'waiting')
    reload(first).socket.connect()
    await expect.poll(() => app.rows('comments')).toMatchObject([{ taskId: 2 }])
  })

  it('never reach the server if the parent was not saved', async () => {
    const first = visit(app, { storage })
    const parent = first.tasks.createInStore({ title: 'Unsaved' })
    abandon(first.api.service('comments').create({ taskId: parent.__tempId }))
    const second = reload(first)
    second.socket.connect()
    await second.reach('failed')
    expect(writesTo(app)).toEqual([])
  })

  it('hold up only the children of a refused create, which follow its retry', async () => {
    const first = saveFamily()
    abandon(first.tasks.patch(1, { done: true }))
    app.failNext('create', new BadRequest('No'))
    first.socket.connect()
    await first.reach('failed', 'failed')
    expect(app.rows('tasks')).toMatchObject([{ done: true }])

    const second = reload(first)
    second.socket.connect()
    await second.reach('failed', 'failed')
    await second.status.writes.value[0].retry()
    await second.reach()
    expect([app.rows('comments'), storage.keys()]).toMatchObject([[{ taskId: 2 }], []])
  })
})

describe('a refused write', () => {
  async function refused() {
    const page = await visitLoaded()
    app.failNext('patch', new BadRequest('Too short', { field: 'title' }))
    const clone = page.task.clone({ title: 'x' })
    await expect(clone.save()).rejects.toThrow('Too short')
    return { ...page, clone }
  }

  it('stays failed with its data and its error, until it is repaired', async () => {
    const second = reload(await refused())
    second.socket.connect()
    await second.reach('failed')
    const [write] = second.status.writes.value
    expect(write).toMatchObject({ service: 'tasks', method: 'patch', id: 1, data: { title: 'x' } })
    expect(write.error).toBeInstanceOf(BadRequest)
    expect(write.error).toMatchObject({ message: 'Too short', code: 400, data: { field: 'title' } })
    expect(writesTo(app)).toHaveLength(1)

    await write.retry({ title: 'Longer' })
    expect([app.rows('tasks')[0].title, storage.keys()]).toEqual(['Longer', []])
  })

  it('leaves storage when it is cancelled', async () => {
    const second = reload(await refused())
    await second.reach('failed')
    second.status.writes.value[0].cancel()
    expect(storage.keys()).toEqual([])
  })

  it('leaves storage when its clone is reset', async () => {
    const { clone } = await refused()
    expect(storage.map.size).toBe(1)
    clone.reset()
    await expect.poll(storage.keys).toEqual([])
  })
})

describe('a write of unknown outcome', () => {
  const cases = [
    { method: 'patch', args: [1, { title: 'Planned' }], rows: [{ title: 'Planned' }] },
    { method: 'update', args: [1, { title: 'Planned' }], rows: [{ title: 'Planned' }] },
    { method: 'remove', args: [1], rows: [] },
  ].flatMap((it) => [
    { ...it, hold: 'holdAnswer' as const, sends: 1 },
    { ...it, hold: 'holdRequest' as const, sends: 2 },
  ])

  it.each(cases)('is settled by its record after a reload: $method, $hold', async (it) => {
    const first = await visitLoaded()
    const gate = app[it.hold](it.method)
    abandon(first.tasks[it.method](...it.args))
    await gate.reached
    reload(first).socket.connect()
    await expect.poll(storage.keys).toEqual([])
    expect([app.rows('tasks'), writesTo(app).length]).toMatchObject([it.rows, it.sends])
  })

  it.each(cases)('is settled by its record after a drop: $method, $hold', async (it) => {
    const page = await visitLoaded()
    const gate = app[it.hold](it.method)
    const call = page.tasks[it.method](...it.args)
    await gate.reached
    page.socket.disconnect()
    await page.reach('waiting')
    page.socket.connect()
    expect(await call).toMatchObject({ id: 1 })
    expect([app.rows('tasks'), writesTo(app).length]).toMatchObject([it.rows, it.sends])
  })

  it('does not undo what a colleague has written after it', async () => {
    const first = await visitLoaded()
    const gate = app.holdAnswer('patch')
    abandon(first.tasks.patch(1, { title: 'Mine' }))
    await gate.reached
    const second = reload(first)
    await app.server.service('tasks').patch(1, { title: 'Theirs' })
    second.socket.connect()
    await second.reach('failed')
    expect(app.rows('tasks')[0].title).toBe('Theirs')
  })

  it('waits for the user if it is a create, with the later writes to its record', async () => {
    const first = await visitLoaded()
    const gate = app.holdRequest('create')
    const task = first.tasks.new({ title: 'Ship' })
    abandon(task.save())
    await gate.reached
    task.title = 'Ship it'
    abandon(task.save())
    const second = reload(first)
    second.socket.connect()
    await second.reach('failed', 'failed')
    expect([second.status.writes.value[0].error!.name, writesTo(app).length]).toEqual(['OutcomeUnknown', 1])

    await Promise.all(second.status.writes.value.map((write) => write.retry()))
    expect(app.rows('tasks').slice(1)).toEqual([{ id: 2, title: 'Ship it' }])
  })
})
