import { defineStore, useAuth, useDataStore, useService } from 'feathers-pinia-kit'
import { createOutbox } from 'feathers-pinia-kit/offline'
import { safeWrites } from 'feathers-pinia-kit/server'
import { describe, expect, expectTypeOf, it, onTestFinished, vi } from 'vitest'
import { ref } from 'vue'
import type { FormSettings } from '../../composables/form-types.js'
import type { UseFindOptions } from '../../src/lists/find-types.js'
import type { FORM_DEFAULTS, FORM_OPTIONS } from '../../src/mistakes/form-options.js'
import type { LIST_OPTIONS } from '../../src/mistakes/lists.js'
import type { STORE_OPTIONS } from '../../src/mistakes/store-options.js'
import type { FormDefaults } from '../../src/stores/form-defaults.js'
import type { StoreOptions } from '../../src/stores/options.js'
import { settle } from '../support/settle.js'
import { takeWarnings } from '../support/warnings.js'
import { setUp, TASKS } from './support.js'

type Case = [name: string, run: (tasks: any) => unknown, message: RegExp]
const ignore = () => {}
const only = (message: RegExp) => [expect.stringMatching(message)]

describe.each(['development', 'production'])('a write that would lose data, in %s', (mode) => {
  it.each<Case>([
    [
      'a condition outside query',
      (tasks) => tasks.remove(null, { id: { $in: [1] } }),
      /"id" is outside query/,
    ],
    ['a field outside query', (tasks) => tasks.remove(null, { done: true }), /"done" is outside query/],
    ['a misspelled query', (tasks) => tasks.remove(null, { where: { id: 1 } }), /"where" is outside query/],
    [
      '$limit beside the query',
      (tasks) => tasks.remove(null, { query: { teamId: 7 }, $limit: 1 }),
      /"\$limit"/,
    ],
    ['a patch of many', (tasks) => tasks.patch(null, { title: '' }, { done: true }), /"done" is outside/],
    [
      'a query as the data',
      (tasks) => tasks.patch(null, { query: { id: 1 }, title: '' }),
      /data, \{ query \}/,
    ],
    ['an update with no data', (tasks) => tasks.update(TASKS[0]), /update\(id, data\)/],
  ])('is refused: %s', async (_, run, message) => {
    vi.stubEnv('NODE_ENV', mode)
    onTestFinished(() => void vi.unstubAllEnvs())
    const { tasks, rows } = setUp()
    await expect(run(tasks)).rejects.toThrow(message)
    await tasks.find()
    await expect(run(tasks)).rejects.toThrow(message)
    expect(rows('tasks')).toEqual(TASKS)
    takeWarnings()
  })
})

it.each([undefined, {}, { query: {} }, { query: { teamId: 7 }, teamId: 7 }, { silent: true }])(
  'removes every row that was meant, with the params %j',
  async (params) => {
    const { tasks, rows } = setUp()
    await tasks.find()
    await tasks.remove(null, params)
    expect(rows('tasks')).toEqual([])
  },
)

describe('a call', () => {
  it.each<Case>([
    ['patch with no data', (tasks) => tasks.patch({ id: 1, title: 'X' }).catch(ignore), /patch\(id, data\)/],
    ['$limit outside query', (tasks) => tasks.find({ $limit: 1 }), /"\$limit" is among the params/],
    ['a field outside query', (tasks) => tasks.find({ done: true }), /"done" is among the params/],
    ['the same in the store', (tasks) => tasks.findInStore({ done: true }), /"done" is among the params/],
    ['a condition outside query', (tasks) => tasks.count({ id: { $gt: 1 } }), /"id" is among the params/],
    ['a misspelled query', (tasks) => tasks.find({ qeury: { done: true } }), /Write "query"/],
    ['a query in a query', (tasks) => tasks.find({ query: { query: { done: true } } }), /another "query"/],
    ['an id for params', (tasks) => tasks.findInStore(1), /params are no object/],
    ['a word to sort by', (tasks) => tasks.find({ query: { $sort: { id: 'desc' } } }), /\{ id: -1 \}/],
    ['the same in a list', (tasks) => tasks.useFind({ query: { $sort: { id: 'ASC' } } }), /\{ id: 1 \}/],
    ['paginateOn as a param', (tasks) => tasks.useFind({ paginateOn: 'server' }), /paginateOn is an option/],
    ['paginateOn as a flag', (tasks) => tasks.useFind({}, { paginateOn: true }), /one of 'client'/],
    ['a query as an option', (tasks) => tasks.useFind({}, { query: {} }), /first argument/],
    ['a misspelled option', (tasks) => tasks.useFind({}, { staletime: 5 }), /Write "staleTime"/],
    ['params for a record', (tasks) => tasks.removeFromStore({ query: { id: 1 } }), /No record was selected/],
    ['a bare filter', (tasks) => tasks.patchInStore(null, {}, { id: 1 }), /No record was selected/],
  ])('warns once of %s', async (_, run, message) => {
    const { tasks } = setUp()
    await tasks.find()
    await run(tasks)
    await run(tasks)
    await settle()
    expect(takeWarnings()).toEqual(only(message))
  })

  it("takes the app's own params and the legacy ones without a word", async () => {
    const { tasks } = setUp()
    const own = { teamId: 7, $populateParams: { name: 'all' }, date: 1, router: {}, silent: true }
    const legacy = {
      copies: true,
      store: tasks.store,
      skipRequestIfExists: true,
      paginate: true,
      debounce: 5,
    }
    await tasks.find({ ...own, query: { query: 'text' } })
    await tasks.find(own)
    tasks.useFind({ ...own, ...legacy }, { paginateOn: 'hybrid', debounce: ref(0) })
    await tasks.patch(1, undefined, { data: { title: 'X' } })
    await settle()
    expect(takeWarnings()).toEqual([])
  })
})

describe('a row with no id', () => {
  it('is a mistake where the rows have another id', async () => {
    const { tasks } = setUp({ idField: '_id' })
    await tasks.get(1)
    expect(takeWarnings()).toEqual(only(/has no "_id" field.*Set idField/))
  })

  it('is a mistake in a list, and none in an acknowledgement or a summary', async () => {
    const { api, server } = setUp()
    server.use('reports', {
      create: async () => ({ ok: true }),
      get: async () => ({ open: 3 }),
      find: async () => [{ code: 'a' }],
    })
    await api.service('reports').create({})
    await api.service('reports').get('today')
    await settle()
    expect(takeWarnings()).toEqual([])
    await api.service('reports').find()
    expect(takeWarnings()).toEqual(only(/"reports" has no "id" field/))
  })
})

describe('a list on the store', () => {
  async function warningsAfter(run: (tasks: any) => unknown) {
    vi.useFakeTimers()
    onTestFinished(() => void vi.useRealTimers())
    run(setUp().tasks)
    await vi.advanceTimersByTimeAsync(5000)
    return takeWarnings()
  }

  it('warns if nothing ever fetches', async () => {
    expect(await warningsAfter((tasks) => tasks.useFind({ query: {} }))).toEqual(only(/nothing has fetched/))
  })

  it.each<[string, (tasks: any) => unknown]>([
    ['it fetches later', (tasks) => setTimeout(tasks.useFind({}).find, 100)],
    ['something else fetches', (tasks) => [tasks.useFind({}), tasks.find({ query: { id: 9 } })]],
    ['the app fills the store', (tasks) => [tasks.useFind({}), tasks.createInStore(TASKS[0])]],
    ['it has asked for the store', (tasks) => tasks.useFind({}, { paginateOn: 'client' })],
    ['it has no params yet', (tasks) => tasks.useFind(() => null)],
    ['it has ended', (tasks) => tasks.useFind({}).stop()],
  ])('is right if %s', async (_, run) => {
    expect(await warningsAfter(run)).toEqual([])
  })
})

describe('options', () => {
  it.each<[object, RegExp]>([
    [{ idfield: '_id' }, /"idfield".*Write "idField"/],
    [{ services: { tasks: { whiteList: [] } } }, /Write "whitelist"/],
    [{ services: { tasks: { outbox: {} } } }, /Pass it to createPiniaClient/],
    [{ safeWrite: true }, /Write "safeWrites"/],
    [{ safeWrites: () => {} }, /on the server/],
    [{ realtime: true }, /one of 'merge'/],
    [{ paramsForServer: '$search' }, /an array/],
    [{ timeout: '5s' }, /a number/],
    [{ handleEvents: { update: false } }, /Write "updated"/],
    [{ autosave: 500 }, /forms: \{ autosave \}/],
    [{ forms: { autosave: true } }, /milliseconds/],
    [{ forms: { schema: {} } }, /each form/],
  ])('of a client: %j gets one warning', (config, message) => {
    setUp(config)
    expect(takeWarnings()).toEqual(only(message))
  })

  it('are checked in the other set-ups, the outbox and useAuth', () => {
    const { client, api } = setUp()
    const slip: any = { idfield: '_id' }
    defineStore({ servicePath: 'tasks', ...slip })
    useService({ service: client.service('tasks'), ...slip })
    useDataStore(slip)
    createOutbox({ secretField: ['pin'] } as any)
    expect(() => useAuth({ api, onSucess: ignore } as any)).toThrow()
    const meant = takeWarnings().map((warning) => /Write "(\w+)"/.exec(warning)?.[1])
    expect(meant).toEqual(['idField', 'idField', 'idField', 'secretFields', 'onSuccess'])
  })

  it('of safeWrites() are refused if unknown, as the nodes would not share their state', () => {
    expect(() => safeWrites({ db: {} } as any)).toThrow(/`db` is no option.*database/)
  })

  it("may hold keys for Pinia's plugins, and legacy names", () => {
    const legacy = { skipRequestIfExists: true, propUtilsPrefix: '_', debounceEventsMaxWait: 9 }
    const options = { ...legacy, persist: true, debounce: { save: 300 }, share: {}, undo: {} }
    setUp({ ...options, Model: {}, services: { tasks: { ...options, Model: {} } } })
    defineStore({ servicePath: 'tasks', ...options })
    expect(takeWarnings()).toEqual([])
  })

  it('each have a rule, as the type check holds', () => {
    expectTypeOf<keyof typeof STORE_OPTIONS>().toEqualTypeOf<keyof StoreOptions>()
    expectTypeOf<keyof typeof LIST_OPTIONS>().toEqualTypeOf<keyof UseFindOptions>()
    expectTypeOf<keyof typeof FORM_DEFAULTS>().toEqualTypeOf<keyof FormDefaults>()
    expectTypeOf<keyof FormSettings>().toExtend<keyof typeof FORM_OPTIONS>()
  })
})
