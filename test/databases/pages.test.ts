import { beforeEach, describe, expect, test } from 'vitest'
import { transports, useClient } from './support/client.js'
import { database, idField, useServer, type Row } from './support/server.js'

const server = await useServer()
const colleague = server.asColleague('tasks')
beforeEach(() => server.empty('tasks'))

const titles = (rows: Row[]) => rows.map((row) => row.title)

async function createTasks(...tasks: Row[]) {
  const created: Row[] = []
  for (const task of tasks) created.push(await colleague.create(task))
  return created
}

const numbered = (count: number, fields: Row = {}) =>
  Array.from({ length: count }, (_, index) => ({ title: `Task ${index + 1}`, done: false, ...fields }))

describe.each(transports)('over %s', (transport) => {
  /** Opens a page. `writer` is a user whose writes this client hears of. */
  async function open(query: Row) {
    const client = await useClient(server, transport)
    const page = client.openPage('tasks', query)
    await client.settle()
    client.requests.length = 0
    const writer = transport === 'socket' ? colleague : client.api.service('tasks')
    const reads = () => client.requests.filter((request) => /^(find|get) /.test(request))
    return { ...client, page, writer, reads }
  }

  test('an empty page of open tasks gains a new one', async () => {
    const { page, writer, settle } = await open({ done: false })
    await writer.create({ title: 'New', done: false })
    await settle()
    expect(titles(page.data)).toEqual(['New'])
  })

  test('a count of open tasks follows three creates', async () => {
    await createTasks(...numbered(1))
    const { page, writer, settle } = await open({ done: false, $limit: 0 })
    expect(page.total).toBe(1)
    for (const task of numbered(3)) await writer.create(task)
    await settle()
    expect(page.total).toBe(4)
  })

  test('a query on the store finds rows by a boolean', async () => {
    await createTasks(...numbered(9, { done: true }), ...numbered(2))
    const tasks = (await open({ $limit: 20 })).api.service('tasks')
    expect(tasks.findInStore({ query: { done: true } }).data).toHaveLength(9)
    expect(tasks.findInStore({ query: { done: false } }).data).toHaveLength(2)
  })

  test.skipIf(database === 'mongodb')('$like heeds case only where the database does', async () => {
    const { page, writer, settle } = await open({ title: { $like: '%milk%' } })
    await writer.create({ title: 'Milk' })
    await settle()
    expect(titles(page.data)).toEqual(database === 'postgresql' ? [] : ['Milk'])
  })

  test('a page up to a day gains a row that is due on that day', async () => {
    const { page, writer, settle } = await open({ due: { $lte: '2028-06-20' } })
    await writer.create({ title: 'That day', due: '2028-06-20' })
    await writer.create({ title: 'The day after', due: '2028-06-21' })
    await settle()
    expect(titles(page.data)).toEqual(['That day'])
  })

  test('a page of one price gains the rows with that decimal', async () => {
    const { page, writer, settle } = await open({ price: 10.5 })
    await writer.create({ title: 'That price', price: 10.5 })
    await writer.create({ title: 'Another', price: 105 })
    await settle()
    expect(titles(page.data)).toEqual(['That price'])
  })

  test("an enum sorts in the database's order", async () => {
    const { page, writer, settle } = await open({ $sort: { priority: 1, [idField]: 1 } })
    for (const priority of ['normal', 'low', 'high']) {
      await writer.create({ title: priority, priority })
      await settle()
    }
    const hasEnums = database === 'postgresql' || database === 'mysql'
    expect(titles(page.data)).toEqual(hasEnums ? ['low', 'normal', 'high'] : ['high', 'low', 'normal'])
  })

  test("rows show under the database's id field, with no idField given", async () => {
    const [first] = await createTasks(...numbered(24))
    const { page, api } = await open({ $sort: { [idField]: 1 } })
    expect(page.total).toBe(24)
    expect(titles(page.data)).toEqual(titles(numbered(10)))
    expect(api.service('tasks').getFromStore(first[idField]).value).toBe(page.data[0])
  })

  test('a $select that leaves out the id gives live rows', async () => {
    const [first] = await createTasks(...numbered(24))
    const { page, writer, settle } = await open({ $select: ['title'], $sort: { [idField]: 1 } })
    expect(page.total).toBe(24)
    expect(titles(page.data)).toEqual(titles(numbered(10)))

    await writer.patch(first[idField], { title: 'Changed' })
    await settle()
    expect(page.data[0].title).toBe('Changed')
  })

  test('a populated field that the server stops sending leaves the record', async () => {
    const [task] = await createTasks({ title: 'Assigned', userId: server.me.user[idField] })
    const { page, settle } = await open({})
    expect(page.data[0].user.email).toBe('me@example.com')

    await colleague.patch(task[idField], { userId: null })
    await page.find()
    await settle()
    expect(page.data[0].userId).toBeNull()
    expect(page.data[0].user).toBeUndefined()
  })

  describe('requests', () => {
    const byId = { [idField]: 1 }
    const queries: [string, Row][] = [
      ['a boolean', { done: false, $sort: byId }],
      ['a text', { title: { $ne: 'task 1' }, $sort: { title: 1, ...byId } }],
      ['a decimal', { price: 10.5, $sort: { price: -1, ...byId } }],
      ['a day', { due: { $lte: '2028-06-20' }, $sort: { due: 1, ...byId } }],
      ['an enum', { priority: { $in: ['low', 'high'] }, $sort: { priority: 1, ...byId } }],
      ['a number as text', { rank: '20', $sort: byId }],
      ['nulls', { $sort: { reference: 1, ...byId } }],
    ]
    if (database !== 'mongodb') queries.push(['a pattern', { title: { $like: 'Task%' }, $sort: byId }])

    test.each(queries)('an edit to another field costs none on a page by %s', async (_, query) => {
      await createTasks(...numbered(5, { price: 10.5, due: '2028-06-20', priority: 'low', rank: 20 }))
      const { page, writer, settle, reads } = await open({ ...query, $limit: 3 })
      await writer.patch(page.data[1][idField], { details: 'Édited' })
      await settle()
      expect(page.data[1].details).toBe('Édited')
      expect(reads()).toEqual([])
    })

    test('an edit to a sorted number that keeps its match and its place costs none', async () => {
      await createTasks(...[10, 20, 30, 40].map((rank) => ({ title: `Rank ${rank}`, rank })))
      const query = { rank: { $gt: 5 }, $sort: { rank: 1, ...byId }, $limit: 3 }
      const { page, writer, settle, reads } = await open(query)
      await writer.patch(page.data[1][idField], { rank: 25 })
      await settle()
      expect(page.data.map((row: Row) => row.rank)).toEqual([10, 25, 30])
      expect(reads()).toEqual([])
    })

    test('a list of open tasks follows creates and ticks without asking', async () => {
      await createTasks(...numbered(2))
      const { page, writer, settle, reads } = await open({ done: false, $sort: byId, $limit: 20 })
      for (const title of ['Third', 'Fourth']) {
        await writer.create({ title, done: false })
        await writer.create({ title: 'Done already', done: true })
        await writer.patch(page.data[0][idField], { done: true })
        await settle()
      }
      expect(titles(page.data)).toEqual(['Third', 'Fourth'])
      expect(reads()).toEqual([])
    })

    test('a list of open tasks that starts empty asks once at most', async () => {
      const { page, writer, settle, reads } = await open({ done: false, $sort: byId, $limit: 20 })
      for (const task of numbered(6)) {
        await writer.create(task)
        await settle()
      }
      expect(titles(page.data)).toEqual(titles(numbered(6)))
      expect(reads().length).toBeLessThanOrEqual(1)
    })
  })
})
