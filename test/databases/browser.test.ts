import type { Page } from 'playwright-core'
import { beforeEach, describe, expect, test } from 'vitest'
import { useBrowser } from '../browser/support/browser.js'
import { database, idField, useServer, type Row } from './support/server.js'

const server = await useServer()
const browser = await useBrowser()
const colleague = server.asColleague('tasks')
beforeEach(() => server.empty('tasks'))

const open = (settings: Row, { credentials } = server.me) =>
  browser.open(`${server.url}/?${new URLSearchParams({ ...credentials, ...settings })}`)

const stored = async (task: Row) => (await colleague.find({ [idField]: task[idField] })).data[0]

describe("the README's first example", () => {
  const screen = database === 'mongodb' ? 'ReadmeExampleForMongo' : 'ReadmeExample'
  const title = (number: number) => `Task ${String(number).padStart(2, '0')}`
  const range = (first: number, last: number) =>
    Array.from({ length: last - first + 1 }, (_, index) => title(first + index))

  const shown = (page: Page) =>
    page
      .getByRole('textbox')
      .evaluateAll((inputs) => inputs.map((input) => (input as HTMLInputElement).value))

  async function edit(page: Page, index: number, text: string) {
    const form = page.locator('form').nth(index)
    await form.getByRole('textbox').fill(text)
    await form.getByRole('button', { name: 'Save' }).click()
  }

  async function createTasks() {
    await colleague.create({ title: 'Done already', done: true })
    const tasks: Row[] = []
    for (const title of range(1, 23)) tasks.push(await colleague.create({ title, done: false }))
    return tasks
  }

  test("lists, pages, edits and saves, and shows a second user's changes live", async () => {
    const tasks = await createTasks()
    const mine = await open({ screen })
    const theirs = await open({ screen }, server.colleague)
    await expect.poll(() => shown(mine)).toEqual(range(1, 20))
    await expect.poll(() => shown(theirs)).toEqual(range(1, 20))

    await edit(mine, 0, 'Task 01, by me')
    await edit(theirs, 1, 'Task 02, by them')
    const edited = ['Task 01, by me', 'Task 02, by them']
    await expect.poll(() => shown(mine)).toEqual([...edited, ...range(3, 20)])
    await expect.poll(() => shown(theirs)).toEqual([...edited, ...range(3, 20)])
    expect((await stored(tasks[0])).title).toBe('Task 01, by me')
    expect(await mine.getByRole('button', { name: 'Save', disabled: false }).count()).toBe(0)

    await colleague.patch(tasks[2][idField], { done: true })
    await expect.poll(() => shown(mine)).toEqual([...edited, ...range(4, 21)])

    const next = mine.getByRole('button', { name: 'Next' })
    await next.click()
    await expect.poll(() => shown(mine)).toEqual(range(22, 23))
    expect(await next.isDisabled()).toBe(true)

    await colleague.create({ title: title(24), done: false })
    await colleague.remove(tasks[21][idField])
    await expect.poll(() => shown(mine)).toEqual(range(23, 24))

    await edit(mine, 0, '')
    await expect.poll(() => mine.locator('form').first().innerText()).toContain('fewer than 1 characters')
    expect((await stored(tasks[22])).title).toBe(title(23))
  })

  test('lists, pages, edits and saves over REST', async () => {
    const tasks = await createTasks()
    const page = await open({ screen, transport: 'rest' })
    await expect.poll(() => shown(page)).toEqual(range(1, 20))
    await page.getByRole('button', { name: 'Next' }).click()
    await expect.poll(() => shown(page)).toEqual(range(21, 23))

    await edit(page, 0, 'Task 21, by me')
    await expect.poll(() => stored(tasks[20])).toMatchObject({ title: 'Task 21, by me' })
    expect(await shown(page)).toEqual(['Task 21, by me', ...range(22, 23)])
  })
})

describe('a checkbox', () => {
  const status = (page: Page) => page.getByRole('status').innerText()

  test('stays ticked, with no conflict, when a colleague ticks it too', async () => {
    const task = await colleague.create({ title: 'Shared', done: false })
    const page = await open({ screen: 'DoneBoxes' })
    await page.getByLabel('Shared').check()

    await colleague.patch(task[idField], { title: 'Ticked twice', done: true })
    const box = page.getByLabel('Ticked twice')
    await box.waitFor()
    await page.getByRole('button').click()
    await expect.poll(() => status(page)).toBe('0 conflicts, saved')
    expect(await box.isChecked()).toBe(true)
  })

  test('shows what the database holds, with the setupInstance of the docs', async () => {
    const task = await colleague.create({ title: 'Shared', done: true })
    const page = await open({ screen: 'DoneBoxes', booleans: 'yes' })
    const box = page.getByLabel('Shared')
    expect(await box.isChecked()).toBe(true)

    await box.uncheck()
    await page.getByRole('button').click()
    await expect.poll(() => status(page)).toBe('0 conflicts, saved')
    expect((await stored(task)).done).toBeFalsy()
    expect(await box.isChecked()).toBe(false)

    await colleague.patch(task[idField], { done: true })
    await expect.poll(() => box.isChecked()).toBe(true)
    expect(await status(page)).toBe('0 conflicts, saved')
  })
})
