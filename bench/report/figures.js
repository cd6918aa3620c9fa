import { IMPORTS } from '../bundle-size.js'
import { SCENES } from '../frames/scenes.js'
import { LOAD_SCENES, PROJECTS, VIEWERS, WRITES_PER_SECOND } from '../server-load/scenes.js'
import { medians } from '../statistics.js'
import { SUBJECTS } from '../subjects/index.js'
import { FIGURES, kilobytes, number, table, times } from './format.js'
import { OURS, PEERS, RIVALS, summarizeResults } from './summary.js'
import { headlineRows, workFigures } from './work.js'

const MANY_VIEWERS = 10_000
const README_FIGURES = ['load', 'event']

function describe({ cpu, cores, memoryGiB, system, node, browser, versions }) {
  const packages = Object.entries(versions).map(([name, version]) => `${name} ${version}`)
  return [
    `Medians of three runs, or one run of what is slow, on ${cpu} (${cores} cores, ${memoryGiB} GiB, ${system}), with Node ${node} and ${browser}.`,
    `Versions: ${packages.join(', ')}.`,
  ].join('\n')
}

function bestPeerAt(figure, { figuresOf }) {
  return Math.min(...PEERS.map((name) => figuresOf(name)[figure]))
}

function againstBestPeer(summary, work) {
  const rows = README_FIGURES.map((figure) => {
    const { label, format } = FIGURES[figure]
    const [ours, theirs] = [summary.figuresOf('kit')[figure], bestPeerAt(figure, summary)]
    return [label, format(ours), format(theirs), times(theirs / ours)]
  })
  return table(['', 'This library', 'Best peer', 'Peer ÷ this library'], [...rows, ...headlineRows(work)])
}

/** `rows` pairs a label with its figures. */
function figureTable(rows) {
  const cellsOf = (figures) => Object.entries(FIGURES).map(([figure, { format }]) => format(figures[figure]))
  return table(
    ['', 'Load', 'Open', 'One event', 'Burst', 'Heap per record'],
    rows.map(([label, figures]) => [label, ...cellsOf(figures)]),
  )
}

function frameTable(frames) {
  const rows = frames.map(({ name, runs }) => {
    const { frameAtRest, frame, longestFrame, busyShare, rendersPerEvent, requests } = medians(runs)
    return [
      SCENES[name].label,
      ...[frameAtRest, frame, longestFrame].map((time) => `${time.toFixed(1)} ms`),
      `${Math.round(busyShare * 100)}%`,
      rendersPerEvent.toFixed(3),
      requests,
    ]
  })
  const frameTimes = ['p95 at rest', 'p95 under events', 'Longest']
  return table(['', ...frameTimes, 'Thread busy', 'Renders per event', 'Requests'], rows)
}

function serverLoadTable(scenes) {
  const rows = scenes.map(({ name, runs }) => {
    const { findsPerSecond, cpuShare } = medians(runs)
    const extrapolated = `${number((findsPerSecond * MANY_VIEWERS) / VIEWERS)} finds a second`
    return [LOAD_SCENES[name].label, number(findsPerSecond), `${Math.round(cpuShare * 100)}%`, extrapolated]
  })
  return table(['', 'Finds a second', 'Share of one core', `With ${number(MANY_VIEWERS)} viewers`], rows)
}

function bundleTable(bundles) {
  const listOf = (names) => names.map((name) => `\`${name}\``).join(', ')
  const rows = Object.entries(IMPORTS).map(([key, names]) => [listOf(names), kilobytes(bundles[key])])
  return table(['Import', 'Minified and gzipped'], rows)
}

/** The part of docs/performance.md that holds the figures. */
export function pageFigures(results) {
  const { small, large, figuresOf } = summarizeResults(results)
  const rowOf = (name) => [SUBJECTS[name].label, figuresOf(name)]
  const variants = OURS.filter((name) => name !== 'kit').map(rowOf)
  return [
    describe(results.setting),
    '### Everyday work',
    workFigures(results.work),
    `### ${number(large)} records and ten lists`,
    figureTable([
      ...RIVALS.map(rowOf),
      ...variants,
      [`This library, with ${number(small)} records`, figuresOf('kit', small)],
    ]),
    `### The server's load, with ${VIEWERS} viewers of ${PROJECTS} projects and ${WRITES_PER_SECOND} writes a second`,
    serverLoadTable(results.serverLoad),
    `The last column is an extrapolation, not a measurement: the same writes and projects, and ${MANY_VIEWERS / VIEWERS} times the viewers.`,
    `### Frames in Chromium, with ${number(large)} records and 1,000 events a second`,
    frameTable(results.frames),
    '### Bundle size',
    bundleTable(results.bundles),
  ].join('\n\n')
}

/** The part of README.md that holds the figures. */
export function readmeFigures(results) {
  const summary = summarizeResults(results)
  const loadOf = (name) => FIGURES.load.format(summary.figuresOf(name).load)
  return [
    `Each figure is compared with the faster of feathers-pinia and TanStack DB. The first two rows use ${number(summary.large)} records
and ten local lists. [Performance](docs/performance.md) has the method, and says where a peer wins.`,
    againstBestPeer(summary, results.work),
    `Loading takes ${loadOf('kit-read')} if the caller also reads all the rows, and ${loadOf('kit-setup')} with a \`setupInstance\`.
The client with the three main components adds ${kilobytes(results.bundles.client)} to a bundle, minified and gzipped.`,
  ].join('\n\n')
}
