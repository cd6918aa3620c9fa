import { createPiniaClient } from 'feathers-pinia-kit'
import { createOutbox } from 'feathers-pinia-kit/offline'
import { createPinia } from 'pinia'
import { afterEach, beforeEach, describe, expect, it, vi, type MockInstance } from 'vitest'
import { memoryApp, type MemoryApp } from '../support/memory-app.js'
import format1 from './format-1.json'
import { abandon, mapStorage, openPage, visit, writesTo } from './support.js'

let app: MemoryApp
let warn: MockInstance

beforeEach(() => {
  app = memoryApp({ tasks: [{ id: 1, address: { city: 'Oslo', street: 'New' } }], comments: [] })
  warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
})

afterEach(() => {
  vi.useRealTimers()
  vi.restoreAllMocks()
  vi.unstubAllGlobals()
})

const warnings = () => warn.mock.calls.map(([message]) => message)
const fixture = Object.fromEntries(Object.entries(format1).map(([key, it]) => [key, JSON.stringify(it)]))
const keys = Object.keys(fixture)

describe('format 1', () => {
  it('opens whole', async () => {
    const storage = mapStorage(fixture)
    const page = visit(app, { storage })
    await page.reach('waiting', 'waiting', 'waiting', 'failed')
    expect(page.status.writes.value[0].data).toEqual({
      title: 'Ship ☕',
      due: new Date('2030-06-01'),
      $is: 1,
    })

    page.socket.connect()
    await page.reach('failed')
    expect(app.rows('tasks')).toMatchObject([
      { address: { city: 'Bergen', street: 'New' } },
      { title: 'Ship ☕' },
    ])
    expect(app.rows('comments')).toMatchObject([{ taskId: 2 }])
    expect([storage.keys(), warnings()]).toEqual([keys.slice(3), []])
  })

  it('is what is written', async () => {
    const storage = mapStorage()
    const { tasks } = visit(app, { storage })
    const task = tasks.new({ title: 'Ship ☕', due: new Date('2030-06-01'), $is: 1 })
    abandon(task.save())
    const expected = Object.values(format1)[0]
    expect(JSON.parse([...storage.map.values()][0])).toEqual({
      ...expected,
      write: { ...expected.write, tempIds: [task.__tempId] },
    })
    expect(storage.keys()[0]).toMatch(/^outbox:api:\w{11}:\w+$/)
  })
})

describe('a storage that is', () => {
  it('damaged costs only the damaged writes, with a warning', async () => {
    const storage = mapStorage({
      [keys[0]]: fixture[keys[0]],
      [keys[1]]: fixture[keys[1]].slice(0, 60),
      [keys[2]]: fixture[keys[2]].replace('"patch"', '"find"'),
      [keys[3]]: 'null',
      'outbox:api:settings': 'Not ours',
    })
    visit(app, { storage }).socket.connect()
    await expect.poll(storage.keys).toEqual(['outbox:api:settings'])
    expect([writesTo(app).length, warnings()]).toEqual([1, [expect.stringContaining('3 damaged')]])
  })

  it('from a newer release is left as it is', async () => {
    const newer = { [keys[0]]: fixture[keys[0]].replace('"version":1', '"version":2') }
    const storage = mapStorage(newer)
    await openPage(app.client, { storage }).tasks.create({ title: 'New' })
    expect([Object.fromEntries(storage.map), warnings()]).toEqual([newer, [expect.stringContaining('newer')]])
  })

  const refuse = () => {
    throw new DOMException('No room', 'QuotaExceededError')
  }

  it.each([
    ['full', { setItem: refuse }, 'may be full'],
    ['full and asynchronous', { setItem: async () => refuse() }, 'may be full'],
    ['unreadable', { keys: refuse }, 'could not read'],
  ])('%s gives one warning and a working app', async (_, faults, text) => {
    const { tasks } = openPage(app.client, { storage: { ...mapStorage(), ...faults } })
    await Promise.all(['a', 'b'].map((title) => tasks.create({ title })))
    expect([app.rows('tasks').length, warnings()]).toEqual([3, [expect.stringContaining(text)]])
  })

  it('missing gives a warning and a working app', async () => {
    await openPage(app.client).tasks.create({ title: 'a' })
    expect(app.rows('tasks')).toHaveLength(2)
    expect(warnings()).toContainEqual(expect.stringContaining('could not read'))
  })

  it('silent holds up no write for long', async () => {
    vi.useFakeTimers()
    const never = () => new Promise(() => {})
    const { tasks } = openPage(app.client, { storage: { get: never, set: never, del: never, keys: never } })
    const created = tasks.create({ title: 'a' })
    await vi.advanceTimersByTimeAsync(11_000)
    expect(await created).toMatchObject({ id: 2 })
  })
})

describe('a secret', () => {
  it.each([
    { password: 'hunter2' },
    { login: { newPassword: 'hunter2' } },
    { 'login.password': 'hunter2' },
    [{ apiKey: 'hunter2' }],
    { pin: 1234 },
  ])('keeps its write out of storage: %j', async (...rows) => {
    const storage = mapStorage()
    const page = visit(app, { storage, secretFields: ['pin'] })
    const created = page.tasks.create(rows[0])
    expect(storage.keys()).toEqual([])
    page.socket.connect()
    expect(await created).toMatchObject(rows[0]!)
  })

  it('in the record or the params is left out of a write that is stored', () => {
    const storage = mapStorage()
    const { tasks } = visit(app, { storage })
    tasks.createInStore({ id: 1, apiKey: 'hunter2' })
    const headers = { Authorization: 'Bearer hunter2', 'X-Team': 'red' }
    abandon(tasks.patch(1, { password: '', mustChangePassword: true }, { headers }))
    const [text] = storage.map.values()
    expect([text.includes('X-Team'), text.includes('hunter2')]).toEqual([true, false])
  })
})

it('sends a write that is made as the page hides without waiting for storage', async () => {
  vi.stubGlobal('window', new EventTarget())
  const storage = mapStorage()
  const { tasks } = openPage(app.client, { storage })
  await tasks.create({ title: 'First' })
  const setItem = vi.spyOn(storage, 'setItem').mockImplementation(() => new Promise(() => {}) as never)
  vi.useFakeTimers()
  window.dispatchEvent(new Event('pagehide'))
  await tasks.create({ title: 'Last' })
  expect(setItem.mock.calls[0][1]).toContain('"progress":"sent"')
})

it('touches no storage in a server render', async () => {
  const storage = { ...mapStorage(), keys: vi.fn(), setItem: vi.fn() }
  await openPage(app.client, { storage }, { ssr: true }).tasks.create({ title: 'a' })
  expect([storage.keys.mock.calls, storage.setItem.mock.calls]).toEqual([[], []])
})

it('names the cure for a wrong option', () => {
  expect(() => createOutbox(mapStorage() as never)).toThrow('{ storage }')
  expect(() => createOutbox({ storage: new Map() as never })).toThrow('needs getItem')
  expect(() => createOutbox({ secretFields: 'pin' as never })).toThrow('a list')
  const outbox = createOutbox as never
  expect(() => createPiniaClient(app.client, { pinia: createPinia(), outbox })).toThrow('createOutbox()')
})
