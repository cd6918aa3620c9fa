import { SCENES } from '../frames/scenes.js'
import { medians } from '../statistics.js'
import { SUBJECTS } from '../subjects/index.js'
import { FIGURES, number, table } from './format.js'
import { OURS, PEERS, RIVALS, summarizeResults } from './summary.js'

const MOST_EVENT_GROWTH = 3
const MOST_FRAME_GROWTH = 1.5

const verdict = (isMet) => (isMet ? 'met' : '**missed**')

function describe({ cpu, cores, memoryGiB, system, node, browser, versions }, runCount) {
  const packages = Object.entries(versions).map(([name, version]) => `${name} ${version}`)
  return [
    `Medians of ${runCount} runs of \`npm run bench\` on ${cpu} (${cores} cores, ${memoryGiB} GiB, ${system}),`,
    `with Node ${node} and ${browser}.`,
    `Versions: ${packages.join(', ')}.`,
  ].join('\n')
}

function againstBestPeer({ figuresOf, runsOf }) {
  const rows = Object.entries(FIGURES).map(([figure, { label, format, aim }]) => {
    const [best] = PEERS.toSorted((a, b) => figuresOf(a)[figure] - figuresOf(b)[figure])
    const [ours, theirs] = ['kit', best].map((name) => figuresOf(name)[figure])
    const all = runsOf('kit').map((run) => run[figure])
    const phrase = (times) =>
      figure === 'heap' ? `${(1 / times).toFixed(2)} of theirs` : `${number(times)}× as fast`
    return [
      label,
      `${format(ours)} (${number(Math.min(...all))}–${number(Math.max(...all))})`,
      `${format(theirs)} (${SUBJECTS[best].label})`,
      phrase(theirs / ours),
      `${phrase(aim)}: ${verdict(theirs / ours >= aim)}`,
    ]
  })
  return table(['', 'This library (range)', 'Best peer', 'Ratio', 'Aim'], rows)
}

function allSubjects({ figuresOf }, size) {
  const rows = [...new Set([...RIVALS, ...OURS])].map((name) => {
    const figures = figuresOf(name, size)
    const cells = Object.entries(FIGURES).map(([figure, { format }]) => format(figures[figure]))
    return [SUBJECTS[name].label, ...cells, number(figures.eventCount)]
  })
  return table(['', 'Load', 'Open', 'One event', 'Burst', 'Heap per record', 'Events timed'], rows)
}

function growth({ figuresOf, small }) {
  const rows = OURS.map((name) => {
    const ratioOf = (figure) => figuresOf(name)[figure] / figuresOf(name, small)[figure]
    const cells = Object.keys(FIGURES).map((figure) => `${ratioOf(figure).toFixed(1)}×`)
    return [SUBJECTS[name].label, ...cells, verdict(ratioOf('event') <= MOST_EVENT_GROWTH)]
  })
  const aim = `One event within ${MOST_EVENT_GROWTH}×`
  return table(['', 'Load', 'Open', 'One event', 'Burst', 'Heap per record', aim], rows)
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
      verdict(frame <= frameAtRest * MOST_FRAME_GROWTH),
    ]
  })
  const times = ['p95 at rest', 'p95 under events', 'Longest']
  const costs = ['Thread busy', 'Renders per event', 'Requests']
  return table(['', ...times, ...costs, `p95 within ${MOST_FRAME_GROWTH}×`], rows)
}

/** The part of docs/performance.md that holds the figures. */
export function figuresMarkdown(results) {
  const summary = summarizeResults(results)
  const [small, large] = [summary.small, summary.large].map(number)
  return [
    describe(results.setting, summary.runsOf('kit').length),
    `### Against the best peer, at ${large} records`,
    againstBestPeer(summary),
    `### Every subject, at ${large} records`,
    allSubjects(summary, summary.large),
    `### Every subject, at ${small} records`,
    allSubjects(summary, summary.small),
    `### Growth from ${small} to ${large} records`,
    growth(summary),
    `### Frames in Chromium, at ${large} records and 1,000 events a second`,
    frameTable(results.frames),
  ].join('\n\n')
}
