// What `safeWrites()` adds to a write on PostgreSQL. After `npm run build`: node bench/safe-writes.js
import { fork } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { readFile, writeFile } from 'node:fs/promises'
import { availableParallelism, cpus } from 'node:os'
import { performance } from 'node:perf_hooks'
import { fileURLToPath } from 'node:url'
import knex from 'knex'
import { format, resolveConfig } from 'prettier'
import { io } from 'socket.io-client'
import { runnerImport } from 'vite'

const WARM_UP = 100
const ROUNDS = 500
const STATES = ['none', 'memory', 'shared']
const FIGURES_BLOCK = /(<!-- figures: start.*?-->).*(<!-- figures: end -->)/s
const fromHere = (path) => fileURLToPath(new URL(path, import.meta.url))
const importSource = async (path) => (await runnerImport(fromHere(path))).module

const { fingerprint } = await importSource('../src/protocol/fingerprint.ts')
const { encodeWrite, WRITE_PARAM, writeKey } = await importSource('../src/protocol/messages.ts')
const { startDatabaseServer } = await importSource('../test/databases/support/database-servers.ts')

/** Each server has a process of its own, so that the plugin cannot slow the one without it. */
async function startServer(state, databaseUrl) {
  const child = fork(fromHere('safe-writes-server.js'), [state, databaseUrl])
  const [{ port, accessToken }] = await once(child, 'message')
  const socket = io(`http://127.0.0.1:${port}`, { transports: ['websocket'], forceNew: true })
  const call = (...args) =>
    new Promise((resolve, reject) => {
      socket.emit(...args, (error, result) => (error ? reject(new Error(error.message)) : resolve(result)))
    })
  await call('create', 'authentication', { strategy: 'jwt', accessToken }, {})
  const keyed = (fingerprints) =>
    state === 'none' ? {} : { [WRITE_PARAM]: encodeWrite(writeKey(Date.now(), randomUUID()), fingerprints) }
  function stop() {
    socket.close()
    child.kill()
  }
  return { call, keyed, stop }
}

const writes = {
  'A create': ({ call, keyed }) => call('create', 'tasks', { title: 'a' }, keyed()),
  'A patch': ({ call, keyed }, { id }) => call('patch', 'tasks', id, { title: 'b' }, keyed()),
  'A patch with a comparison': ({ call, keyed }, { id, title }) =>
    call('patch', 'tasks', id, { title: 'c' }, keyed([fingerprint('title', title)])),
  "A plain client's patch": ({ call }, { id }) => call('patch', 'tasks', id, { title: 'd' }, {}),
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1]

/** The servers take turns, so that a busy moment of the machine falls on all of them. */
async function measure(servers) {
  const samples = Object.fromEntries(Object.keys(writes).map((name) => [name, servers.map(() => [])]))
  for (let round = -WARM_UP; round < ROUNDS; round++) {
    for (const [index, server] of servers.entries()) {
      let task
      for (const [name, write] of Object.entries(writes)) {
        const started = performance.now()
        task = await write(server, task)
        if (round >= 0) samples[name][index].push(performance.now() - started)
      }
    }
  }
  return Object.entries(samples).map(([name, times]) => [name, ...times.map(median)])
}

async function publish(rows, version) {
  const cell = (time, plain) => `${time.toFixed(2)} ms (${(time / plain).toFixed(2)}×)`
  const figures = [
    '| Write | Without the plugin | State in memory | Shared state |',
    '| --- | --- | --- | --- |',
    ...rows.map(
      ([name, plain, memory, shared]) =>
        `| ${name} | ${plain.toFixed(2)} ms | ${cell(memory, plain)} | ${cell(shared, plain)} |`,
    ),
    '',
    `Medians of ${ROUNDS} writes, on ${cpus()[0].model.trim()} with ${availableParallelism()} cores, ` +
      `Node ${process.versions.node} and PostgreSQL ${version}.`,
  ].join('\n')
  console.log(figures)

  const filepath = fromHere('../docs/safe-writes.md')
  const page = await readFile(filepath, 'utf8')
  if (!FIGURES_BLOCK.test(page)) throw new Error(`${filepath} has lost the comments around its figures.`)
  const text = page.replace(FIGURES_BLOCK, (_block, start, end) => [start, figures, end].join('\n\n'))
  await writeFile(filepath, await format(text, { ...(await resolveConfig(filepath)), filepath }))
}

const postgres = await startDatabaseServer('postgresql')
const databaseUrl = `${postgres.url}/postgres`
const db = knex({ client: 'pg', connection: databaseUrl })
const servers = []
try {
  await db.raw('create table users (id serial primary key, email text)')
  await db.raw('create table tasks (id serial primary key, title text)')
  await db('users').insert({ email: 'me@example.com' })
  const { rows } = await db.raw('show server_version')
  for (const state of STATES) servers.push(await startServer(state, databaseUrl))
  await publish(await measure(servers), rows[0].server_version.split(' ')[0])
} finally {
  for (const server of servers) server.stop()
  await db.destroy()
  await postgres.stop()
}
