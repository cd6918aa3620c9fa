import type { Locator } from 'playwright-core'
import { describe, expect, it } from 'vitest'
import { tasks } from '../../stories/support/server/records.js'
import { useBrowser } from './support/browser.js'
import { demoUser, press, sent } from './support/demo.js'
import { inputValues } from './support/locators.js'
import { useBuiltSite, useDevSite } from './support/site.js'

const built = await useBuiltSite()
const dev = await useDevSite()
const browser = await useBrowser()

const newestFirst = tasks.toReversed()
const titles = newestFirst.map(({ title }) => title)

const shown = (user: Locator) => inputValues(user.getByLabel('Title'))
const row = (user: Locator, index: number) =>
  user.getByRole('list', { name: 'Tasks' }).getByRole('listitem').nth(index)

async function openStory(url: string) {
  const page = await browser.open(url)
  const [first, second] = ['First user', 'Second user'].map((name) => demoUser(page, name))
  for (const user of [first, second]) await row(user, 4).waitFor()
  return { first, second }
}

describe.each([
  { name: 'npm start', site: dev },
  { name: 'the built site', site: built },
])('the task list of $name', ({ site }) => {
  it('is on the page that opens first', async () => {
    const visitor = demoUser(await browser.open(site.root), 'Try it')
    await row(visitor, 4).waitFor()
    expect(await shown(visitor)).toEqual(titles.slice(0, 5))
  })

  it('pages, edits, creates and removes, and a second user sees each change', async () => {
    const { first, second } = await openStory(site.url('task-list'))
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

describe('npm start', () => {
  it('serves the docs, and leads from them to a story with its source', async () => {
    const page = await browser.open(dev.url('docs-devtools'))
    await page.getByRole('button', { name: 'Copy' }).first().click()
    await page.getByRole('button', { name: /Copied|Selected/ }).waitFor()
    await page.getByRole('link', { name: 'The story', exact: true }).click()
    await demoUser(page, 'You').getByText('first load').waitFor()
    expect(await page.locator('.story-page pre').textContent()).toContain('<FeathersDevtools')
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
