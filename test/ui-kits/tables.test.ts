// Runs the Vuetify table of docs/tables.md, with code that it takes from the Markdown.
import { rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { afterAll, beforeEach, expect, it } from 'vitest'
import { useBrowser } from '../browser/support/browser.js'
import { useBuiltPage } from '../browser/support/built-page.js'
import { codeOf, newFolder, saveApp } from '../guides/support/guide.js'
import { useTestServer } from '../support/server.js'

const server = await useTestServer()
const tasks = Array.from({ length: 25 }, (_, index) => ({
  id: index + 1,
  title: `Task ${99 - index}`,
  done: false,
}))
beforeEach(() => server.insert('tasks', tasks))

const folder = newFolder(import.meta.dirname)
afterAll(() => rmSync(folder, { recursive: true }))
saveApp(folder, 'docs/tables.md', "A UI kit's table", server.url)
writeFileSync(join(folder, 'index.html'), codeOf('docs/tutorial.md', '1. Make the project', 'html'))
const [url, browser] = await Promise.all([useBuiltPage(pathToFileURL(folder)), useBrowser()])

async function open(query: string) {
  const page = await browser.open(url + query)
  const shown = async () => [
    page.url().slice(url.length),
    ...(await page.locator('tbody tr:first-child td:first-child').allInnerTexts()),
  ]
  const expectFirstId = (search: string, id: number) => expect.poll(shown).toEqual([search, `${id}`])
  return { page, expectFirstId }
}

it('pages and sorts through the URL, and Back undoes each step', async () => {
  const { page, expectFirstId } = await open('?page=2')
  await expectFirstId('?page=2', 11)
  await page.getByRole('button', { name: 'Go to page 3' }).click()
  await expectFirstId('?page=3', 21)
  await page.getByText('Title').click()
  await expectFirstId('?sort=title&order=asc', 25)
  await page.getByText('Title').click()
  await expectFirstId('?sort=title&order=desc', 1)

  await page.goBack()
  await expectFirstId('?sort=title&order=asc', 25)
  await page.goBack()
  await expectFirstId('?page=3', 21)
  await page.goBack()
  await expectFirstId('?page=2', 11)
})

it('leaves the URL alone when its page is gone', async () => {
  const { expectFirstId } = await open('?page=3')
  await expectFirstId('?page=3', 21)
  await server.app.service('tasks').remove(null, { query: { id: { $gt: 15 } } })
  await expectFirstId('?page=3', 11)
})
