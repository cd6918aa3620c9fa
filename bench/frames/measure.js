import { once } from 'node:events'
import { readFile } from 'node:fs/promises'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { bundle } from '../bundle.js'
import { launchChromium } from '../../test/browser/support/chromium.js'
import { SCENES } from './scenes.js'

const HTML = '<!doctype html><title>Frames</title><main></main><script type="module" src="/page.js"></script>'

async function serve({ folder, dist, size }) {
  const script = async (name) => readFile(await bundle(`frames/${name}`, join(folder, name), { dist }))
  const files = new Map([
    ['/', ['text/html', HTML]],
    ['/page.js', ['text/javascript', await script('page.js')]],
    ['/server.js', ['text/javascript', await script('server.js')]],
    ['/cities.json', ['application/json', await readFile(join(folder, `${size}.json`))]],
  ])
  const server = createServer((request, response) => {
    const [type, body] = files.get(request.url) ?? []
    if (body) response.writeHead(200, { 'content-type': `${type}; charset=utf-8` }).end(body)
    else response.writeHead(204).end()
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  return server
}

/** The CPU time of the page's main thread and the wall time, in seconds, by Chromium's own count. */
async function clocksOf(session) {
  const { metrics } = await session.send('Performance.getMetrics')
  const valueOf = (name) => metrics.find((metric) => metric.name === name).value
  return { busy: valueOf('ThreadTime'), wall: valueOf('Timestamp') }
}

async function runScene(browser, url, scene) {
  // Tall enough that all the rows are painted.
  const page = await browser.newPage({ viewport: { width: 1280, height: 1400 } })
  const errors = []
  page.on('pageerror', (error) => errors.push(error.message))
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()))
  const session = await page.context().newCDPSession(page)
  await session.send('Performance.enable')
  await page.goto(url)

  const steps = await page.evaluateHandle((scene) => globalThis.mountTable(scene), scene)
  await steps.evaluate((steps) => steps.check())
  const frameAtRest = await steps.evaluate((steps) => steps.rest())
  const before = await clocksOf(session)
  const figures = await steps.evaluate((steps) => steps.stream())
  const after = await clocksOf(session)
  await steps.evaluate((steps) => steps.check())
  await page.close()

  if (errors.length) throw new Error(`The page reported errors:\n${errors.join('\n')}`)
  return { frameAtRest, ...figures, busyShare: (after.busy - before.busy) / (after.wall - before.wall) }
}

export async function measureFrames(job) {
  const { runCount, size, country } = job
  const server = await serve(job)
  const url = `http://127.0.0.1:${server.address().port}/`
  const frames = Object.keys(SCENES).map((name) => ({ name, size, runs: [] }))
  let browser
  try {
    browser = await launchChromium()
    for (let run = 1; run <= runCount; run++) {
      for (const { name, runs } of frames) {
        console.error(`Run ${run} of ${runCount}: frames, ${name}`)
        runs.push(await runScene(browser, url, { ...SCENES[name], country }))
      }
    }
    return { browser: `Chromium ${browser.version()}`, frames }
  } finally {
    await browser?.close()
    server.close()
  }
}
