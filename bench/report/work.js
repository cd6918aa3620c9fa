import { medians } from '../statistics.js'
import { COLUMNS, TIME_LIMIT_MS, WORKLOADS } from '../work/index.js'
import { number, table, times } from './format.js'

const [OURS] = COLUMNS
const PEERS = COLUMNS.filter(({ isPeer }) => isPeer)

/** One row for each figure. `valueOf` gives `Infinity` for a column that was too slow, and nothing for one not tried. */
function rowsOf(cases) {
  return Object.entries(WORKLOADS).flatMap(([name, { size, figures, headline }]) =>
    Object.entries(figures).map(([figure, [label, unit]]) => {
      function valueOf({ subjects }, scale = 1) {
        const values = cases
          .filter((it) => it.name === name && it.size === size * scale && subjects.includes(it.subject))
          .map(({ runs }) => (runs.length ? medians(runs)[figure] : Infinity))
        return values.length ? Math.min(...values) : undefined
      }
      const format = (value) => (value === Infinity ? 'slow' : `${number(value)} ${unit}`.trim())
      const [bestPeer] = PEERS.filter((peer) => valueOf(peer) < Infinity).sort(
        (a, b) => valueOf(a) - valueOf(b),
      )
      return { label, format, valueOf, bestPeer, isHeadline: figure === headline }
    }),
  )
}

function peerWins(rows) {
  const wins = rows
    .filter(({ valueOf, bestPeer }) => bestPeer && valueOf(bestPeer) < valueOf(OURS))
    .map(
      ({ label, valueOf, bestPeer }) =>
        `- ${label}: ${times(valueOf(OURS) / valueOf(bestPeer))} the figure of ${bestPeer.label}.`,
    )
  return wins.length ? ['**Where a peer wins**', wins.join('\n')] : []
}

export function workFigures(cases) {
  const rows = rowsOf(cases)
  const cellsOf = ({ label, format, valueOf }) => [
    label,
    ...COLUMNS.map((column) =>
      valueOf(column) === undefined ? '' : `${format(valueOf(column))} (${format(valueOf(column, 10))})`,
    ),
  ]
  return [
    `Figures in brackets are for ten times the size. "Slow" means that the run was stopped after ${TIME_LIMIT_MS / 1000} seconds,
or skipped because the smaller size took over a fifth of that. An empty cell was not measured.`,
    table(['', ...COLUMNS.map(({ label }) => label)], rows.map(cellsOf)),
    ...peerWins(rows),
  ].join('\n\n')
}

export function headlineRows(cases) {
  return rowsOf(cases)
    .filter(({ isHeadline, bestPeer }) => isHeadline && bestPeer)
    .map(({ label, format, valueOf, bestPeer }) => {
      const [ours, theirs] = [valueOf(OURS), valueOf(bestPeer)]
      return [label, format(ours), format(theirs), times(theirs / ours)]
    })
}
