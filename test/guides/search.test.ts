// @vitest-environment happy-dom
// test/databases/search.test.ts runs each database's part of the guide on that database.
import { rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { freePort, HOST, startProcess, stopProcess } from '../cluster/support/processes.js'
import { socketClient } from '../support/clients.js'
import { useTestServer, type User } from '../support/server.js'
import { openComponent } from './support/app.js'
import { codeOf, newFolder, withDiff } from './support/guide.js'

const page = 'docs/search.md'
const server = await useTestServer()

it('has the helper that the guide to tables repeats', () => {
  expect(codeOf('docs/tables.md', 'Add a search box', 'ts')).toBe(codeOf(page, 'Search', 'ts'))
})

it('lists the matches of the latest text, and follows events', async () => {
  for (const title of ['50% off', '500 boxes', 'Milk']) await server.app.service('tasks').create({ title })
  const { screen, texts } = await openComponent({ page, heading: 'Search', server }, 'src/TaskSearch.vue')
  await expect.poll(() => texts('p')).toEqual(['3 found', '50% off', '500 boxes', 'Milk'])

  const slow = server.holdAnswer('find')
  await screen.get('input').setValue('milk')
  await slow.reached
  await screen.get('input').setValue(' 50% ')
  await expect.poll(() => texts('p')).toEqual(['1 found', '50% off'])
  slow.release()

  for (const title of ['5000 nails', '50% ON']) await server.app.service('tasks').create({ title })
  await expect.poll(() => texts('p').toSorted()).toEqual(['2 found', '50% ON', '50% off'])
})

it('searches several fields', async () => {
  const guide = { page, heading: 'Search several fields', server }
  const { findUsers } = await (await openComponent(guide, 'src/TaskSearch.vue')).load('src/find-users.ts')
  await server.insert('users', [{ id: 3, name: 'Bobbie', email: 'b_c@example.com', password: 'unused' }])
  const ids = async (text: string) => (await findUsers(text)).data.map(({ id }: User) => id).toSorted()
  expect([await ids('BOB'), await ids('_'), await ids('')]).toEqual([[2, 3], [3], [1, 2, 3]])
})

it("searches the tutorial's server", async () => {
  const folder = newFolder()
  onTestFinished(() => rmSync(folder, { recursive: true }))
  const tutorialServer = codeOf('docs/tutorial.md', '2. Write a server', 'js')
  writeFileSync(join(folder, 'server.js'), withDiff(tutorialServer, page, "The tutorial's server"))
  const port = await freePort()
  const options = { cwd: folder, env: { ...process.env, PORT: `${port}` } }
  const child = await startProcess(process.execPath, ['server.js'], /The server runs/, options)
  onTestFinished(() => stopProcess(child))
  const running = { url: `http://${HOST}:${port}` }

  const { screen, texts } = await openComponent(
    { page, heading: 'MongoDB', server: running },
    'src/TaskSearch.vue',
  )
  await screen.get('input').setValue('task 1')
  await expect.poll(() => texts('p')).toEqual(['4 found', 'Task 1', 'Task 10', 'Task 11', 'Task 12'])
  await screen.get('input').setValue('k 1.')
  await expect.poll(() => texts('p')).toEqual(['0 found'])
  await (await socketClient(running)).service('tasks').create({ title: 'TASK 1.5' })
  await expect.poll(() => texts('p')).toEqual(['1 found', 'TASK 1.5'])
})
