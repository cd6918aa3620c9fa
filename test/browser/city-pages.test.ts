import type { Page } from 'playwright-core'
import { describe, expect, it } from 'vitest'
import { useTestServer } from '../support/server.js'
import { useBrowser } from './support/browser.js'
import { useFixtures } from './support/fixtures.js'
import { inputValues } from './support/locators.js'

const server = await useTestServer({ cities: 50 })
const fixtures = await useFixtures(server)
const browser = await useBrowser()

const names = server.cities.map(({ name }) => name)
const shown = (page: Page) => page.getByRole('heading').allTextContents()

async function openSecondPage() {
  const page = await browser.open(fixtures.url('city-pages'))
  await page.getByText('Page 1, 50 cities').waitFor()
  expect(await shown(page)).toEqual(names.slice(0, 5))
  await page.getByRole('button', { name: 'Next' }).click()
  await expect.poll(() => shown(page)).toEqual(names.slice(5, 10))
  return page
}

async function rename(page: Page, row: number, name: string) {
  const form = page.locator('form').nth(row)
  await form.getByLabel('Name').fill(name)
  await form.getByRole('button', { name: 'Save' }).click()
}

describe('a template on the test server', () => {
  it('pages cities, patches the one changed field, and shows it to a second user', async () => {
    const editor = await openSecondPage()
    const watcher = await openSecondPage()
    let reloads = 0
    watcher.on('load', () => reloads++)
    const city = server.cities[6]

    await rename(editor, 1, 'Renamed')

    const expected = names.with(6, 'Renamed').slice(5, 10)
    await expect.poll(() => shown(watcher)).toEqual(expected)
    await expect.poll(() => inputValues(watcher.getByLabel('Name'))).toEqual(expected)
    expect(await shown(editor)).toEqual(expected)
    expect(reloads).toBe(0)

    const patches = server.callsTo('patch').map(({ path, id, data }) => ({ path, id, data }))
    expect(patches).toEqual([{ path: 'cities', id: city.id, data: { name: 'Renamed' } }])
    expect(await server.db('cities').where({ id: city.id })).toEqual([{ ...city, name: 'Renamed' }])
  })

  it("keeps the input and shows the server's reason when a save is refused", async () => {
    const page = await openSecondPage()

    await rename(page, 0, '')

    expect(await page.getByRole('alert').textContent()).toMatch(/fewer than 1 char/)
    expect(await page.getByLabel('Name').first().inputValue()).toBe('')
    expect(await shown(page)).toEqual(names.slice(5, 10))
  })
})
