import { execFile } from 'node:child_process'
import { mkdtemp, rm, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { parseArgs, promisify } from 'node:util'
import { bundle } from './bundle.js'
import { measureBundleSizes } from './bundle-size.js'
import { findChromium } from '../test/browser/support/chromium.js'
import { measureFrames } from './frames/measure.js'
import { citiesAsJson, largeCountries } from './input.js'
import { describeSetting, publish, readResults } from './report/publish.js'
import { medians } from './statistics.js'
import { SUBJECTS } from './subjects/index.js'

const PARTS = [...Object.keys(SUBJECTS), 'frames']
const SIZE = 100_000
/** The library alone is also measured at this size, to show how its costs grow. */
const SMALL_SIZE = 10_000
const RUNS = 3

const USAGE = `Usage: npm run bench -- [options]

With no option but --runs, it rewrites bench/results.json, docs/performance.svg and the figures in
README.md and docs/performance.md. With any other, it only prints.

  --only a,b       Some of: ${PARTS.join(', ')}
  --sizes n,m      Numbers of records. Default: ${SIZE}, and for kit also ${SMALL_SIZE}
  --runs n         Default: ${RUNS}
  --cpu            Count CPU time instead of wall time, on a busy machine
  --profile dir    Write a CPU profile of each Node process there
  --dist dir       Measure another build of the package
  --report         Time nothing: rewrite the figures from bench/results.json, with the bundle sizes of this build`

function quit(message) {
  console.error(`${message}\n\n${USAGE}`)
  process.exit(2)
}

function readOptions() {
  const [text, flag] = [{ type: 'string' }, { type: 'boolean' }]
  const options = { only: text, sizes: text, runs: text, profile: text, dist: text }
  try {
    return parseArgs({ options: { ...options, cpu: flag, report: flag, help: flag } }).values
  } catch (error) {
    quit(error.message)
  }
}

/** npm runs this in bench/, but a path is meant from where the command was typed. */
const asTyped = (path) => resolve(process.env.INIT_CWD ?? '', path)

const given = readOptions()
const parts = given.only?.split(',') ?? PARTS
const sizes = given.sizes?.split(',').map(Number) ?? [SMALL_SIZE, SIZE]
const runCount = Number(given.runs ?? RUNS)
const dist = given.dist ? asTyped(given.dist) : fileURLToPath(new URL('../dist', import.meta.url))
const countries = largeCountries()

for (const part of parts) if (!PARTS.includes(part)) quit(`There is no "${part}" to measure.`)
if (![...sizes, runCount].every((count) => Number.isInteger(count) && count > 0))
  quit('--sizes and --runs take whole numbers above 0.')

async function runSubject(name, size, folder) {
  const job = { input: join(folder, `${size}.json`), countries, options: SUBJECTS[name].options }
  const flags = ['--expose-gc']
  if (given.profile)
    flags.push(
      '--cpu-prof',
      `--cpu-prof-dir=${asTyped(given.profile)}`,
      `--cpu-prof-name=${name}-${size}.cpuprofile`,
    )
  const { stdout } = await promisify(execFile)(
    process.execPath,
    [...flags, join(folder, `${name}.mjs`), JSON.stringify({ ...job, useCpuTime: given.cpu })],
    { env: { ...process.env, NODE_ENV: 'production' } },
  )
  return JSON.parse(stdout)
}

/** Every subject has its first run before any has its second, so a slow spell falls on all alike. */
async function measureSubjects(folder) {
  const names = parts.filter((part) => part in SUBJECTS)
  for (const name of names) {
    const alias = { subject: `./subjects/${SUBJECTS[name].file}.js` }
    await bundle('measure.js', join(folder, `${name}.mjs`), { dist, alias })
  }
  const isWanted = ({ name, size }) => given.sizes || size === SIZE || name === 'kit'
  const cases = sizes.flatMap((size) => names.map((name) => ({ name, size, runs: [] }))).filter(isWanted)
  for (let run = 1; run <= runCount; run++) {
    for (const { name, size, runs } of cases) {
      console.error(`Run ${run} of ${runCount}: ${name}, ${size} records`)
      runs.push(await runSubject(name, size, folder))
    }
  }
  return cases
}

function print(cases) {
  const rounded = (figures) => Object.entries(figures).map(([name, value]) => [name, +value.toPrecision(3)])
  const rows = cases.map(({ name, size, runs }) => [
    `${name} ${size}`,
    Object.fromEntries(rounded(medians(runs))),
  ])
  if (rows.length) console.table(Object.fromEntries(rows))
}

async function measureAll() {
  // Better to learn now that it is missing than after the other parts.
  if (parts.includes('frames')) findChromium()
  const folder = await mkdtemp(join(tmpdir(), 'bench-'))
  try {
    for (const size of sizes) await writeFile(join(folder, `${size}.json`), citiesAsJson(size))
    const subjects = await measureSubjects(folder)
    print(subjects)
    if (!parts.includes('frames')) return { subjects }
    const job = { folder, dist, runCount, size: Math.max(...sizes), country: countries[0] }
    const { browser, frames } = await measureFrames(job)
    print(frames)
    return { setting: await describeSetting(browser), subjects, frames }
  } finally {
    await rm(folder, { recursive: true })
  }
}

const publishWithSizes = async (timings) => publish({ ...timings, bundles: await measureBundleSizes() })

if (given.help) console.log(USAGE)
else if (given.report) await publishWithSizes(await readResults())
else {
  const timings = await measureAll()
  const isWhole = runCount >= RUNS && Object.keys(given).every((option) => option === 'runs')
  if (isWhole) await publishWithSizes(timings)
}
