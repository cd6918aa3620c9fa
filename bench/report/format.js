/** Three significant digits, with thousands separated. */
export const number = (value) => value.toLocaleString('en-US', { maximumSignificantDigits: 3 })

const milliseconds = (value) => `${number(value)} ms`

/** The figures of a subject, each with how many times better than the best peer it aims to be. */
export const FIGURES = {
  load: { label: 'Load the records', format: milliseconds, aim: 3 },
  open: { label: 'Open the ten lists', format: milliseconds, aim: 8 },
  event: { label: 'One event', format: milliseconds, aim: 100 },
  burst: { label: 'A burst of 1,000 events', format: milliseconds, aim: 25 },
  heap: { label: 'Heap per record', format: (bytes) => `${number(bytes)} B`, aim: 1 / 0.6 },
}

export function table(head, rows) {
  const rule = head.map((_, column) => (column ? '--:' : '---'))
  return [head, rule, ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n')
}
