// Follows docs/uploads.md and docs/deploying.md on the generated app.
import { createPiniaClient } from 'feathers-pinia-kit'
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { createPinia } from 'pinia'
import { beforeEach, describe, expect, onTestFinished, test } from 'vitest'
import { freePort, HOST, startProcess, stopProcess } from '../cluster/support/processes.js'
import { codeOf, withDiff } from '../guides/support/guide.js'
import { plainClient } from '../safe-writes/protocol.js'
import { transports, useClient, type Transport } from './support/client.js'
import { useServerCopy } from './support/server-copy.js'
import { database, idField, useServer, type Row } from './support/server.js'

const page = 'docs/deploying.md'
const MAX_BYTES = 5_000_000

const copy = useServerCopy()
const files = join(copy.folder, 'files')
process.env.UPLOADS_FOLDER = files
copy.save('src/uploads.js', codeOf('docs/uploads.md', 'The server', 'js'))
copy.edit('src/app.js', (code) => withDiff(code, 'docs/uploads.md', 'The server'))
copy.save('src/channels.js', codeOf(page, 'Publish the events', 'js').replace('user.id', `user.${idField}`))
// As generated, users can read only themselves, so no second user could sign in on a connection.
copy.edit('src/services/users/users.schema.js', (code) =>
  code.replace('if (context.params.user)', 'if (false)'),
)

const server = await useServer(undefined, copy.folder)
const { me, colleague } = server
beforeEach(() => server.empty('tasks'))

const titlesOf = (rows: Row[]) => rows.map(({ title }) => title)
const createTask = (title: string, { user }: typeof me) =>
  server.asColleague('tasks').create({ title, userId: user[idField] })
const download = (id: string) => fetch(`${server.url}/files/${id}`)

async function upload(transport: Transport, data: Row) {
  const { api } = await useClient(server, transport)
  return api.service('uploads').create(data)
}

describe.each(transports)('an upload over %s', (transport) => {
  test('of the largest size comes back as it was', async () => {
    const bytes = Buffer.alloc(MAX_BYTES, 'Some text and \u00ff')
    const { id } = await upload(transport, { name: 'My notes.txt', content: bytes.toString('base64') })
    const response = await download(id)
    expect(bytes.equals(Buffer.from(await response.arrayBuffer()))).toBe(true)
    expect((await download(id.replace(/^.{8}/, '00000000'))).status).toBe(404)
  })

  test.each([
    ['one byte more', { name: 'large.bin', content: Buffer.alloc(MAX_BYTES + 1).toString('base64') }],
    ['no content', { name: 'empty.txt' }],
    ['no name', { content: 'SGk=' }],
  ])('with %s is refused', async (_, data) => {
    const before = readdirSync(copy.folder, { recursive: true })
    await expect(upload(transport, data)).rejects.toMatchObject({ code: 400 })
    expect(readdirSync(copy.folder, { recursive: true })).toEqual(before)
  })
})

test('a socket uploads bytes, which is how a browser sends a File', async () => {
  const { id } = await upload('socket', { name: 'hello.txt', content: Buffer.from('Hello') })
  expect(await (await download(id)).text()).toBe('Hello')
})

test('REST refuses a File', async () => {
  const sent = upload('rest', { name: 'hello.txt', content: new File(['Hello'], 'hello.txt') })
  await expect(sent).rejects.toThrow('"content" is a File')
})

test("a user hears of their own tasks, and of no other's, also after another signs in", async () => {
  const { api, settle } = await useClient(server, 'socket')
  const heard: Row[] = []
  api.service('tasks').on('created', (task: Row) => heard.push(task))
  async function createForBoth() {
    await createTask('Mine', me)
    await createTask('Theirs', colleague)
    await settle()
    return titlesOf(heard.splice(0))
  }

  expect(await createForBoth()).toEqual(['Mine'])
  await api.authenticate({ strategy: 'jwt', accessToken: colleague.accessToken })
  expect(await createForBoth()).toEqual(['Theirs'])
})

test.runIf(database === 'postgresql')('two nodes share their events, versions and safe writes', async () => {
  const redisPort = await freePort()
  const redisArgs = ['--bind', HOST, '--port', `${redisPort}`, '--save', '']
  const redis = await startProcess('redis-server', redisArgs, /Ready to accept/, { cwd: copy.folder })
  onTestFinished(() => stopProcess(redis))

  await server.app.get('postgresqlClient').raw(codeOf(page, 'Run several nodes', 'sql'))
  copy.saveWithoutTypes('src/join-nodes.js', codeOf(page, 'Run several nodes', 'ts'))
  copy.edit('src/app.js', (code) =>
    `import { joinNodes } from './join-nodes.js'\n${code}`
      .replace('app.configure(postgresql)', '$&\napp.configure(joinNodes)')
      // These bring a `safeWrites` of their own.
      .replace('app.configure(additions)', ''),
  )

  async function startNode() {
    const port = await freePort()
    const env = { ...process.env, PORT: `${port}`, REDIS_URL: `redis://${HOST}:${redisPort}` }
    const node = await startProcess(process.execPath, ['src/index.js'], /listening/, {
      cwd: copy.folder,
      env,
    })
    onTestFinished(() => stopProcess(node))
    return `http://${HOST}:${port}`
  }
  async function tasksAt(url: string, transport: Transport) {
    const options = { pinia: createPinia(), versionField: 'version', safeWrites: true }
    const api = createPiniaClient(await plainClient(url, transport, me.accessToken), options)
    onTestFinished(() => api.dispose())
    return api.service('tasks')
  }

  const [first, second] = await Promise.all([startNode(), startNode()])
  const { id } = await createTask('Plan', me)
  const list = (await tasksAt(first, 'socket')).useFind({}, { paginateOn: 'server' })
  await expect.poll(() => list.data).toMatchObject([{ title: 'Plan', version: 1 }])
  // Over REST, it does not hear of the next write.
  const stale = (await (await tasksAt(first, 'rest')).get(id)).clone()

  await (await tasksAt(second, 'socket')).patch(id, { title: 'Plan again' })
  await expect.poll(() => list.data).toMatchObject([{ title: 'Plan again', version: 2 }])
  expect(list.data[0].user).toEqual({ id: me.user.id, email: me.user.email })
  stale.title = 'Overwritten'
  await expect(stale.save()).rejects.toMatchObject({ code: 409 })
})
