import { readdirSync, readFileSync } from 'node:fs'
import type { Page, Route } from 'playwright-core'
import { describe, expect, it } from 'vitest'
import { order } from '../../stories/site/contents.js'
import { headingOf, markdownFiles as allPages, pageId } from '../../stories/site/doc-pages.js'
import { readSections } from '../../stories/site/sections.js'
import { seriousFindings } from './support/accessibility.js'
import { useBrowser } from './support/browser.js'
import { storyFrame } from './support/demo.js'
import { cutOff, LAPTOP, PHONE } from './support/layout.js'
import { useBuiltSite } from './support/site.js'

const site = await useBuiltSite()
const browser = await useBrowser()

const docs = readdirSync('docs', { recursive: true, encoding: 'utf8' }).filter((file) => file.endsWith('.md'))
const markdownFiles = ['README.md', ...docs.map((file) => `docs/${file}`)]

const { stories }: { stories: { id: string; title: string }[] } = await (
  await fetch(`${site.root}histoire.json`)
).json()
const ids = stories.map(({ id }) => id)

/** Opens each page of the docs in turn, and gives its id. */
async function* eachDocsPage(page: Page) {
  // The router hears no change of address until it has shown its first page.
  await page.locator('h1').waitFor()
  for (const file of allPages()) {
    const id = pageId(file)!
    await page.goto(site.url(id))
    await expect.poll(() => page.locator('h1').allTextContents()).toEqual([`${headingOf(file)} #`])
    yield id
  }
}

const isInView = (page: Page, selector: string) =>
  page.locator(selector).evaluate((it) => {
    const { top, bottom } = it.getBoundingClientRect()
    return top >= 0 && bottom <= innerHeight
  })

describe('the built site', () => {
  it('draws its icons and searches without the internet', async () => {
    const page = await browser.open(site.root)
    await storyFrame(page).getByRole('main').waitFor()
    await page.locator('[data-test-id="search-btn"]').click()
    await page.getByPlaceholder('Search').fill('task')
    await page.getByRole('option', { name: /^A task list/ }).waitFor()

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

describe('the search', () => {
  it('shows sections with their text, and opens the one that is chosen by key', async () => {
    const page = await browser.open(site.url('docs-tutorial'), LAPTOP)
    await page.locator('[data-test-id="search-btn"]').click()
    await page.getByRole('combobox').fill('no-such-word')
    await page.getByText('No section has all of these words.').waitFor()
    await page.getByRole('combobox').fill('date input')
    const selected = page.getByRole('option', { selected: true })
    expect(await selected.textContent()).toMatch(/^useForm › Dates.*date input/)
    expect(await seriousFindings(page.locator('.search-pane'))).toEqual([])

    await page.keyboard.press('ArrowDown')
    expect(await selected.textContent()).not.toContain('useForm › Dates')
    await page.keyboard.press('ArrowUp')
    await page.keyboard.press('Enter')
    await expect.poll(() => isInView(page, '#dates')).toBe(true)
    expect(await page.getByRole('combobox').count()).toBe(0)
  })
})

describe('Back', () => {
  const DOCS = ':has(> .histoire-story-docs)'
  const topOf = (page: Page, pane: string) => page.locator(pane).evaluate((it) => it.scrollTop)
  const scroll = (page: Page, pane: string, top: number) =>
    page.locator(pane).evaluate((it, to) => it.scrollTo(0, to), top)
  const heading = (page: Page, name: string) => page.getByRole('heading', { name, level: 1 }).waitFor()

  it('returns to where the reader was in a page, and so does Forward', async () => {
    const page = await browser.open(site.url('docs-tutorial'), LAPTOP)
    await heading(page, 'Tutorial')
    await scroll(page, DOCS, 2500)
    await page.locator('.histoire-story-list-item a[href="#/story/docs-forms"]').click()
    await heading(page, 'Forms')
    await expect.poll(() => topOf(page, DOCS)).toBe(0)
    await scroll(page, DOCS, 300)
    // A plain link, to a heading of the same page.
    await page.goto(`${site.url('docs-forms')}#conflicts`)
    await expect.poll(() => isInView(page, '#conflicts')).toBe(true)

    await page.goBack()
    await expect.poll(() => topOf(page, DOCS)).toBe(300)
    await page.goBack()
    await heading(page, 'Tutorial')
    await expect.poll(() => topOf(page, DOCS)).toBe(2500)
    await page.goForward()
    await heading(page, 'Forms')
    await expect.poll(() => topOf(page, DOCS)).toBe(300)
  })

  it('returns to where the reader was in a story', async () => {
    const page = await browser.open(site.url('order-form'), LAPTOP)
    await storyFrame(page).getByRole('main').waitFor()
    await page.getByRole('button', { name: 'Copy' }).waitFor()
    await scroll(page, '.story-page', 900)
    await page.goto(site.url('docs-forms'))
    await heading(page, 'Forms')

    await page.goBack()
    await storyFrame(page).getByRole('main').waitFor()
    await expect.poll(() => topOf(page, '.story-page')).toBe(900)
  })
})

describe('a story', () => {
  it('says that its example is loading, until it shows', async () => {
    const page = await browser.open(site.url('docs-forms'))
    await page.locator('h1').waitFor()
    const held = new Promise<Route>((resolve) => void page.route(/__sandbox\.html/, resolve))
    await page.locator('.histoire-story-list-item a[href="#/story/undo-remove"]').click()
    const notice = page.getByText('Loading the example…')
    await notice.waitFor()

    await (await held).continue()
    await notice.waitFor({ state: 'detached' })
    await storyFrame(page).getByRole('main').waitFor()
  })

  it('leads to its section of the manual, and each names the tab', async () => {
    const page = await browser.open(site.url('undo-remove'), LAPTOP)
    await storyFrame(page).getByRole('main').waitFor()
    expect(await page.title()).toBe('Undo | feathers-pinia-kit')
    await page.getByRole('link', { name: 'Read more in the manual' }).click()
    await expect.poll(() => isInView(page, '#undo')).toBe(true)
    expect(await page.title()).toBe('useSyncStatus | feathers-pinia-kit')
  })
})

describe('the tree', () => {
  it('says what the README and the admin example are', () => {
    const titles = Object.fromEntries(stories.map(({ id, title }) => [id, title]))
    expect(titles['docs-readme']).toContain('README')
    expect(titles['docs-admin-example']).toContain('Admin example')
  })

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
    for (const { href } of readSections()) links.push({ from: 'the search', to: href })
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
    await page.getByRole('link', { name: /^evict/ }).click()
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
