import { execFileSync } from 'node:child_process'
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import knex from 'knex'
import { freePort, HOST, startProcess, stopProcess } from './processes.js'

const DEBIAN_POSTGRES = '/usr/lib/postgresql'

/** The database counts the versions, so that writes through different nodes cannot share one. */
const SCHEMA = `
  create table tasks (
    id serial primary key,
    title text not null,
    rank integer not null,
    done boolean not null default false,
    version integer not null default 0
  );
  create function next_version() returns trigger language plpgsql as
    'begin new.version = old.version + 1; return new; end';
  create trigger versioned before update on tasks for each row execute function next_version();
`

/** Debian keeps PostgreSQL's programs off the PATH. */
function postgresProgram(name: string) {
  const versions = existsSync(DEBIAN_POSTGRES) ? readdirSync(DEBIAN_POSTGRES) : []
  const paths = versions.map((version) => join(DEBIAN_POSTGRES, version, 'bin', name))
  return paths.filter((path) => existsSync(path)).at(-1) ?? name
}

/** PostgreSQL refuses to run as root. */
function unprivilegedUser() {
  if (process.getuid?.() !== 0) return undefined
  const [uid, gid] = ['-u', '-g'].map((flag) => Number(execFileSync('id', [flag, 'nobody'])))
  return { uid, gid }
}

/** Starts PostgreSQL, Redis and two Feathers nodes, each on a free loopback port. */
export async function startCluster() {
  const folder = mkdtempSync(join(tmpdir(), 'cluster-'))
  const cleanups: (() => unknown)[] = [() => rmSync(folder, { recursive: true, force: true })]

  async function stop() {
    for (const cleanUp of cleanups.splice(0).reverse()) await cleanUp()
  }

  async function startPostgres() {
    const user = unprivilegedUser()
    if (user) chownSync(folder, user.uid, user.gid)
    const options = { ...user, cwd: folder, env: { ...process.env, LC_ALL: 'C' } }
    const data = ['-D', join(folder, 'data')]
    execFileSync(postgresProgram('initdb'), [...data, '-U', 'test', '-A', 'trust', '--no-sync'], options)
    const port = await freePort()
    const args = [...data, '-h', HOST, '-p', `${port}`, '-k', folder, '-c', 'fsync=off']
    const child = await startProcess(postgresProgram('postgres'), args, /ready to accept/, options)
    cleanups.push(() => stopProcess(child, 'SIGINT'))
    return `postgres://test@${HOST}:${port}/postgres`
  }

  async function startRedis() {
    const port = await freePort()
    const args = ['--bind', HOST, '--port', `${port}`, '--save', '']
    const child = await startProcess('redis-server', args, /Ready to accept/, { cwd: folder })
    cleanups.push(() => stopProcess(child))
    return `redis://${HOST}:${port}`
  }

  async function startNode(postgres: string, redis: string) {
    const port = await freePort()
    const script = fileURLToPath(new URL('node.js', import.meta.url))
    const settings = JSON.stringify({ host: HOST, port, postgres, redis })
    const child = await startProcess(process.execPath, [script, settings], /Listening/)
    const kill = () => stopProcess(child)
    cleanups.push(kill)
    return { port, url: `http://${HOST}:${port}`, kill }
  }

  try {
    const postgres = await startPostgres()
    const redis = await startRedis()
    const db = knex({ client: 'pg', connection: postgres })
    cleanups.push(() => db.destroy())
    await db.raw(SCHEMA)
    return { db, nodes: [await startNode(postgres, redis), await startNode(postgres, redis)], stop }
  } catch (error) {
    await stop()
    throw error
  }
}
