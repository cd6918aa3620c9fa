import { readdirSync, readFileSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import { pageId } from '../../stories/site/doc-pages.js'
import { useBrowser } from './support/browser.js'
import { storyFrame } from './support/demo.js'
import { useBuiltSite } from './support/site.js'

const site = await useBuiltSite()
const browser = await useBrowser()

const docs = readdirSync('docs', { recursive: true, encoding: 'utf8' }).filter((file) => file.endsWith('.md'))
const markdownFiles = ['README.md', ...docs.map((file) => `docs/${file}`)]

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
    for (const file of markdownFiles) {
      const heading = /^# (.+)$/m.exec(readFileSync(file, 'utf8'))![1].replaceAll('`', '')
      await page.goto(site.url(pageId(file)!))
      await expect
        .poll(() => page.locator('h1').allTextContents())
        .toEqual([expect.stringContaining(heading)])
    }
  }, 300_000)

  it('leads from its landing page to pages that it has', async () => {
    const { stories } = await (await fetch(`${site.root}histoire.json`)).json()
    const ids = stories.map(({ id }: { id: string }) => id)
    const page = await browser.open(site.root)
    const links = storyFrame(page).getByRole('link')
    await links.first().waitFor()
    const targets = await links.evaluateAll((all) =>
      all.map((it) => it.getAttribute('href')!.split('/').at(-1)),
    )
    expect(ids).toEqual(expect.arrayContaining(targets))
  })
})
