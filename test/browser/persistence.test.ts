import type { Page } from 'playwright-core'
import { beforeEach, describe, expect, it } from 'vitest'
import { credentials } from '../support/clients.js'
import { useTestServer } from '../support/server.js'
import { useBrowser } from './support/browser.js'
import { useFixtures } from './support/fixtures.js'

const server = await useTestServer()
const fixtures = await useFixtures(server)
const browser = await useBrowser()

beforeEach(() =>
  server.insert('tasks', [
    { id: 1, title: 'Plan', done: false, due: '2030-06-01T00:00:00.000Z' },
    { id: 2, title: 'Ship ☕', done: false, due: '2031-06-01T00:00:00.000Z' },
  ]),
)

const shown = (page: Page) => page.getByRole('listitem').allTextContents()

describe('a reload', () => {
  it.each([
    { storage: 'localStorage', form: 'plain' },
    { storage: 'localStorage', form: 'compressed' },
    { storage: 'IndexedDB', form: 'plain' },
    { storage: 'IndexedDB', form: 'compressed' },
  ])('shows the rows and Dates of $form $storage before the server answers', async (params) => {
    const page = await browser.open(fixtures.url('stored-tasks', params))
    await page.getByText('Plan, 2030').waitFor()
    // localStorage is written as the page hides, but a browser may cut off a write to IndexedDB then.
    if (params.storage === 'IndexedDB') await page.evaluate('syncing.flush()')
    await server.db('tasks').where({ id: 1 }).delete()
    const gate = server.holdRequest('find')

    await page.reload()
    await gate.reached
    await expect.poll(() => shown(page)).toEqual(['Ship ☕, 2031', 'Plan, 2030'])

    gate.release()
    await expect.poll(() => shown(page)).toEqual([expect.stringContaining('Ship ☕')])
  })
})

describe('a logout', () => {
  it.each([
    { storage: 'localStorage', token: 'shared' },
    { storage: 'localStorage', token: 'own' },
    { storage: 'IndexedDB', token: 'shared' },
    { storage: 'IndexedDB', token: 'own' },
  ])('clears the other tab on $storage, whose token is $token', async (params) => {
    await server.insert('notes', [{ id: 1, text: 'Secret', userId: 1 }])
    const first = await browser.open(fixtures.url('stored-notes', params))
    const second = await first.context().newPage()
    await second.goto(first.url())
    for (const tab of [first, second]) {
      await tab.getByText('Signed out').waitFor()
      await tab.evaluate(`signIn(${JSON.stringify(credentials('alice'))})`)
      expect(await shown(tab)).toEqual(['Secret'])
    }

    await first.getByRole('button', { name: 'Log out' }).click()

    await second.getByText('Signed out').waitFor()
    expect([await shown(second), await second.evaluate('storedKeys()')]).toEqual([[], []])
  })
})
