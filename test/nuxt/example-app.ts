import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, mkdtempSync, rmSync } from 'node:fs'
import { createServer, type AddressInfo } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect, vi } from 'vitest'
import { run } from '../package/support/run.js'

const host = '127.0.0.1'
const NUXT = 'node_modules/nuxt/bin/nuxt.mjs'

async function freePort() {
  const probe = createServer().listen(0, host)
  await once(probe, 'listening')
  const { port } = probe.address() as AddressInfo
  await once(probe.close(), 'close')
  return String(port)
}

/** Installs `examples/nuxt` outside the checkout, with the packed library and the files of `additions`. */
export async function installExample(tarball: string) {
  const folder = mkdtempSync(join(tmpdir(), 'nuxt-'))
  const filter = (path: string) => !/(node_modules|\.nuxt|\.output)$/.test(path)
  cpSync(new URL('../../examples/nuxt', import.meta.url), folder, { recursive: true, filter })
  cpSync(new URL('additions', import.meta.url), folder, { recursive: true })
  const flags = ['--prefer-offline', '--no-audit', '--no-fund']
  await run(folder, 'npm', 'ci', ...flags)
  await run(folder, 'npm', 'install', '--no-save', ...flags, tarball)

  async function start(args: string[], port: string, apiUrl: string) {
    const settings = { HOST: host, PORT: port, NUXT_PUBLIC_API_URL: apiUrl, NUXT_TELEMETRY_DISABLED: '1' }
    // Nuxt behaves differently when it finds itself under test.
    const env = { ...process.env, ...settings, NODE_ENV: undefined, VITEST: undefined, TEST: undefined }
    const child = spawn(process.execPath, args, { cwd: folder, env })
    const exited = once(child, 'exit')
    const app = {
      url: `http://${host}:${port}/`,
      /** What the server has printed. */
      output: '',
      async stop() {
        child.kill()
        await exited
      },
    }
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (app.output += text))

    const home = async () => (await fetch(app.url)).text()
    try {
      await vi.waitFor(async () => expect(await home()).toContain('<h1>Sign in</h1>'), {
        timeout: 180_000,
        interval: 500,
      })
    } catch (cause) {
      await app.stop()
      throw new Error(`Nuxt did not start:\n${app.output}`, { cause })
    }
    return app
  }

  return {
    async production(apiUrl: string) {
      await run(folder, process.execPath, NUXT, 'build')
      return start(['.output/server/index.mjs'], await freePort(), apiUrl)
    },
    async development(apiUrl: string) {
      const port = await freePort()
      return start([NUXT, 'dev', '--no-fork', '--host', host, '--port', port], port, apiUrl)
    },
    remove: () => rmSync(folder, { recursive: true, force: true }),
  }
}
