/** Three significant digits, with thousands separated. */
export const number = (value) => value.toLocaleString('en-US', { maximumSignificantDigits: 3 })

export const kilobytes = (bytes) => `${(bytes / 1000).toFixed(1)} kB`

/** Two significant digits: a third would be noise. */
export const times = (ratio) => `${ratio.toLocaleString('en-US', { maximumSignificantDigits: 2 })}×`

const milliseconds = (value) => `${number(value)} ms`

/** The figures of a subject. In each, less is better. */
export const FIGURES = {
  load: { label: 'Load the records', format: milliseconds },
  open: { label: 'Open the ten lists', format: milliseconds },
  event: { label: 'One event', format: milliseconds },
  burst: { label: 'A burst of 1,000 events', format: milliseconds },
  heap: { label: 'Heap per record', format: (bytes) => `${number(bytes)} B` },
}

export function table(head, rows) {
  const rule = head.map((_, column) => (column ? '--:' : '---'))
  return [head, rule, ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n')
}
