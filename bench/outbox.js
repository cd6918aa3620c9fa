// How long restoring and showing queued writes takes in Chromium, from IndexedDB: node bench/outbox.js
import { once } from 'node:events'
import { readFile, writeFile } from 'node:fs/promises'
import { createServer } from 'node:http'
import { availableParallelism, loadavg } from 'node:os'
import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'
import { format, resolveConfig } from 'prettier'
import { launchChromium } from '../test/browser/support/chromium.js'

const COUNTS = [1000, 10_000]
const RELOADS = 3
const FIGURES_BLOCK = /(<!-- figures: start.*?-->).*(<!-- figures: end -->)/s
const fromHere = (path) => fileURLToPath(new URL(path, import.meta.url))

async function serve() {
  const { outputFiles } = await build({
    entryPoints: [fromHere('outbox-page.js')],
    // The page must share the library's copies of these, and not take the ones installed in bench/.
    absWorkingDir: fromHere('..'),
    alias: { vue: 'vue', pinia: 'pinia' },
    bundle: true,
    minify: true,
    write: false,
    define: { 'process.env.NODE_ENV': '"production"' },
  })
  const server = createServer(({ url }, response) => {
    const isScript = url === '/page.js'
    response.setHeader('content-type', isScript ? 'text/javascript' : 'text/html')
    response.end(isScript ? outputFiles[0].text : '<body><script src="/page.js"></script>')
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  return server
}

const median = (values) => values.sort((a, b) => a - b)[values.length >> 1]

/** The time on the clock, and that for which the page's thread ran, which a busy machine changes far less. */
async function measure(browser, url, count) {
  const page = await browser.newPage()
  await page.goto(url)
  await page.evaluate(`queue(${count})`)
  const devtools = await page.context().newCDPSession(page)
  await devtools.send('Performance.enable')
  async function threadTime() {
    const { metrics } = await devtools.send('Performance.getMetrics')
    return metrics.find(({ name }) => name === 'ThreadTime').value * 1000
  }
  const [elapsed, busy] = [[], []]
  while (elapsed.length < RELOADS) {
    await page.reload()
    const before = await threadTime()
    elapsed.push(await page.evaluate(`restore(${count})`))
    busy.push((await threadTime()) - before)
  }
  await page.close()
  return [median(elapsed), median(busy)]
}

async function publish(times, version) {
  const number = (value) => Math.round(value).toLocaleString('en')
  const figures = [
    '| Writes | Restored and shown in | Processor time of the page |',
    '| -: | -: | -: |',
    ...COUNTS.map((count, at) => `| ${number(count)} | ${times[at].map(number).join(' ms | ')} ms |`),
    `\nThe median of ${RELOADS} reloads, in Chromium ${parseInt(version)} on ${availableParallelism()} cores with a load average of ${loadavg()[0].toFixed(1)}.`,
  ].join('\n')
  console.log(figures)
  const filepath = fromHere('../docs/offline.md')
  const page = await readFile(filepath, 'utf8')
  if (!FIGURES_BLOCK.test(page)) throw new Error(`${filepath} has lost the comments around its figures.`)
  const text = page.replace(FIGURES_BLOCK, (_block, start, end) => [start, figures, end].join('\n\n'))
  await writeFile(filepath, await format(text, { ...(await resolveConfig(filepath)), filepath }))
}

const server = await serve()
const browser = await launchChromium()
try {
  const times = []
  for (const count of COUNTS)
    times.push(await measure(browser, `http://127.0.0.1:${server.address().port}`, count))
  await publish(times, browser.version())
} finally {
  await browser.close()
  server.close()
}
