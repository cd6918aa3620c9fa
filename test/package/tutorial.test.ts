// Follows docs/tutorial.md and the README in empty folders, with nothing but the packed library.
// The tests are the steps of one sitting, so each needs those before it.
import { cpSync } from 'node:fs'
import { join } from 'node:path'
import type { Page } from 'playwright-core'
import { afterAll, afterEach, describe, expect, it } from 'vitest'
import { launchChromium } from '../browser/support/chromium.js'
import { freePort } from '../cluster/support/processes.js'
import { commandsOf, folderWithCheckout, sectionOf, useTerminal } from './support/reader.js'

const ADDRESS = /http:\/\/localhost:\d+\//

// Both pages read these variables, so the test needs no fixed port.
const port = await freePort()
const variables = { PORT: String(port), VITE_API_URL: `http://localhost:${port}` }
const home = folderWithCheckout()
const terminal = useTerminal(home, variables)
const readmeApp = join(home, 'readme-app')
const readmeTerminal = useTerminal(readmeApp, variables)

const browser = await launchChromium()
afterAll(() => browser.close())
const context = await browser.newContext()

const problems: string[] = []
afterEach(() => expect(problems.splice(0)).toEqual([]))

async function openTab(url: string) {
  const page = await context.newPage()
  page.on('pageerror', (error) => problems.push(error.message))
  page.on('console', (message) => {
    if (/^\[(Vue warn|feathers-pinia-kit)\]/.test(message.text())) problems.push(message.text())
  })
  await page.goto(url)
  return page
}

const step = (number: number) => sectionOf('docs/tutorial.md', `${number}. `)

let server: { stop(): Promise<void> }
async function startServer() {
  const [command] = commandsOf(step(2))
  server = await terminal.start(command, /The server runs/)
}

const textOf = (page: Page) => page.locator('body').innerText()
const titleInputs = (page: Page) => page.getByLabel('Title')
const titles = (page: Page) =>
  titleInputs(page).evaluateAll((inputs) => inputs.map((input) => (input as HTMLInputElement).value))
const row = (page: Page, index: number) =>
  page
    .locator('form')
    .filter({ has: titleInputs(page) })
    .nth(index)
const press = (within: Pick<Page, 'getByRole'>, name: string) => within.getByRole('button', { name }).click()
const tasks = (...numbers: number[]) => numbers.map((number) => `Task ${number}`)

async function saveTitle(page: Page, index: number, title: string) {
  await titleInputs(page).nth(index).fill(title)
  await press(row(page, index), 'Save')
}

describe('the tutorial', () => {
  let mine: Page
  let theirs: Page

  it('makes the project', async () => {
    for (const command of commandsOf(step(1))) await terminal.run(command)
    terminal.saveFiles(step(1))
    expect(await terminal.run('npm ls')).toContain('feathers-pinia-kit@')
  })

  it('shows a paged list from its own server', async () => {
    terminal.saveFiles(step(2))
    await startServer()
    terminal.saveFiles([...step(3), ...step(4)])
    const vite = await terminal.start(commandsOf(step(4))[0], ADDRESS)
    mine = await openTab(vite.match)

    const shown = () => mine.locator('p').allInnerTexts()
    await expect.poll(shown, { timeout: 60_000 }).toEqual(tasks(12, 11, 10, 9, 8))
    expect(await textOf(mine)).toContain('Page 1 of 3')
    await press(mine, 'Next')
    await expect.poll(shown).toEqual(tasks(7, 6, 5, 4, 3))
    await press(mine, 'Previous')
  })

  it('adds, edits and deletes tasks, and a second tab follows', async () => {
    terminal.saveFiles(step(5))
    // Vite finds Zod only now, and reloads the page once it has bundled it.
    await expect.poll(() => titles(mine).catch(() => []), { timeout: 60_000 }).toHaveLength(5)
    theirs = await openTab(mine.url())
    await mine.reload()
    await expect.poll(() => titles(theirs)).toEqual(tasks(12, 11, 10, 9, 8))

    await mine.getByLabel('New task').fill('Buy milk')
    await press(mine, 'Add')
    await expect.poll(() => titles(theirs)).toEqual(['Buy milk', ...tasks(12, 11, 10, 9)])
    await expect.poll(() => mine.getByLabel('New task').inputValue()).toBe('')

    await saveTitle(theirs, 0, 'Buy bread')
    await expect.poll(() => titles(mine)).toEqual(['Buy bread', ...tasks(12, 11, 10, 9)])

    await press(row(mine, 0), 'Delete')
    await expect.poll(() => titles(theirs)).toEqual(tasks(12, 11, 10, 9, 8))
    await expect.poll(() => titles(mine)).toEqual(tasks(12, 11, 10, 9, 8))
  })

  it("shows the schema's refusal and the server's, and keeps the text", async () => {
    const message = () => row(mine, 0).getByRole('alert').innerText()
    await saveTitle(mine, 0, 'x')
    await expect.poll(message).toBe('Use three letters or more')
    await saveTitle(mine, 0, 'Task 1')
    await expect.poll(message).toBe('Another task has this title')
    expect((await titles(mine))[0]).toBe('Task 1')
    expect((await titles(theirs))[0]).toBe('Task 12')

    await saveTitle(mine, 0, 'Task twelve')
    await expect.poll(() => titles(theirs)).toContain('Task twelve')

    await press(theirs, 'Add')
    await expect.poll(() => textOf(theirs)).toContain('Use three letters or more')
  })

  it("merges the other tab's change, and shows a conflict", async () => {
    await titleInputs(mine).nth(1).fill('My title')
    await row(theirs, 1).getByLabel('Done').check()
    await press(row(theirs, 1), 'Save')
    await expect.poll(() => row(mine, 1).getByLabel('Done').isChecked()).toBe(true)
    expect((await titles(mine))[1]).toBe('My title')

    await saveTitle(theirs, 1, 'Their title')
    await expect.poll(() => textOf(mine)).toContain('Someone else wrote “Their title”')
    await press(mine, 'Take theirs')
    await expect.poll(() => titles(mine)).toContain('Their title')
  })

  it('says when the server is down, and sends the change once it is back', async () => {
    const status = (page: Page) => page.getByRole('status').allInnerTexts()
    await server.stop()
    await expect.poll(() => status(mine)).toEqual(['Waiting for the server. Unsaved changes: 0'])
    await saveTitle(mine, 2, 'Saved offline')
    await expect.poll(() => status(mine)).toEqual(['Waiting for the server. Unsaved changes: 1'])
    await theirs.reload()
    await expect.poll(() => textOf(theirs)).toMatch(/Loading…\s+Waiting for the server/)

    await startServer()
    for (const page of [mine, theirs]) {
      await expect
        .poll(() => titles(page), { timeout: 30_000 })
        .toEqual([...tasks(12, 11), 'Saved offline', ...tasks(9, 8)])
      expect(await status(page)).toEqual([])
      await page.close()
    }
  })

  it('passes its own checks', async () => {
    terminal.saveFiles(step(7))
    const printed: string[] = []
    for (const command of commandsOf(step(7))) printed.push(await terminal.run(command))
    expect(printed[0]).toBe('')
  })
})

describe("the README's example", () => {
  let url: string

  it('builds in a fresh Vite app, with only what the README installs', async () => {
    cpSync(new URL('vite-app', import.meta.url), readmeApp, { recursive: true })
    const [pack, ...installs] = commandsOf(sectionOf('README.md', 'Install'))
    // The suite's set-up has packed the library.
    expect(pack).toBe('npm ci && npm pack')
    for (const command of installs) await readmeTerminal.run(command)
    readmeTerminal.saveFiles(sectionOf('README.md', 'Example'))

    const printed = await readmeTerminal.run('npm run build')
    expect(printed).toContain('built in')
    expect(printed).not.toMatch(/warn|\(!\)/i)
    url = (await readmeTerminal.start('npx vite preview', ADDRESS)).match
  })

  it("shows that the server is down, and then lists and saves with the tutorial's", async () => {
    await server.stop()
    const mine = await openTab(url)
    await expect.poll(() => textOf(mine)).toBe('Loading…')
    await expect
      .poll(() => textOf(mine), { timeout: 30_000 })
      .toBe('The server could not be reached within 5000 ms, so the call was not sent. Retry')

    await startServer()
    await expect.poll(() => titles(mine), { timeout: 30_000 }).toHaveLength(12)
    const theirs = await openTab(url)
    await saveTitle(theirs, 0, 'Task 2')
    await expect.poll(() => textOf(theirs)).toContain('Another task has this title')
    await saveTitle(theirs, 0, 'Buy milk')
    await expect.poll(() => titles(mine)).toContain('Buy milk')
  })
})
