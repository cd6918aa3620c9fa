// Uses /testing from the packed package, as a reader of docs/testing.md does.
import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, inject, it } from 'vitest'
import { readFences } from '../docs/fences.js'
import { installApp } from './support/install.js'
import { run } from './support/run.js'

it('works in plain Node with only the peers, and lets the process end', async () => {
  const app = await installApp('tested', inject('tarball'))
  const { stdout, stderr } = await run(app, process.execPath, 'plain.js')
  expect([JSON.parse(stdout), stderr]).toEqual([{ titles: ['Write', 'Ship'], timers: [] }, ''])
})

it("passes the guide's tests", async () => {
  // The newest releases of these need a newer Node than the library does.
  const tools = ['vitest@4', 'vite@7', '@vitejs/plugin-vue@6', '@vue/test-utils@2.4.11', 'happy-dom@21']
  const others = ['@pinia/testing', '@feathersjs/authentication-client']
  const app = await installApp('tested', inject('tarball'), ...tools, ...others)
  const files = readFences('docs/testing.md').filter(({ fileName }) => fileName)
  mkdirSync(join(app, 'src'), { recursive: true })
  for (const { fileName, code } of files) writeFileSync(join(app, fileName!), code)
  writeFileSync(join(app, 'src/api.ts'), "throw new Error('The real client was loaded.')\n")

  const { stdout, stderr } = await run(app, 'npx', 'vitest', 'run', '--no-color', '--maxWorkers=1')
  const testFiles = files.filter(({ fileName }) => fileName!.includes('.test.')).length + 1
  expect(stdout).toContain(`Test Files  ${testFiles} passed (${testFiles})`)
  expect(stderr).toBe('')
})
