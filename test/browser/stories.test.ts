import { readdirSync } from 'node:fs'
import { basename } from 'node:path'
import { describe, expect, it } from 'vitest'
import { appActions } from './story-actions/apps.js'
import { formActions } from './story-actions/forms.js'
import { listActions } from './story-actions/lists.js'
import { realTimeActions } from './story-actions/real-time.js'
import { startActions } from './story-actions/start.js'
import { toolActions } from './story-actions/tools.js'
import { writeActions } from './story-actions/writes.js'
import { seriousFindings } from './support/accessibility.js'
import { useBrowser } from './support/browser.js'
import { storyFrame } from './support/demo.js'
import { cutOff, LAPTOP, PHONE } from './support/layout.js'
import { useBuiltSite } from './support/site.js'

const site = await useBuiltSite()
const browser = await useBrowser()

const actions = {
  ...startActions,
  ...listActions,
  ...formActions,
  ...realTimeActions,
  ...writeActions,
  ...appActions,
  ...toolActions,
}

const stories = readdirSync('stories', { recursive: true, encoding: 'utf8' })
  .filter((file) => file.endsWith('.story.vue'))
  .map((file) => basename(file, '.story.vue'))

describe('the stories of the built site', () => {
  it('each have a main action to test', () => {
    expect(Object.keys(actions).sort()).toEqual(stories.toSorted())
  })

  // The browser fails a test in which the page logs an error or calls out.
  it.each(stories)('%s does its main action, is accessible, and has its source and docs', async (id) => {
    const page = await browser.open(site.url(id), { ...LAPTOP, colorScheme: 'light' })
    const story = storyFrame(page).getByRole('main')
    await story.waitFor()

    await actions[id](page)

    expect(await seriousFindings(story), 'in light').toEqual([])
    await page.emulateMedia({ colorScheme: 'dark' })
    await storyFrame(page).locator('.dark .demo').waitFor()
    expect(await seriousFindings(story), 'in dark').toEqual([])

    const source = page.locator('[data-test-id="story-source-code"] pre', { hasText: "'feathers-pinia-kit'" })
    expect(await cutOff(source), 'its source').toEqual([])
    await page.getByRole('link', { name: 'Read more in the manual' }).click()
    await page.locator('[data-test-id="story-docs"] h1').waitFor()
  })

  it.each(stories)('%s does its main action on a phone, and fits it', async (id) => {
    const page = await browser.open(site.url(id), PHONE)
    await storyFrame(page).getByRole('main').waitFor()

    await actions[id](page)

    // The frame is as large as the story, so only the page scrolls, and only downwards.
    const frame = storyFrame(page).locator('html')
    await expect
      .poll(() => frame.evaluate((it) => it.scrollHeight - window.innerHeight))
      .toBeLessThanOrEqual(0)
    expect(await cutOff(storyFrame(page).locator('html, .demo, .demo-user'))).toEqual([])
    expect(await cutOff(page.locator('html, .story-page'))).toEqual([])
    expect((await frame.boundingBox())!.width).toBeGreaterThan(350)
    await page.getByRole('link', { name: 'Read more in the manual' }).waitFor()
    await page.getByRole('button', { name: 'Copy' }).waitFor()
  })
})
