// Measures what the built package adds to an app's bundle, and fails if that is over its ceiling.
import { IMPORTS, measureImport } from './bundle-size.js'

/** The most that each import may cost, minified and gzipped, and the code that it must not bring. */
const LIMITS = [
  {
    names: IMPORTS.client,
    ceiling: 104_000,
    without:
      /lz-string|idb-keyval|offline\/|devtools\/|use-auth|associations|base-model|define-store|model-functions|feathers-count|use-input/,
  },
  { names: IMPORTS.model, ceiling: 49_000, without: /components\/|stores\/client/ },
  { names: IMPORTS.pagination, ceiling: 1_000, without: /records\/|sync\/|sift/ },
]

function printShares(files) {
  const partOf = (path) => path.match(/(?:node_modules\/|dist\/(?:src\/)?)((?:@[^/]+\/)?[^/]+)/)?.[1] ?? path
  const parts = new Map()
  for (const [path, { bytesInOutput }] of files)
    parts.set(partOf(path), (parts.get(partOf(path)) ?? 0) + bytesInOutput)
  for (const [part, bytes] of [...parts].sort((a, b) => b[1] - a[1])) {
    console.log(`  ${part.padEnd(20)} ${String(bytes).padStart(6)} bytes before gzip`)
  }
}

for (const { names, ceiling, without } of LIMITS) {
  const { gzipped, files } = await measureImport(names)
  console.log(`${names.join(', ')}: ${gzipped} bytes (at most ${ceiling})`)
  if (names === IMPORTS.client) printShares(files)

  const problems = files.filter(([path]) => without.test(path)).map(([path]) => `${path} was not shaken out.`)
  if (gzipped > ceiling) problems.push('This is over its ceiling.')
  for (const problem of problems) console.error(`  ${problem}`)
  if (problems.length) process.exitCode = 1
}
