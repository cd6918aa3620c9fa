import { readFileSync } from 'node:fs'
import { syncWithStorage, syncWithStorageCompressed } from 'feathers-pinia-kit'
import { describe, expect, it } from 'vitest'
import { memoryApp } from '../support/memory-app.js'
import { apiFor, captureWarnings, idsOf, inScope, memoryStorage } from './support.js'

const KEY = 'service:tasks'
const KEYS = ['itemsById', 'tempsById', 'pagination']

/** What the first release wrote. Every later one must open these files, so they never change. */
const sample = (name: string) => readFileSync(new URL(`fixtures/${name}`, import.meta.url), 'utf8')

function open(stored: string | undefined, sync = syncWithStorage, overrides = {}) {
  const warnings = captureWarnings()
  const storage = { ...memoryStorage(stored === undefined ? {} : { [KEY]: stored }), ...overrides }
  const tasks = apiFor(memoryApp({ tasks: [{ id: 7 }] }).client).service('tasks')
  return { warnings, storage, tasks, syncing: sync(tasks.store, KEYS, storage) }
}

const version1 = (state: unknown) => JSON.stringify({ format: 'feathers-pinia-kit', version: 1, state })

describe('version 1 of the format', () => {
  it.each([
    { file: 'version-1.txt', sync: syncWithStorage },
    { file: 'version-1.txt', sync: syncWithStorageCompressed },
    { file: 'version-1.compressed.txt', sync: syncWithStorageCompressed },
  ])('opens $file with $sync.name', ({ file, sync }) => {
    const { tasks, warnings } = open(sample(file), sync)

    const list = inScope(() =>
      tasks.useFind({ query: { $sort: { id: -1 }, $limit: 2 } }, { paginateOn: 'server' }),
    )

    expect(list.data).toEqual([
      { id: 2, title: 'Ship', due: null, filter: { $date: 'not a Date' } },
      { id: 1, title: 'Plan ☕', due: new Date('2026-03-01T09:30:00Z'), tags: ['a', 'b'] },
    ])
    expect(tasks.store.temps).toEqual([{ title: 'Draft' }])
    expect(warnings).toEqual([])
  })
})

describe("feathers-pinia's bare state", () => {
  it('is read, and written back with a version', async () => {
    const bare = { itemsById: { 1: { id: 1, title: 'Plan', __isClone: false } }, ids: [1] }
    const { tasks, storage, syncing, warnings } = open(JSON.stringify(bare))

    await syncing.flush()

    expect(tasks.findInStore().data).toEqual([{ id: 1, title: 'Plan' }])
    expect(JSON.parse(storage.getItem(KEY)!)).toMatchObject({ version: 1, state: { itemsById: { 1: {} } } })
    expect(warnings).toEqual([])
  })
})

describe.each([syncWithStorage, syncWithStorageCompressed].map((sync) => ({ sync })))(
  '$sync.name',
  ({ sync }) => {
    it.each([
      '',
      'null',
      '[1]',
      'not JSON',
      '{"theme":"dark"}',
      sample('version-1.txt').slice(0, 150),
      sample('version-1.compressed.txt').slice(0, 40),
      version1(null),
      version1({ itemsById: 'text' }),
      version1({ itemsById: { 1: null, 2: { title: 'No id' }, 3: { id: 4 } } }),
      version1({ pagination: [] }),
    ])('warns of damage %#, and works on', async (stored) => {
      const { tasks, storage, syncing, warnings } = open(stored, sync)

      await tasks.find()
      await syncing.flush()

      expect(warnings).toEqual([expect.stringContaining(`"${KEY}" in storage is damaged`)])
      expect(idsOf(tasks.store.items)).toEqual([7])
      expect(idsOf(open(storage.getItem(KEY)!, sync).tasks.store.items)).toEqual([7])
    })

    it('leaves a newer format as it is', async () => {
      const newer = '{"format":"feathers-pinia-kit","version":2,"state":{"itemsById":{"1":{"id":1}}}}'
      const { tasks, storage, syncing, warnings } = open(newer, sync)

      await tasks.find()
      await syncing.flush()

      expect(warnings).toEqual([expect.stringContaining('newer release')])
      expect([idsOf(tasks.store.items), storage.getItem(KEY)]).toEqual([[7], newer])
    })
  },
)

describe('a storage in trouble', () => {
  it('leaves out damaged pages', async () => {
    const queries = { '{}': null, '{"a":1}': { total: 1, '{}': null, '{"b":1}': { ids: 5 } } }
    const { tasks } = open(version1({ pagination: { default: queries, other: 5 } }))

    const list = inScope(() => tasks.useFind({}, { paginateOn: 'server' }))
    await list.request

    expect([idsOf(list.data), list.error]).toEqual([[7], null])
  })

  const refuse = () => {
    throw new DOMException('No room', 'QuotaExceededError')
  }

  it.each([refuse, async () => refuse()])(
    'warns while it is full, and writes once it is not (%#)',
    async (fail) => {
      let isFull = true
      const written: string[] = []
      const setItem = (_key: string, text: string) => (isFull ? fail() : written.push(text))
      const { tasks, syncing, warnings } = open(undefined, syncWithStorage, { setItem })
      await tasks.find()

      await syncing.flush()
      expect(warnings).toEqual([expect.stringContaining('may be full')])
      isFull = false
      await syncing.flush()

      expect(written).toEqual([expect.stringContaining('{"id":7}')])
    },
  )

  it('warns if it cannot be read', async () => {
    const { tasks, syncing, warnings } = open(undefined, syncWithStorage, { getItem: refuse })

    await syncing

    expect(idsOf(await tasks.find())).toEqual([7])
    expect(warnings).toEqual([expect.stringContaining('Could not read')])
  })
})
