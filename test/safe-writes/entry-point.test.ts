import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'
import { expect, it } from 'vitest'

async function importsOf(entry: string) {
  const absWorkingDir = fileURLToPath(new URL('../..', import.meta.url))
  const options = {
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
    write: false,
  } as const
  const { metafile } = await build({ ...options, absWorkingDir, entryPoints: [entry], metafile: true })
  const packages = Object.values(metafile.outputs).flatMap(({ imports }) => imports.map(({ path }) => path))
  return { files: Object.keys(metafile.inputs), packages: [...new Set(packages)] }
}

it("the server's entry point loads no package but Feathers' errors", async () => {
  const { packages } = await importsOf('server.ts')
  expect(packages.filter((name) => !name.startsWith('node:'))).toEqual(['@feathersjs/errors'])
})

it("the root loads none of the server's code", async () => {
  const { files } = await importsOf('index.ts')
  expect(files.filter((file) => file.startsWith('src/server/'))).toEqual([])
})
