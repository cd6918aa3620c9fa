import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { createServer, type AddressInfo } from 'node:net'
import { join } from 'node:path'
import { promisify, stripVTControlCharacters } from 'node:util'
import { preview } from 'vite'
import { afterAll, inject } from 'vitest'

const host = '127.0.0.1'
const histoire = 'node_modules/histoire/bin.mjs'
// Histoire should run as it does from a shell, not in Vitest's mode.
const env = { ...process.env, NODE_ENV: undefined, VITEST: undefined }

const siteAt = (root: string) => ({ root, url: (storyId: string) => `${root}#/story/${storyId}` })

/** The site as `npm run docs:build` makes it, served for a whole test file. */
export async function useBuiltSite() {
  const outDir = inject('siteDir')
  if (!existsSync(join(outDir, 'histoire.json'))) {
    await promisify(execFile)(process.execPath, [histoire, 'build'], { env: { ...env, SITE_DIR: outDir } })
  }
  // `mpa` has no fallback to index.html, like a plain static host.
  const options = { appType: 'mpa', build: { outDir }, preview: { host, port: 0 } } as const
  const server = await preview({ configFile: false, ...options })
  afterAll(() => server.close())
  return siteAt(server.resolvedUrls!.local[0])
}

async function freePort() {
  const probe = createServer().listen(0, host)
  await once(probe, 'listening')
  const { port } = probe.address() as AddressInfo
  await once(probe.close(), 'close')
  return port
}

/** The site as `npm start` serves it, with Vue's warnings, for a whole test file. */
export async function useDevSite() {
  const child = spawn(process.execPath, [histoire, 'dev', '--port', String(await freePort())], { env })
  afterAll(() => void child.kill())

  let output = ''
  const root = await new Promise<string>((resolve, reject) => {
    function read(chunk: Buffer) {
      output += stripVTControlCharacters(String(chunk))
      const url = /Local:\s+(\S+)/.exec(output)?.[1]
      if (url && output.includes('Collect stories end')) resolve(url)
    }
    child.stdout.on('data', read)
    child.stderr.on('data', read)
    child.on('exit', () => reject(new Error(`Histoire did not start:\n${output}`)))
  })
  return siteAt(root)
}
