/** Measures one subject at one size, in a process of its own, and prints the figures as JSON. */
import { deepStrictEqual } from 'node:assert'
import { readFileSync } from 'node:fs'
import { performance } from 'node:perf_hooks'
import { setImmediate } from 'node:timers/promises'
import { createSubject } from 'subject'
import { median } from './statistics.js'
import { BURST_EVENTS, createTruth, expectedRows, LIST_ROWS, summarize } from './workload.js'

const WARM_UP_EVENTS = 10
/** A slow subject stops early, once it has had its time and its fewest. */
const EVENTS = { most: 5000, fewest: 10, budgetMs: 3000 }
const BURSTS = { most: 5, fewest: 1, budgetMs: 3000 }

const { input, countries, options = {}, useCpuTime } = JSON.parse(process.argv[2])
const readCities = () => JSON.parse(readFileSync(input, 'utf8'))

function now() {
  if (!useCpuTime) return performance.now()
  const { user, system } = process.cpuUsage()
  return (user + system) / 1000
}

async function timed(work) {
  const start = now()
  await work()
  return now() - start
}

async function usedHeap() {
  await setImmediate()
  globalThis.gc()
  globalThis.gc()
  const { heapUsed, arrayBuffers } = process.memoryUsage()
  return heapUsed + arrayBuffers
}

/** The time of each step. Making a step's input is not timed. */
async function repeat({ most, fewest, budgetMs }, makeInput, step) {
  const times = []
  for (let spent = 0; times.length < most && (times.length < fewest || spent < budgetMs);) {
    const input = makeInput()
    times.push(await timed(() => step(input)))
    spent += times.at(-1)
  }
  return times
}

const subject = createSubject(options)
const lists = []
let shown

async function readLists() {
  await subject.settle()
  shown = lists.map((read) => read())
}

function deliver(rows) {
  subject.patched(rows)
  return readLists()
}

/** The rows live only in here, so afterwards the heap holds just what the subject keeps of them. */
async function load() {
  const rows = readCities()
  await usedHeap()
  return timed(async () => {
    await subject.load(rows)
    await subject.settle()
  })
}

async function openLists() {
  for (const country of countries) lists.push(await subject.open(country))
  await readLists()
}

const emptyHeap = await usedHeap()
const loadTime = await load()
await usedHeap()
const openTime = await timed(openLists)
const fullHeap = await usedHeap()

const cities = readCities()
const truth = createTruth(cities)
const isIn = (country) => (city) => city.country === country && city.name.includes(options.nameHolds ?? '')

/** Checks what the last timed read gave, so a subject cannot leave its work for later. */
function check() {
  const expected = countries.map((country) => expectedRows(cities, isIn(country)))
  deepStrictEqual(shown.map(summarize), expected.map(summarize))
}

check()
await usedHeap()
for (let count = 0; count < WARM_UP_EVENTS; count++) await deliver([truth.patchAny()])
const events = await repeat(EVENTS, () => [truth.patchAny()], deliver)
check()
const bursts = await repeat(BURSTS, () => Array.from({ length: BURST_EVENTS }, truth.patchAny), deliver)
check()

// Most random events change no list, so two more do for sure: a row leaves one, and comes back on top.
const [largest] = expectedRows(cities, isIn(countries[0]))
for (const population of [0, 100_000_000]) {
  await deliver([truth.patch(largest, population)])
  check()
}

// More rows tie than a list shows, and they arrive by falling id, so the ids alone must decide which are shown.
const matches = cities.filter(isIn(countries[0]))
const tied = [...matches.slice(0, LIST_ROWS - 10), ...matches.slice(-LIST_ROWS)]
await deliver(tied.reverse().map((city) => truth.patch(city, 200_000_000)))
check()

const figures = {
  load: loadTime,
  open: openTime,
  // The mean, since the rare event that changes a list costs the most.
  event: events.reduce((sum, time) => sum + time) / events.length,
  burst: median(bursts),
  heap: (fullHeap - emptyHeap) / cities.length,
  eventCount: events.length,
  burstCount: bursts.length,
}
// A peer's timers would keep the process alive.
process.stdout.write(JSON.stringify(figures), () => process.exit())
