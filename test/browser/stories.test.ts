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
    const page = await browser.open(site.url(id), { colorScheme: 'light' })
    const story = storyFrame(page).getByRole('main')
    await story.waitFor()

    await actions[id](page)

    expect(await seriousFindings(story), 'in light').toEqual([])
    await page.emulateMedia({ colorScheme: 'dark' })
    await storyFrame(page).locator('.dark .demo').waitFor()
    expect(await seriousFindings(story), 'in dark').toEqual([])

    await page.locator('[data-test-id="story-source-code"]', { hasText: "'feathers-pinia-kit'" }).waitFor()
    await page.getByRole('link', { name: 'Docs', exact: true }).click()
    await page.locator('[data-test-id="story-docs"] h1').waitFor()
  })
})
