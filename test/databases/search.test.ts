// Follows docs/search.md, and lets each database say what a search finds.
import { join } from 'node:path'
import { beforeEach, describe, expect, test } from 'vitest'
import { codeOf, withDiff } from '../guides/support/guide.js'
import { transports, useClient } from './support/client.js'
import { useServerCopy } from './support/server-copy.js'
import { database, idField, useServer, type Row } from './support/server.js'

const page = 'docs/search.md'
const schemaHeading = { sqlite: 'MySQL', mysql: 'MySQL', postgresql: 'PostgreSQL', mongodb: 'MongoDB' }[
  database
]

function helper() {
  if (database === 'mongodb') return codeOf(page, 'MongoDB', 'ts')
  const code = codeOf(page, 'Search', 'ts')
  return database === 'postgresql' ? code : code.replace('$ilike', '$like')
}

const copy = useServerCopy()
copy.edit('src/services/tasks/tasks.schema.js', (code) =>
  withDiff(code.replace(', added.operators', ''), page, schemaHeading),
)
const classFile = 'src/services/tasks/tasks.class.js'
if (database === 'sqlite') copy.edit(classFile, (code) => withDiff(code, page, 'SQLite'))
if (database === 'mongodb') copy.edit(classFile, (code) => withDiff(code, page, 'MongoDB', classFile))
copy.saveWithoutTypes('contains.js', helper())
const { contains } = await import(join(copy.folder, 'contains.js'))

const server = await useServer(undefined, copy.folder)
beforeEach(() => server.empty('tasks'))

const titles = ['50% off', '500 boxes', 'a_b', 'axb', 'a.b', 'C:\\temp', 'C:temp', "It's (new)?", 'Buy MILK']
const searches: [text: string, found: string[]][] = [
  ['50%', ['50% off']],
  ['%', ['50% off']],
  ['50', ['50% off', '500 boxes']],
  ['a_b', ['a_b']],
  ['_', ['a_b']],
  ['a.b', ['a.b']],
  ['\\', ['C:\\temp']],
  [':\\t', ['C:\\temp']],
  ['\\%', []],
  ["'s (new)?", ["It's (new)?"]],
  ['y milk', ['Buy MILK']],
  ['', titles],
]

const titlesOf = (rows: Row[]) => rows.map(({ title }) => title).toSorted()

async function createTasks() {
  for (const title of titles) await server.asColleague('tasks').create({ title })
}

describe.each(transports)('over %s', (transport) => {
  test('the database finds what was typed as plain text, in any case', async () => {
    await createTasks()
    const { api } = await useClient(server, transport)
    for (const [text, found] of searches) {
      const { data, total } = await api.service('tasks').find({ query: { title: contains(text) } })
      expect([titlesOf(data), total], text).toEqual([found.toSorted(), found.length])
    }
  })

  test('a search works inside $or, and beside a filter', async () => {
    await createTasks()
    const { api } = await useClient(server, transport)
    const $or = [{ title: contains('%') }, { title: contains('_') }]
    const find = async (query: Row) => titlesOf((await api.service('tasks').find({ query })).data)
    expect(await find({ $or })).toEqual(['50% off', 'a_b'])
    expect(await find({ $or, title: { $ne: 'a_b' } })).toEqual(['50% off'])
  })

  test('a field that has not been allowed is refused', async () => {
    const { api } = await useClient(server, transport)
    const found = api.service('tasks').find({ query: { details: contains('milk') } })
    await expect(found).rejects.toMatchObject({ code: 400 })
  })
})

test('open lists come to the same result from events', async () => {
  const { openPage, settle } = await useClient(server, 'socket', { recheck: 0 })
  const lists = searches.map(([text]) =>
    openPage('tasks', { title: contains(text), $sort: { [idField]: 1 } }),
  )
  await settle()
  await createTasks()
  await settle()
  expect(lists.map(({ data, total }) => [titlesOf(data), total])).toEqual(
    searches.map(([, found]) => [found.toSorted(), found.length]),
  )
})

test('only SQLite minds the case of an accented letter', async () => {
  await server.asColleague('tasks').create({ title: 'École' })
  const { total } = await server.asColleague('tasks').find({ title: contains('éc') })
  expect(total).toBe(database === 'sqlite' ? 0 : 1)
})

test.runIf(database === 'mongodb')('a pattern that is more than text is refused', async () => {
  const found = server.asColleague('tasks').find({ title: { $regex: '(a+)+$' } })
  await expect(found).rejects.toMatchObject({ code: 400 })
})
