import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, existsSync, mkdtempSync, realpathSync, rmSync, symlinkSync } from 'node:fs'
import { createServer, type AddressInfo } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect, vi } from 'vitest'
import { run } from '../package/support/run.js'

async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1')
  await once(probe, 'listening')
  const { port } = probe.address() as AddressInfo
  await once(probe.close(), 'close')
  return port
}

/** Copies what a clone would hold, with the changes that are not committed yet. */
async function copyRepository(target: string) {
  const { stdout } = await run('.', 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard')
  for (const file of stdout.split('\0').filter(existsSync)) cpSync(file, join(target, file))
}

/** Runs `npm ci` in `examples/admin` of a copy of the repository, which has no build of the library. */
export async function installExample() {
  const repository = realpathSync(mkdtempSync(join(tmpdir(), 'admin-')))
  const folder = join(repository, 'examples/admin')
  // Not the default name, and inside the app's folder, where Vite must not serve it.
  const dataFolder = join(folder, 'test-data')
  const port = await freePort()
  const url = `http://127.0.0.1:${port}`
  const npm = (...args: string[]) => run(folder, 'npm', ...args)

  await copyRepository(repository)
  // The library's build tools are lent to save installing them again. The app must run without them.
  symlinkSync(realpathSync('node_modules'), join(repository, 'node_modules'))
  await npm('ci', '--engine-strict', '--prefer-offline', '--no-audit', '--no-fund')
  rmSync(join(repository, 'node_modules'))

  let running: { stop(): Promise<void> } | undefined

  const example = {
    url,
    dataFolder,
    npm,
    /** What the server has printed to stderr. */
    errors: '',

    async start(script: 'start' | 'serve' = 'start') {
      const settings = { PORT: String(port), DATA_DIR: dataFolder }
      const env = { ...process.env, ...settings, NODE_ENV: undefined, VITEST: undefined }
      const child = spawn('npm', ['run', script], { cwd: folder, env, detached: true })
      const closed = once(child, 'close')
      let output = ''
      child.stdout.on('data', (text) => (output += text))
      child.stderr.on('data', (text) => (example.errors += text))
      running = {
        async stop() {
          // As Ctrl+C does, to npm and all that it has started.
          if (child.exitCode === null) process.kill(-child.pid!, 'SIGINT')
          await closed
        },
      }
      await vi.waitFor(() => expect(output, example.errors).toContain(url), 120_000)
    },

    async stop() {
      await running?.stop()
      running = undefined
    },

    async remove() {
      await example.stop()
      rmSync(repository, { recursive: true, force: true })
    },
  }
  return example
}
