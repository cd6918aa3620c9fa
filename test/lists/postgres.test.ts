import fc from 'fast-check'
import { createPiniaClient } from 'feathers-pinia-kit'
import { createPinia } from 'pinia'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { ref } from 'vue'
import { transports } from '../support/clients.js'
import { memoryApp } from '../support/memory-app.js'
import { useTestServer } from '../support/server.js'
import { settle } from '../support/settle.js'
import { histories, play, search, timeout, type History } from './histories.js'
import { idsOf, range } from './support.js'

const server = await useTestServer({ paginate: { default: 10, max: 100 } })

describe('pages under random writes, on PostgreSQL', { timeout }, () => {
  /** The database sits behind an in-process socket, so that time can be faked and quiet can be seen. */
  async function playOnPostgres(history: History) {
    await server.db.raw('truncate tasks restart identity')
    if (history.rows.length) await server.db('tasks').insert(history.rows)
    const app = memoryApp()
    const table: any = server.app.service('tasks')
    let running = 0
    const forward =
      (method: string) =>
      async (...args: unknown[]) => {
        running++
        return table[`_${method}`](...args).finally(() => running--)
      }
    const methods = ['find', 'get', 'create', 'patch', 'remove'].map((name) => [name, forward(name)])
    app.server.use('tasks', Object.fromEntries(methods))

    async function drain() {
      do await settle()
      while (running)
    }
    async function rest() {
      await drain()
      for (let second = 0; second < 5; second++) {
        vi.advanceTimersByTime(1000)
        await drain()
      }
    }
    await play(history, { ...app, service: app.server.service('tasks'), drain, rest, breaksTies: true })
  }

  it('equal a fresh query at rest, though nulls and text sort otherwise', async () => {
    await server.db.raw('alter table tasks alter title type text collate "unicode"')
    const titles = await server.db.raw(`select t from unnest(array['Z', 'b']) t order by t collate "unicode"`)
    expect(titles.rows).toEqual([{ t: 'b' }, { t: 'Z' }])

    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] })
    onTestFinished(() => void vi.useRealTimers())
    await fc.assert(fc.asyncProperty(histories, playOnPostgres), search(30))
  })
})

describe.each(transports)('a list over $name', ({ connect }) => {
  async function setUp(count: number) {
    await server.insert(
      'tasks',
      range(1, count).map((id) => ({ id, title: `Task ${id}`, done: false, priority: id })),
    )
    const api: any = createPiniaClient(await connect(server), { pinia: createPinia() })
    onTestFinished(api.dispose)
    const tasks = api.service('tasks')
    return {
      tasks,
      open: (params: unknown, more = {}) => tasks.useFind(params, { paginateOn: 'server', ...more }),
    }
  }

  it('pages, follows its own writes and steps back from an emptied page', async () => {
    const { tasks, open } = await setUp(11)
    const list = open({ query: { done: false, $sort: { priority: 1 } } })
    await list.toEnd()
    expect([idsOf(list.data), list.total]).toEqual([[11], 11])

    await tasks.patch(11, { done: true })
    await expect.poll(() => [idsOf(list.data), list.isPending]).toEqual([range(1, 10), false])
    await tasks.create({ title: 'First', priority: 0 })
    expect([idsOf(list.data), list.total]).toEqual([[12, ...range(1, 9)], 11])
  })

  it('skips and repeats nothing in an infinite list when rows change with no event', async () => {
    const { open } = await setUp(30)
    const list = open({ query: { $sort: { priority: 1 } } }, { infinite: true })
    await list.request
    await server.db('tasks').whereIn('id', [2, 3]).delete()
    await list.loadMore()
    expect(idsOf(list.data)).toEqual([1, ...range(4, 22)])
  })

  it('shows the latest params, and no error for the request that they overtook', async () => {
    const { open } = await setUp(3)
    const priority = ref(1)
    const slow = server.holdAnswer('find')
    const list = open({ query: { priority } })
    await slow.reached
    priority.value = 2
    await expect.poll(() => idsOf(list.data)).toEqual([2])
    slow.release()
    await list.find()
    expect([idsOf(list.data), list.error]).toEqual([[2], null])
  })

  it("gives the cure for an operator that the server's schema refuses, and its other errors as they are", async () => {
    const { open } = await setUp(1)
    const [unknown, other] = [open({ query: { title: { $fuzzy: 'a' } } }), open({ query: { colour: 'red' } })]
    await Promise.all([unknown.request, other.request])
    expect(unknown.error.message).toMatch(/\$fuzzy.*whitelist/)
    expect(other.error).toMatchObject({ code: 400, message: 'validation failed' })
  })
})
