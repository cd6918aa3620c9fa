import { SUBJECTS } from '../subjects/index.js'
import { FIGURES, number } from './format.js'
import { RIVALS, summarizeResults } from './summary.js'

const WIDTH = 720
const MARGIN = 20
const BARS_LEFT = 210
const LONGEST_BAR = 410
const ROW = 20
const HEADER = 64
const PANEL = (RIVALS.length + 2) * ROW

/** It paints its own background, so it stays readable on a page whose theme is not the system's. */
const STYLE = `
    text { font: 13px system-ui, sans-serif; fill: #1f2328 }
    .title, .strong { font-weight: 600 }
    .title { font-size: 16px }
    .paper { fill: #ffffff }
    .ours { fill: #0969da }
    .peer { fill: #8c959f }
    @media (prefers-color-scheme: dark) {
      text { fill: #e6edf3 }
      .paper { fill: #0d1117 }
      .ours { fill: #58a6ff }
      .peer { fill: #6e7681 }
    }
  `

const text = (x, y, content, style = 'plain') => `<text x="${x}" y="${y}" class="${style}">${content}</text>`

function panel(top, { label, format }, values) {
  const bars = RIVALS.flatMap((name, at) => {
    const { isPeer, label } = SUBJECTS[name]
    const y = top + (at + 1) * ROW
    const width = Math.max(1, Math.round((values[at] / Math.max(...values)) * LONGEST_BAR))
    return [
      text(MARGIN + 12, y, label),
      `<rect x="${BARS_LEFT}" y="${y - 12}" width="${width}" height="15" class="${isPeer ? 'peer' : 'ours'}"/>`,
      text(BARS_LEFT + width + 6, y, format(values[at]), isPeer ? 'plain' : 'strong'),
    ]
  })
  return [text(MARGIN, top, label, 'strong'), ...bars]
}

/** One panel of bars for each figure, each on a linear scale of its own. */
export function chartSvg(results) {
  const { large, figuresOf } = summarizeResults(results)
  const title = `${number(large)} records and ten local lists (shorter is better)`
  const panels = Object.entries(FIGURES).map(([figure, about], at) => {
    const values = RIVALS.map((name) => figuresOf(name)[figure])
    return panel(HEADER + at * PANEL, about, values)
  })
  const height = HEADER + panels.length * PANEL - ROW
  const parts = [
    `<title>${title}</title>`,
    `<style>${STYLE}</style>`,
    `<rect width="${WIDTH}" height="${height}" rx="8" class="paper"/>`,
    text(MARGIN, 32, title, 'title'),
    ...panels.flat(),
  ]
  const size = `width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}"`
  return `<svg xmlns="http://www.w3.org/2000/svg" role="img" ${size}>\n  ${parts.join('\n  ')}\n</svg>\n`
}
