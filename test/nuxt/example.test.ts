import type { Page } from 'playwright-core'
import { afterAll, beforeAll, beforeEach, describe, expect, inject, it, vi } from 'vitest'
import { useBrowser } from '../browser/support/browser.js'
import { launchChromium } from '../browser/support/chromium.js'
import { accounts, useTestServer, type AccountName } from '../support/server.js'
import { installExample } from './example-app.js'

const example = await installExample(inject('tarball'))
afterAll(example.remove)
const server = await useTestServer()
// On a busy machine, Nuxt could reuse a connection just as the server closes it for being idle.
server.app.server.keepAliveTimeout = 600_000
const browser = await useBrowser()

const MARKUP = '</script><script>document.title = "ran"</script>'

beforeEach(() =>
  server.insert('notes', [
    { id: 1, text: 'Note of alice', userId: accounts.alice.id },
    { id: 2, text: 'Note of bob', userId: accounts.bob.id },
    { id: 3, text: MARKUP, userId: accounts.alice.id },
  ]),
)

const notesOn = (page: Page) => page.getByRole('heading', { level: 2 }).allTextContents()
const hydrated = (page: Page) =>
  page.locator('html[data-backup]').waitFor({ state: 'attached', timeout: 120_000 })

async function signIn(page: Page, name: AccountName, password = accounts[name].password) {
  await hydrated(page)
  await page.getByLabel('Email').fill(accounts[name].email)
  await page.getByLabel('Password').fill(password)
  await page.getByRole('button', { name: 'Sign in' }).click()
}

/** Vite may find dependencies during the first visit, and then fails requests while it bundles them again. */
async function waitForVite(url: string) {
  const chromium = await launchChromium()
  async function visit() {
    const page = await chromium.newPage()
    const failed: string[] = []
    page.on('response', (response) => response.status() >= 500 && failed.push(response.url()))
    try {
      await page.goto(url, { waitUntil: 'networkidle', timeout: 60_000 })
      await page.locator('html[data-backup]').waitFor({ state: 'attached', timeout: 30_000 })
      return failed
    } finally {
      await page.close()
    }
  }
  try {
    await visit().catch(() => {})
    await vi.waitFor(async () => expect(await visit()).toEqual([]), { timeout: 300_000, interval: 500 })
  } finally {
    await chromium.close()
  }
}

describe.each(['production', 'development'] as const)('the Nuxt example in %s', (mode) => {
  let app: Awaited<ReturnType<typeof example.production>>
  beforeAll(async () => {
    app = await example[mode](server.url)
    if (mode === 'development') await waitForVite(app.url)
    return app.stop
  }, 900_000)

  it('renders the rows, hydrates without asking again, and then follows events', async () => {
    const page = await browser.open(app.url)
    await signIn(page, 'alice')
    await page.getByText('2 notes').waitFor()
    server.calls.length = 0

    const html = await (await page.reload())!.text()
    await hydrated(page)

    expect(html).toContain('<h2>Note of alice</h2>')
    expect(html).not.toContain(MARKUP)
    expect(await notesOn(page)).toEqual([MARKUP, 'Note of alice'])
    expect(await page.title()).toBe('Notes')

    await server.app.service('notes').patch(1, { text: 'Changed elsewhere' })
    await expect.poll(() => notesOn(page)).toEqual([MARKUP, 'Changed elsewhere'])
    await page.getByLabel('Text').first().fill('Saved here')
    await page.getByRole('button', { name: 'Save' }).first().click()
    await expect.poll(() => server.callsTo('patch')).toMatchObject([{ id: 3, data: { text: 'Saved here' } }])

    expect(server.callsTo({ path: 'notes', method: 'find' })).toMatchObject([{ provider: 'rest' }])
    expect(app.output).not.toMatch(/\[(Vue warn|feathers-pinia-kit)\]|Duplicated imports/)
  })

  it('shows a wrong password, and nothing of one user to the next', async () => {
    const page = await browser.open(app.url)
    await signIn(page, 'alice', 'wrong')
    expect(await page.getByRole('alert').textContent()).toBe('Invalid login')

    await signIn(page, 'alice')
    await page.getByText('2 notes').waitFor()
    await page.getByRole('button', { name: 'Log out' }).click()
    await signIn(page, 'bob')

    await expect.poll(() => notesOn(page)).toEqual(['Note of bob'])
  })

  it("prefers the app's own composable to the library's", async () => {
    const page = await browser.open(app.url)
    await hydrated(page)

    expect(await page.locator('html').getAttribute('data-backup')).toBe("the app's own")
  })

  it("carries a record's Dates in the payload, and other objects in their JSON form", async () => {
    const page = await browser.open(app.url)
    await hydrated(page)

    expect(await page.locator('html').getAttribute('data-task')).toBe('5 https://example.com/')
  })

  it('never mixes the data of two users in 200 concurrent renders', async () => {
    const names = Array.from({ length: 200 }, (_, at): AccountName => (at % 2 ? 'alice' : 'bob'))
    const tokens = { alice: await server.tokenFor('alice'), bob: await server.tokenFor('bob') }

    const pages = await Promise.all(
      names.map(async (name) => {
        const response = await fetch(app.url, { headers: { cookie: `feathers-jwt=${tokens[name]}` } })
        return response.text()
      }),
    )

    for (const [at, html] of pages.entries()) {
      const other = names[at] === 'alice' ? 'bob' : 'alice'
      expect(html).toContain(`<h2>Note of ${names[at]}</h2>`)
      for (const secret of [`Note of ${other}`, accounts[other].email, tokens[other]])
        expect(html).not.toContain(secret)
    }
  })
})
