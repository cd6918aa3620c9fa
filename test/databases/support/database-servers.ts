import { execFileSync, type ChildProcess } from 'node:child_process'
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { freePort, HOST, startProcess, stopProcess } from '../../cluster/support/processes.js'
import { cachedPrograms, type Database } from './places.js'

interface Started {
  url: string
  child: ChildProcess
}

const DEBIAN_POSTGRES = '/usr/lib/postgresql'
const isRoot = process.getuid?.() === 0

/** Looks where `.ci/run` installs, and else leaves it to `PATH`. */
function program(name: string) {
  const versions = existsSync(DEBIAN_POSTGRES) ? readdirSync(DEBIAN_POSTGRES) : []
  const folders = [cachedPrograms, ...versions.map((version) => join(DEBIAN_POSTGRES, version, 'bin'))]
  return folders.map((folder) => join(folder, name)).find(existsSync) ?? name
}

async function startPostgres(folder: string, port: number): Promise<Started> {
  // PostgreSQL refuses to run as root.
  const idOfNobody = (flag: string) => Number(execFileSync('id', [flag, 'nobody']))
  const user = isRoot ? { uid: idOfNobody('-u'), gid: idOfNobody('-g') } : undefined
  if (user) chownSync(folder, user.uid, user.gid)

  const options = { ...user, cwd: folder, env: { ...process.env, LC_ALL: 'C' } }
  const data = ['-D', join(folder, 'data')]
  // A language's collation, as hosted databases have. "C" would sort just as JavaScript does.
  const locale = ['-E', 'UTF8', '--locale=C.UTF-8', '--locale-provider=icu', '--icu-locale=en-US']
  execFileSync(program('initdb'), [...data, ...locale, '-U', 'test', '-A', 'trust', '--no-sync'], options)
  const args = [...data, '-h', HOST, '-p', `${port}`, '-k', folder, '-c', 'fsync=off']
  const child = await startProcess(program('postgres'), args, /ready to accept/, options)
  return { child, url: `postgres://test@${HOST}:${port}` }
}

async function startMysql(folder: string, port: number): Promise<Started> {
  const settings = [
    '--no-defaults',
    `--datadir=${join(folder, 'data')}`,
    '--innodb-redo-log-capacity=8M',
    '--innodb-flush-log-at-trx-commit=0',
    '--innodb-flush-method=nosync',
    '--innodb-doublewrite=OFF',
    '--performance-schema=OFF',
    '--skip-log-bin',
    ...(isRoot ? ['--user=root'] : []),
  ]
  execFileSync(program('mysqld'), [...settings, '--initialize-insecure'], { stdio: 'pipe' })
  const network = [
    `--bind-address=${HOST}`,
    `--port=${port}`,
    `--socket=${join(folder, 'socket')}`,
    '--mysqlx=OFF',
  ]
  const child = await startProcess(program('mysqld'), [...settings, ...network], /ready for connections/)
  return { child, url: `mysql://root@${HOST}:${port}` }
}

async function startMongo(folder: string, port: number): Promise<Started> {
  const args = ['--dbpath', folder, '--bind_ip', HOST, '--port', `${port}`, '--nounixsocket', '--quiet']
  const child = await startProcess(program('mongod'), args, /Waiting for connections/)
  return { child, url: `mongodb://${HOST}:${port}` }
}

const starters = { postgresql: startPostgres, mysql: startMysql, mongodb: startMongo }

/** Starts an empty database server on loopback, whose files go when it stops. */
export async function startDatabaseServer(database: Database) {
  if (database === 'sqlite') return { url: '', stop: async () => {} }

  const folder = mkdtempSync(join(tmpdir(), `${database}-`))
  const { url, child } = await starters[database](folder, await freePort())
  async function stop() {
    // On SIGQUIT, PostgreSQL takes its child processes with it.
    await stopProcess(child, database === 'postgresql' ? 'SIGQUIT' : 'SIGKILL')
    rmSync(folder, { recursive: true, force: true })
  }
  return { url, stop }
}
