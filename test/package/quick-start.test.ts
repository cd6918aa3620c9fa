import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, inject, it } from 'vitest'
import { fencesOf } from '../docs/fences.js'
import { installApp } from './support/install.js'
import { run } from './support/run.js'

const sections = readFileSync('README.md', 'utf8').split(/^## /m)
const fences = fencesOf(sections.find((section) => section.startsWith('Quick start'))!)

it("builds a fresh Vite app from the README's quick start, with nothing else installed", async () => {
  const packages = fences
    .flatMap(({ code }) => /^npm install (.+)$/m.exec(code)?.[1].split(' ') ?? [])
    .map((name) => (name === 'feathers-pinia-kit' ? inject('tarball') : name))
  const app = await installApp('vite-app', ...packages)

  for (const { fileName, code } of fences) {
    if (!fileName) continue
    mkdirSync(dirname(join(app, fileName)), { recursive: true })
    writeFileSync(join(app, fileName), code)
  }

  const { stdout, stderr } = await run(app, 'npm', 'run', 'build')
  expect(stdout).toContain('built in')
  expect(stderr).toBe('')
})
