import { readdirSync, readFileSync } from 'node:fs'
import type { Page, Route } from 'playwright-core'
import { describe, expect, it } from 'vitest'
import { order } from '../../stories/site/contents.js'
import { pageId } from '../../stories/site/doc-pages.js'
import { seriousFindings } from './support/accessibility.js'
import { useBrowser } from './support/browser.js'
import { storyFrame } from './support/demo.js'
import { cutOff, LAPTOP, PHONE } from './support/layout.js'
import { useBuiltSite } from './support/site.js'

const site = await useBuiltSite()
const browser = await useBrowser()

const docs = readdirSync('docs', { recursive: true, encoding: 'utf8' }).filter((file) => file.endsWith('.md'))
const markdownFiles = ['README.md', ...docs.map((file) => `docs/${file}`)]

const { stories }: { stories: { id: string; title: string; docsOnly: boolean }[] } = await (
  await fetch(`${site.root}histoire.json`)
).json()
const ids = stories.map(({ id }) => id)

/** Opens each page of the docs in turn, and gives its id. */
async function* eachDocsPage(page: Page) {
  // The router hears no change of address until it has shown its first page.
  await page.locator('h1').waitFor()
  for (const { id, title } of stories.filter(({ docsOnly }) => docsOnly)) {
    await page.goto(site.url(id))
    await expect.poll(() => page.locator('h1').allTextContents()).toEqual([`${title} #`])
    yield id
  }
}

describe('the built site', () => {
  it('draws its icons and searches without the internet', async () => {
    const page = await browser.open(site.root)
    await storyFrame(page).getByRole('main').waitFor()
    await page.locator('[data-test-id="search-btn"]').click()
    await page.getByPlaceholder('Search').fill('task')
    await page.locator('[data-test-id="search-item"]', { hasText: 'A task list' }).first().waitFor()

    expect(await page.locator('svg.iconify, svg[role="img"]').count()).toBeGreaterThan(10)
    expect(await page.locator('svg:empty').count()).toBe(0)
  })

  it('shows every Markdown page under its heading', async () => {
    const page = await browser.open(site.url(pageId('README.md')!))
    await page.locator('h1').waitFor()
    for (const file of markdownFiles) {
      const heading = /^# (.+)$/m.exec(readFileSync(file, 'utf8'))![1].replaceAll('`', '')
      await page.goto(site.url(pageId(file)!))
      await expect
        .poll(() => page.locator('h1').allTextContents())
        .toEqual([expect.stringContaining(heading)])
    }
  }, 300_000)

  it.each(['light', 'dark'] as const)('has legible text, links and code in %s', async (colorScheme) => {
    const page = await browser.open(site.url('devtools-panel'), { colorScheme })
    expect(await seriousFindings(page.locator('.demo-about'))).toEqual([])
    await page.getByRole('link', { name: 'Read more in the manual' }).click()
    expect(await seriousFindings(page.locator('.htw-prose'))).toEqual([])
  })

  it('leads from its landing page to pages that it has', async () => {
    const page = await browser.open(site.root)
    const links = storyFrame(page).getByRole('link')
    await links.first().waitFor()
    const targets = await links.evaluateAll((all) =>
      all.map((it) => it.getAttribute('href')!.split('/').at(-1)),
    )
    expect(ids).toEqual(expect.arrayContaining(targets))
  })
})

describe('the tree', () => {
  it('has a place for every page and story, and shows each title once and in full', async () => {
    const page = await browser.open(site.url('docs-tutorial'), LAPTOP)
    const items = page.locator('[data-test-id="story-list-item"]')
    await items.first().waitFor()
    const listed = await items
      .locator('a')
      .evaluateAll((all) => all.map((it) => it.getAttribute('href')!.replace(/.*\/(docs-)?/, '')))

    expect(listed).toHaveLength(ids.length)
    expect(listed, 'see stories/site/contents.ts').toEqual(order.filter((name) => listed.includes(name)))
    expect(new Set(stories.map(({ title }) => title)).size).toBe(ids.length)
    expect(await cutOff(items.locator('a, span'))).toEqual([])
  })

  it('opens from the menu on a phone', async () => {
    const page = await browser.open(site.url('docs-tutorial'), PHONE)
    await page.locator('.histoire-breadcrumb').tap()
    await page.getByRole('link', { name: 'The devtools panel' }).tap()
    await storyFrame(page).getByRole('tab', { name: 'Lists' }).waitFor()
  })
})

describe('the pages of the docs', () => {
  it.each([
    { name: 'a laptop, code and tables too', screen: LAPTOP, parts: 'pre, .table-scroller, .htw-prose' },
    { name: 'a phone, where only code and tables scroll sideways', screen: PHONE, parts: 'html, .htw-prose' },
  ])(
    'fit $name',
    async ({ screen, parts }) => {
      const page = await browser.open(site.url('docs-readme'), screen)
      const tooWide = []
      for await (const id of eachDocsPage(page)) {
        tooWide.push(...(await cutOff(page.locator(parts))).map((text) => `${id}: ${text}`))
      }
      expect(tooWide).toEqual([])
    },
    300_000,
  )

  it('link only to pages and headings that the site has', async () => {
    const page = await browser.open(site.url('docs-readme'))
    const targets = new Set(ids.map((id) => `#/story/${id}`))
    const links: { from: string; to: string }[] = []
    for await (const id of eachDocsPage(page)) {
      const attributes = (selector: string, name: string) =>
        page
          .locator(`.htw-prose ${selector}`)
          .evaluateAll((all, it) => all.map((at) => at.getAttribute(it)!), name)
      for (const heading of await attributes('[id]', 'id')) targets.add(`#/story/${id}#${heading}`)
      for (const to of await attributes('a[href]:not([href^="http"])', 'href')) links.push({ from: id, to })
    }
    expect(links.length).toBeGreaterThan(100)
    expect(links.filter(({ to }) => !targets.has(to))).toEqual([])
  }, 300_000)

  it('are not replaced by one that was asked for earlier and loads late', async () => {
    const page = await browser.open(site.url('docs-readme'))
    const held = new Promise<Route>((resolve) => void page.route(/\/memory\.story-/, resolve))
    await page.locator('a[href="#/story/docs-memory"]').first().click()
    const late = await held
    await page.locator('a[href="#/story/docs-devtools"]').first().click()
    await page.getByRole('heading', { name: 'Devtools', level: 1 }).waitFor()

    await late.continue()
    await page.evaluate(`import('${late.request().url()}').then(() => new Promise(requestAnimationFrame))`)
    expect(await page.locator('h1').textContent()).toBe('Devtools #')
  })

  it('scroll to the heading that a link names, and otherwise start at the top', async () => {
    const page = await browser.open(site.url('docs-tutorial'), LAPTOP)
    // The tutorial's headings start with a number.
    const step = (await page.locator('h2').nth(2).getAttribute('id'))!
    const topOf = async (selector: string) => (await page.locator(selector).boundingBox())!.y

    await page.goto(site.url('docs-devtools'))
    await page.getByRole('link', { name: 'evicted' }).click()
    await page.getByRole('heading', { name: 'Memory', level: 1 }).waitFor()
    await expect.poll(() => topOf('h1')).toBeGreaterThan(0)

    await page.goto(`${site.url('docs-tutorial')}#${step}`)
    await expect.poll(async () => Math.abs(await topOf(`[id="${step}"]`))).toBeLessThan(40)
  })
})

describe('a copy button', () => {
  const firstExample = (file: string) => /^```\w+\n([^]*?)^```$/m.exec(readFileSync(file, 'utf8'))![1]

  it.each([
    { id: 'docs-devtools', code: firstExample('docs/devtools.md') },
    { id: 'task-list', code: readFileSync('stories/start/task-list.vue', 'utf8') },
  ])('copies the code of $id as it was written', async ({ id, code }) => {
    const page = await browser.open(site.url(id), { permissions: ['clipboard-read', 'clipboard-write'] })
    await page.getByRole('button', { name: 'Copy' }).first().click()
    await page.getByRole('button', { name: 'Copied' }).waitFor()
    expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(code.trimEnd())
  })

  it('selects the code where the page has no clipboard', async () => {
    const page = await browser.open(site.url('docs-devtools'))
    await page.evaluate(() => Object.defineProperty(navigator, 'clipboard', { value: undefined }))
    await page.getByRole('button', { name: 'Copy' }).first().click()
    await page.getByRole('button', { name: 'Selected' }).waitFor()
    expect(await page.evaluate(() => String(getSelection()))).toBe(firstExample('docs/devtools.md').trimEnd())
  })
})
