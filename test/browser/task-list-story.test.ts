import type { Locator } from 'playwright-core'
import { describe, expect, it } from 'vitest'
import { tasks } from '../../stories/support/server/records.js'
import { seriousFindings } from './support/accessibility.js'
import { useBrowser } from './support/browser.js'
import { inputValues } from './support/locators.js'
import { demoUser, storyFrame, useBuiltSite, useDevSite } from './support/site.js'

const built = await useBuiltSite()
const dev = await useDevSite()
const browser = await useBrowser()

const newestFirst = tasks.toReversed()
const titles = newestFirst.map(({ title }) => title)

const shown = (user: Locator) => inputValues(user.getByLabel('Title'))
const press = (within: Locator, name: string) => within.getByRole('button', { name }).click()
const row = (user: Locator, index: number) =>
  user.getByRole('list', { name: 'Tasks' }).getByRole('listitem').nth(index)

async function sent(user: Locator, method: string) {
  const lines = await user.getByRole('list', { name: 'On the wire' }).locator('code').allInnerTexts()
  return lines.filter((line) => line.startsWith(`${method} `))
}

async function openStory(url: string, colorScheme: 'light' | 'dark' = 'light') {
  const page = await browser.open(url, { colorScheme })
  const [first, second] = ['First user', 'Second user'].map((name) => demoUser(page, name))
  for (const user of [first, second]) await row(user, 4).waitFor()
  return { page, first, second }
}

describe.each([
  { name: 'npm start', site: dev },
  { name: 'the built site', site: built },
])('the task list of $name', ({ site }) => {
  it('pages, edits, creates and removes, and a second user sees each change', async () => {
    const { first, second } = await openStory(site.root)
    expect(await shown(first)).toEqual(titles.slice(0, 5))

    for (const user of [first, second]) {
      await press(user, 'Next')
      await expect.poll(() => shown(user)).toEqual(titles.slice(5, 10))
    }

    await row(first, 1).getByLabel('Title').fill('Renamed')
    await press(row(first, 1), 'Save')
    await expect.poll(() => shown(second)).toEqual(titles.with(6, 'Renamed').slice(5, 10))
    expect(await sent(first, 'patch')).toEqual([`patch tasks/${newestFirst[6].id} {"title":"Renamed"}`])

    for (const user of [first, second]) await press(user, 'Previous')
    await first.getByLabel('New task').fill('Celebrate')
    await first.getByLabel('New task').press('Enter')
    for (const user of [first, second]) {
      await expect.poll(() => shown(user)).toEqual(['Celebrate', ...titles.slice(0, 4)])
    }
    await expect.poll(() => first.getByLabel('New task').inputValue()).toBe('')

    await press(row(second, 0), 'Remove')
    for (const user of [first, second]) await expect.poll(() => shown(user)).toEqual(titles.slice(0, 5))
  })
})

describe('the task list on a bad link', () => {
  it('keeps what was typed when a save fails, and saves it on the next try', async () => {
    const { first, second } = await openStory(built.url('task-list'))

    await first.getByLabel('Fail').selectOption('writes')
    await row(first, 0).getByLabel('Title').fill('Typed')
    await press(row(first, 0), 'Save')
    expect(await first.getByRole('alert').textContent()).toBe('The server is unavailable')
    expect([(await shown(first))[0], (await shown(second))[0]]).toEqual(['Typed', titles[0]])

    await first.getByLabel('Fail').selectOption('nothing')
    await press(row(first, 0), 'Save')
    await expect.poll(() => shown(second)).toContain('Typed')
  })

  it('catches up on what it missed while offline', async () => {
    const { first, second } = await openStory(built.url('task-list'))

    await second.getByLabel('Offline').check()
    await press(row(first, 0), 'Remove')
    await expect.poll(() => shown(first)).toEqual(titles.slice(1, 6))
    expect(await shown(second)).toEqual(titles.slice(0, 5))

    await second.getByLabel('Offline').uncheck()
    await expect.poll(() => shown(second)).toEqual(titles.slice(1, 6))
  })
})

describe('the look of the task list', () => {
  it.each(['light', 'dark'] as const)('has no serious axe-core finding in %s', async (colorScheme) => {
    const { page, first } = await openStory(built.url('task-list'), colorScheme)
    await press(first, 'Add')
    expect(await first.getByRole('alert').textContent()).toBe('Enter a title.')
    expect(await seriousFindings(storyFrame(page).getByRole('main'))).toEqual([])
  })
})
