import { join } from 'node:path'
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest'
import { freePort, HOST, startProcess, stopProcess } from '../cluster/support/processes.js'
import { keyed, plainClient, times, transports, verdict } from '../safe-writes/protocol.js'
import { serverFolder, suiteFolder } from './support/places.js'
import { createThrice, raceOnOneField } from './support/safe-writes.js'
import { createDatabase, database, useServer } from './support/server.js'

process.env.SHARED_WRITES = '1'
const server = await useServer(await createDatabase())
beforeEach(() => server.empty('tasks'))
afterEach(() => void vi.useRealTimers())

/** It inherits the variables that point this process's app at its database. */
async function startSecondNode() {
  const port = await freePort()
  const options = { cwd: serverFolder(database), env: { ...process.env, PORT: `${port}` } }
  const script = join(suiteFolder, 'support/stalling-node.js')
  const child = await startProcess(process.execPath, [script], /listening/, options)
  onTestFinished(() => stopProcess(child))
  return { child, url: `http://${HOST}:${port}` }
}

// SQLite's database is in this process's memory, so it has one node.
test('races have one winner, and creates happen once, with the state in the database', async () => {
  const urls = database === 'sqlite' ? [server.url] : [server.url, (await startSecondNode()).url]
  const [races, creates] = database === 'postgresql' ? [200, 100] : [20, 10]
  for (const transport of transports) {
    await server.empty('tasks')
    await createThrice(server, urls, transport, creates)
    await raceOnOneField(server, urls, transport, races)
  }
})

test('old receipts leave the database', async () => {
  const store = await server.app.get(`${database}Client`)
  const countReceipts = async (): Promise<number> =>
    database === 'mongodb'
      ? store.collection('safe_writes').countDocuments()
      : (await store('safe_writes')).length
  const users = (await plainClient(server.url, 'rest')).service('users')
  const signUp = (name: string) => users.create({ email: `${name}@example.com`, password: 'secret' }, keyed())
  await signUp('early')
  vi.setSystemTime(Date.now() + 2 * 86_400_000)
  await signUp('late')
  await expect.poll(countReceipts).toBe(1)
})

describe.runIf(database === 'postgresql')('a node that is killed in the middle of writes', () => {
  test('has none of them made twice, and leaves no record locked', async () => {
    const doomed = await startSecondNode()
    const tasksAt = async (url: string, index: number) =>
      (await plainClient(url, transports[index], server.me.accessToken)).service('tasks')
    const first = [await tasksAt(doomed.url, 0), await tasksAt(doomed.url, 1)]
    const second = [await tasksAt(server.url, 0), await tasksAt(server.url, 1)]
    const storedTitles = (): Promise<string[]> => server.app.get('postgresqlClient')('tasks').pluck('title')

    const { id } = await second[0].create({ title: 'start' })
    const save = keyed({ from: { title: 'start' } })
    const creates = times(100, (index) => ({
      data: { title: index < 2 ? 'stall' : `${index}` },
      params: keyed(),
    }))
    const send = (to: any[], index: number) =>
      verdict(to[index % 2].create(creates[index].data, creates[index].params))

    void verdict(first[0].patch(id, { title: 'stall' }, save))
    for (const index of [0, 1]) void send(first, index)
    await expect.poll(storedTitles).toEqual(['stall', 'stall', 'stall'])
    const burst = times(98, (index) => send(first, index + 2))
    await Promise.race(burst)
    await stopProcess(doomed.child)

    /** As a client does, sends again while the server is busy. */
    async function settle(attempt: () => Promise<string | number>): Promise<string | number> {
      const result = await attempt()
      return result === 'busy' ? settle(attempt) : result
    }
    const [saved, ...verdicts] = await Promise.all([
      settle(() => verdict(second[1].patch(id, { title: 'stall' }, save))),
      ...times(100, (index) => settle(() => send(second, index))),
    ])
    expect([saved, verdicts[0], verdicts[1]]).toEqual(times(3, () => 'outcome-unknown'))
    expect(new Set(verdicts)).toEqual(new Set(['ok', 'outcome-unknown']))

    const titles = await storedTitles()
    const others = titles.filter((title) => title !== 'stall')
    expect(titles.length - others.length).toBe(3)
    expect(new Set(others).size).toBe(others.length)
    const confirmed = creates.filter((_, index) => verdicts[index] === 'ok').map(({ data }) => data.title)
    expect(others).toEqual(expect.arrayContaining(confirmed))

    const next = keyed({ from: { title: 'stall' } })
    expect(await settle(() => verdict(second[0].patch(id, { title: 'next' }, next)))).toBe('ok')
  })
})
