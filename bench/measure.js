/** Measures one subject at one size, in a process of its own, and prints the figures as JSON. */
import { deepStrictEqual } from 'node:assert'
import { readFileSync } from 'node:fs'
import { createSubject } from 'subject'
import { job, repeat, report, timed, usedHeap } from './clock.js'
import { mean, median } from './statistics.js'
import { BURST_EVENTS, createTruth, expectedRows, LIST_ROWS, summarize } from './workload.js'

const WARM_UP_EVENTS = 10
const EVENTS = { most: 5000, fewest: 10, budgetMs: 1000 }
const BURSTS = { most: 5, fewest: 1, budgetMs: 500 }

const { input, countries, options = {} } = job
const readCities = () => JSON.parse(readFileSync(input, 'utf8'))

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
  event: mean(events),
  burst: median(bursts),
  heap: (fullHeap - emptyHeap) / cities.length,
  eventCount: events.length,
  burstCount: bursts.length,
}
report(figures)
