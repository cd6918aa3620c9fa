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
import { LOAD_SCENES } from './server-load/scenes.js'
import { medians } from './statistics.js'
import { SUBJECTS } from './subjects/index.js'
import { TIME_LIMIT_MS, WORKLOADS } from './work/index.js'

const PARTS = [...Object.keys(SUBJECTS), ...Object.keys(WORKLOADS), 'server-load', 'frames']
const SIZE = 100_000
/** The library alone is also measured at this size, to show how its costs grow. */
const SMALL_SIZE = 10_000
const RUNS = 3
const REPEATED_BELOW_MS = 2500

const USAGE = `Usage: npm run bench -- [options]

With no option but --runs, it rewrites bench/results.json, docs/performance.svg and the figures in
README.md and docs/performance.md. With any other, it only prints.

  --only a,b       Some of: ${PARTS.join(', ')}
  --sizes n,m      Numbers of records. Default: ${SIZE}, and for kit also ${SMALL_SIZE}
  --subjects a,b   Of a workload's subjects, only these
  --small          Leave out the workloads at ten times their size
  --runs n         Default: ${RUNS}, and 1 for what is slow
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
  const options = { only: text, subjects: text, sizes: text, runs: text, profile: text, dist: text }
  try {
    return parseArgs({ options: { ...options, small: flag, cpu: flag, report: flag, help: flag } }).values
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

/** Runs a bundle in a process of its own. Gives its figures, or nothing if it takes longer than `timeout`. */
async function runProcess(file, label, job, timeout) {
  const flags = ['--expose-gc']
  if (given.profile) {
    const name = `${label.replace(/\W+/g, '-')}.cpuprofile`
    flags.push('--cpu-prof', `--cpu-prof-dir=${asTyped(given.profile)}`, `--cpu-prof-name=${name}`)
  }
  try {
    const { stdout } = await promisify(execFile)(
      process.execPath,
      [...flags, file, JSON.stringify({ ...job, useCpuTime: given.cpu })],
      { env: { ...process.env, NODE_ENV: 'production' }, timeout },
    )
    return JSON.parse(stdout)
  } catch (error) {
    if (!error.killed) throw error
  }
}

/**
 * Fills the `runs` of each case. Every case has its first run before any has its second, so a slow spell falls on all
 * alike. A slow case is not repeated, unless --runs asks for it.
 */
async function runCases(cases, start) {
  const slow = new Set()
  for (let run = 1; run <= runCount; run++) {
    for (const one of cases.filter((it) => !slow.has(it))) {
      const label = [one.name, one.subject, one.size].filter(Boolean).join(' ')
      console.error(`Run ${run} of ${runCount}: ${label}`)
      const startedAt = Date.now()
      const figures = await start(one, label)
      if (figures) one.runs.push(figures)
      if (!figures || (!given.runs && Date.now() - startedAt > REPEATED_BELOW_MS)) slow.add(one)
    }
  }
  print(cases)
  return cases
}

async function measureSubjects(folder) {
  const names = parts.filter((part) => part in SUBJECTS)
  const fileOf = (name) => join(folder, `${name}.mjs`)
  for (const name of names) {
    await bundle('measure.js', fileOf(name), {
      dist,
      alias: { subject: `./subjects/${SUBJECTS[name].file}.js` },
    })
  }
  const isWanted = ({ name, size }) => given.sizes || size === SIZE || name === 'kit'
  const cases = sizes.flatMap((size) => names.map((name) => ({ name, size, runs: [] }))).filter(isWanted)
  return runCases(cases, ({ name, size }, label) => {
    const job = { input: join(folder, `${size}.json`), countries, options: SUBJECTS[name].options }
    return runProcess(fileOf(name), label, job)
  })
}

async function measureWork(folder) {
  const names = parts.filter((part) => part in WORKLOADS)
  const fileOf = (name) => join(folder, `work-${name}.mjs`)
  for (const name of names) {
    await bundle('work/main.js', fileOf(name), {
      dist,
      alias: { workload: `./work/${WORKLOADS[name].file}.js` },
    })
  }
  const casesOf = (name, size) =>
    WORKLOADS[name].subjects
      .filter((subject) => given.subjects?.split(',').includes(subject) ?? true)
      .map((subject) => ({ name, subject, size, runs: [] }))
  const scales = given.small ? [1] : [1, 10]
  const cases = names.flatMap((name) =>
    scales.flatMap((scale) => casesOf(name, WORKLOADS[name].size * scale)),
  )
  const tooSlowToGrow = new Set()
  return runCases(cases, async ({ name, subject, size }, label) => {
    const key = `${name} ${subject}`
    const isLarge = size > WORKLOADS[name].size
    if (isLarge && tooSlowToGrow.has(key)) return undefined
    const startedAt = Date.now()
    const job = { subject, size, options: WORKLOADS[name].options }
    const figures = await runProcess(fileOf(name), label, job, given.cpu ? 0 : TIME_LIMIT_MS)
    if (!isLarge && subject !== 'kit' && Date.now() - startedAt > TIME_LIMIT_MS / 5) tooSlowToGrow.add(key)
    return figures
  })
}

async function measureServerLoad(folder) {
  const bundleOf = (name) =>
    bundle(`server-load/${name}.js`, join(folder, `${name}.mjs`), { dist, needsNode: true })
  const [server, viewers] = [await bundleOf('server'), await bundleOf('viewers')]
  const cases = Object.keys(LOAD_SCENES).map((name) => ({ name, runs: [] }))
  return runCases(cases, ({ name }, label) =>
    runProcess(viewers, label, { server, options: LOAD_SCENES[name].options }),
  )
}

function print(cases) {
  const rounded = (figures) => Object.entries(figures).map(([name, value]) => [name, +value.toPrecision(3)])
  const rows = cases
    .filter(({ runs }) => runs.length)
    .map(({ name, subject, size, runs }) => [
      [name, subject, size].filter(Boolean).join(' '),
      Object.fromEntries(rounded(medians(runs))),
    ])
  if (rows.length) console.table(Object.fromEntries(rows))
}

async function measureAll() {
  // Better to learn now that it is missing than after the other parts.
  if (parts.includes('frames')) findChromium()
  const folder = await mkdtemp(join(tmpdir(), 'bench-'))
  try {
    const needsCities = parts.some((part) => part in SUBJECTS || part === 'frames')
    for (const size of needsCities ? sizes : [])
      await writeFile(join(folder, `${size}.json`), citiesAsJson(size))
    const subjects = await measureSubjects(folder)
    const work = await measureWork(folder)
    const serverLoad = parts.includes('server-load') ? await measureServerLoad(folder) : []
    if (!parts.includes('frames')) return { subjects, work, serverLoad }
    const job = {
      folder,
      dist,
      runCount: Number(given.runs ?? 1),
      size: Math.max(...sizes),
      country: countries[0],
    }
    const { browser, frames } = await measureFrames(job)
    print(frames)
    return { setting: await describeSetting(browser), subjects, work, serverLoad, frames }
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
