import type { BrowserContextOptions, Page } from 'playwright-core'
import { afterAll, expect, onTestFinished } from 'vitest'
import { launchChromium } from './chromium.js'

export interface OpenOptions extends BrowserContextOptions {
  /** Console errors and warnings that the test brings about on purpose. */
  expectedErrors?: RegExp[]
}

const OUR_WARNING = /^\[(Vue warn|feathers-pinia-kit)\]/

const isOutside = ({ protocol, hostname }: URL) => protocol.startsWith('http') && hostname !== '127.0.0.1'

/** Collects console errors, Vue's and the library's warnings, uncaught errors and outside requests, which it also stops. */
async function watchForProblems(page: Page) {
  const problems: string[] = []
  page.on('pageerror', (error) => problems.push(error.stack ?? error.message))
  page.on('console', (message) => {
    if (message.type() !== 'error' && !OUR_WARNING.test(message.text())) return
    problems.push(`${message.text()} (${message.location().url})`)
  })
  await page.route(isOutside, (route) => {
    problems.push(`Outside request: ${route.request().url()}`)
    return route.abort()
  })
  return problems
}

/**
 * One Chromium for a whole test file. Each `open` is a user with storage of their own. The page closes
 * when the test ends, and fails it if it logged an error or called out.
 *
 * @example
 * const browser = await useBrowser() // at the top of the file
 * const page = await browser.open(url) // in a test
 */
export async function useBrowser() {
  const browser = await launchChromium()
  afterAll(() => browser.close())

  async function open(url: string, { expectedErrors = [], ...options }: OpenOptions = {}) {
    const context = await browser.newContext({ viewport: { width: 1600, height: 900 }, ...options })
    context.setDefaultTimeout(30_000)
    const page = await context.newPage()
    const problems = await watchForProblems(page)
    onTestFinished(async () => {
      const unexpected = problems.filter((text) => !expectedErrors.some((pattern) => pattern.test(text)))
      await context.close()
      expect(unexpected, `problems on ${url}`).toEqual([])
    })
    await page.goto(url)
    return page
  }

  return { open }
}
