// Measures what the built package adds to an app's bundle, and fails if that has grown.
import { fileURLToPath } from 'node:url'
import { gzipSync } from 'node:zlib'
import { build } from 'esbuild'

const MAIN = ['createPiniaClient', 'FeathersFind', 'FeathersGet', 'FeathersFormWrapper']

/** A ceiling just above what each import costs, minified and gzipped, and the code that it must not bring. */
const IMPORTS = [
  {
    names: MAIN,
    ceiling: 62_000,
    without:
      /lz-string|use-auth|associations|base-model|define-store|model-functions|feathers-count|use-input/,
  },
  { names: ['useBaseModel'], ceiling: 40_000, without: /components\/|stores\/client/ },
  { names: ['usePagination'], ceiling: 1_000, without: /records\/|sync\/|sift/ },
]

async function measure(names) {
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

function printShares(files) {
  const partOf = (path) => path.match(/(?:node_modules\/|dist\/(?:src\/)?)((?:@[^/]+\/)?[^/]+)/)?.[1] ?? path
  const parts = new Map()
  for (const [path, { bytesInOutput }] of files)
    parts.set(partOf(path), (parts.get(partOf(path)) ?? 0) + bytesInOutput)
  for (const [part, bytes] of [...parts].sort((a, b) => b[1] - a[1])) {
    console.log(`  ${part.padEnd(20)} ${String(bytes).padStart(6)} bytes before gzip`)
  }
}

for (const { names, ceiling, without } of IMPORTS) {
  const { gzipped, files } = await measure(names)
  console.log(`${names.join(', ')}: ${gzipped} bytes (at most ${ceiling})`)
  if (names === MAIN) printShares(files)

  const problems = files.filter(([path]) => without.test(path)).map(([path]) => `${path} was not shaken out.`)
  if (gzipped > ceiling) problems.push('This is over its ceiling.')
  for (const problem of problems) console.error(`  ${problem}`)
  if (problems.length) process.exitCode = 1
}
