import { IMPORTS } from '../bundle-size.js'
import { SCENES } from '../frames/scenes.js'
import { medians } from '../statistics.js'
import { SUBJECTS } from '../subjects/index.js'
import { FIGURES, kilobytes, number, table } from './format.js'
import { OURS, PEERS, RIVALS, summarizeResults } from './summary.js'

/** Two significant digits: a third would be noise. */
const times = (ratio) => `${ratio.toLocaleString('en-US', { maximumSignificantDigits: 2 })}×`

function describe({ cpu, cores, memoryGiB, system, node, browser, versions }, runCount) {
  const packages = Object.entries(versions).map(([name, version]) => `${name} ${version}`)
  return [
    `Medians of ${runCount} runs on ${cpu} (${cores} cores, ${memoryGiB} GiB, ${system}), with Node ${node} and ${browser}.`,
    `Versions: ${packages.join(', ')}.`,
  ].join('\n')
}

function bestPeerAt(figure, { figuresOf }) {
  return Math.min(...PEERS.map((name) => figuresOf(name)[figure]))
}

function againstBestPeer(summary) {
  const rows = Object.entries(FIGURES).map(([figure, { label, format }]) => {
    const [ours, theirs] = [summary.figuresOf('kit')[figure], bestPeerAt(figure, summary)]
    return [label, format(ours), format(theirs), times(theirs / ours)]
  })
  return table(['', 'This library', 'Best peer', 'Peer ÷ this library'], rows)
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

function bundleTable(bundles) {
  const listOf = (names) => names.map((name) => `\`${name}\``).join(', ')
  const rows = Object.entries(IMPORTS).map(([key, names]) => [listOf(names), kilobytes(bundles[key])])
  return table(['Import', 'Minified and gzipped'], rows)
}

/** The part of docs/performance.md that holds the figures. */
export function pageFigures(results) {
  const { small, large, figuresOf, runsOf } = summarizeResults(results)
  const rowOf = (name) => [SUBJECTS[name].label, figuresOf(name)]
  const variants = OURS.filter((name) => name !== 'kit').map(rowOf)
  return [
    describe(results.setting, runsOf('kit').length),
    `### Beside its peers, with ${number(large)} records`,
    figureTable(RIVALS.map(rowOf)),
    '### This library, used in other ways',
    figureTable([...variants, [`With ${number(small)} records`, figuresOf('kit', small)]]),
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
    `With ${number(summary.large)} records and ten live lists, beside the better of feathers-pinia and TanStack DB
([method](docs/performance.md)):`,
    againstBestPeer(summary),
    `Loading takes ${loadOf('kit-read')} if the caller also reads all the rows, and ${loadOf('kit-setup')} with a \`setupInstance\`.
The client with the three main components adds ${kilobytes(results.bundles.client)} to a bundle, minified and gzipped.`,
  ].join('\n\n')
}
