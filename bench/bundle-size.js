import { fileURLToPath } from 'node:url'
import { gzipSync } from 'node:zlib'
import { build } from 'esbuild'

export const IMPORTS = {
  client: ['createPiniaClient', 'FeathersFind', 'FeathersGet', 'FeathersFormWrapper'],
  model: ['useBaseModel'],
  pagination: ['usePagination'],
}

/** What importing these names adds to an app's bundle: its bytes, minified and gzipped, and its files. */
export async function measureImport(names) {
  const { outputFiles, metafile } = await build({
    stdin: {
      contents: `export { ${names} } from './dist/index.js'`,
      resolveDir: fileURLToPath(new URL('..', import.meta.url)),
    },
    external: ['vue', 'pinia', '@feathersjs/feathers'],
    define: { 'process.env.NODE_ENV': '"production"' },
    format: 'esm',
    bundle: true,
    minify: true,
    metafile: true,
    write: false,
  })
  const [{ inputs }] = Object.values(metafile.outputs)
  const files = Object.entries(inputs).filter(([, { bytesInOutput }]) => bytesInOutput > 0)
  return { gzipped: gzipSync(outputFiles[0].contents, { level: 9 }).length, files }
}

/** The bytes of each of the imports. */
export async function measureBundleSizes() {
  const sizes = {}
  for (const [key, names] of Object.entries(IMPORTS)) sizes[key] = (await measureImport(names)).gzipped
  return sizes
}
