// Bundles apps from the packed package, with and without /devtools.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { build } from 'esbuild'
import { expect, inject, it } from 'vitest'
import { installApp } from './support/install.js'
import { run } from './support/run.js'

const PANEL = /dist\/src\/devtools\//
const TRACING = /dist\/src\/(lists\/(readers|report-)|pages\/load-trace)/

/** The files that leave code in the bundle of an app that imports these entry points. */
async function bundledFiles(app: string, mode: string, entries: string[]) {
  const { metafile } = await build({
    stdin: {
      contents: entries.map((it) => `export * from 'feathers-pinia-kit${it}'`).join('\n'),
      resolveDir: app,
    },
    define: { 'process.env.NODE_ENV': JSON.stringify(mode) },
    external: ['vue', 'pinia'],
    format: 'esm',
    bundle: true,
    minify: true,
    metafile: true,
    write: false,
  })
  const [{ inputs }] = Object.values(metafile.outputs)
  return Object.keys(inputs).filter((path) => inputs[path].bytesInOutput > 0)
}

it('brings the panel only into a development build that imports it', async () => {
  const app = await installApp('app', inject('tarball'), 'pinia')
  const matching = async (pattern: RegExp, mode: string, ...entries: string[]) =>
    (await bundledFiles(app, mode, entries)).filter((path) => pattern.test(path))

  expect((await matching(PANEL, 'development', '', '/devtools')).length).toBeGreaterThan(10)
  expect(await matching(TRACING, 'development', '')).toHaveLength(4)
  expect(await matching(PANEL, 'development', '', '/legacy', '/offline')).toEqual([])
  expect(await matching(PANEL, 'production', '', '/devtools')).toEqual([
    expect.stringMatching(/feathers-devtools\.js$/),
  ])
  expect(await matching(TRACING, 'production', '', '/devtools')).toEqual([])
})

it('renders the panel in development, and nothing in production', async () => {
  const app = await installApp('app', inject('tarball'), 'pinia')
  async function render(mode: string) {
    writeFileSync(join(app, '.env'), `NODE_ENV=${mode}`)
    const { stdout, stderr } = await run(app, process.execPath, '--env-file=.env', 'show-panel.js')
    expect(stderr).not.toContain('warn')
    return JSON.parse(stdout)
  }
  expect(await render('development')).toEqual({ text: expect.stringContaining('first load'), sheets: 1 })
  expect(await render('production')).toEqual({ text: 'Plan', sheets: 0 })
})
