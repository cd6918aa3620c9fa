import type { Locator } from 'playwright-core'
import { expect } from 'vitest'
import { backlog, tasks } from '../../../stories/support/server/records.js'
import { asSomeoneElse, control, demoUser, listed, press, sent, type StoryActions } from '../support/demo.js'
import { inputValues } from '../support/locators.js'

const titles = backlog.map(({ title }) => title)
const rows = (user: Locator) => listed(user, 'Tasks')

export const listActions: StoryActions = {
  async 'task-table'(page) {
    const you = demoUser(page, 'You')
    const shown = () => you.locator('td:first-child').allInnerTexts()
    const matches = titles.filter((title) => title.includes('checkout')).sort()

    await press(you, 'Next')
    await expect.poll(shown).toEqual(titles.toSorted().slice(6, 12))
    await you.getByLabel('Search').fill('CHECK')
    await expect.poll(shown).toEqual(matches.slice(0, 6))
    await press(you, 'Title')
    await expect.poll(shown).toEqual(matches.toReversed().slice(0, 6))
    await control(page, '$limit').locator('input').fill('5')
    await expect.poll(shown).toEqual(matches.toReversed().slice(0, 5))
  },

  async 'list-states'(page) {
    const you = demoUser(page, 'You')
    await expect.poll(() => rows(you)).toHaveLength(3)

    await you.getByLabel('Offline').check()
    await you.getByLabel('No match').check()
    await you.getByText('Loading…').waitFor()
    await you.getByLabel('Offline').uncheck()
    await you.getByText('No task matches.').waitFor()

    await you.getByLabel('A bad query').check()
    expect(await you.getByRole('alert').textContent()).toContain('$sounds')
  },

  async 'infinite-scroll'(page) {
    const you = demoUser(page, 'You')
    const sorted = titles.toSorted()
    await expect.poll(() => rows(you)).toEqual(sorted.slice(0, 12))

    await asSomeoneElse(page, 'Add a task')
    await you.getByText(`of ${titles.length + 1}`).waitFor()
    await you.getByRole('list', { name: 'Tasks' }).evaluate((list) => list.scrollTo(0, list.scrollHeight))
    await expect.poll(() => rows(you)).toEqual(['Answer the support mail', ...sorted.slice(0, 24)])
  },

  async 'master-detail'(page) {
    const you = demoUser(page, 'You')
    const detail = () => you.getByRole('article').innerText()
    await press(you, tasks[2].title)
    await expect.poll(detail).toContain(tasks[2].title)

    await asSomeoneElse(page, 'Change the title')
    await press(you, `${tasks[0].title} (v2)`)
    await expect.poll(detail).toContain(`${tasks[0].title} (v2)`)
  },

  async 'live-counts'(page) {
    const counts = async () => (await demoUser(page, 'You').locator('dd').allInnerTexts()).map(Number)
    const open = backlog.filter(({ done }) => !done)
    const urgent = open.filter(({ priority }) => priority === 1).length
    const done = backlog.length - open.length
    await expect.poll(counts).toEqual([backlog.length, open.length, urgent, done])

    await asSomeoneElse(page, 'Add a task')
    await asSomeoneElse(page, 'Finish a task')
    await expect.poll(counts).toEqual([backlog.length + 1, open.length, urgent + 1, done + 1])
  },

  async 'numbered-pager'(page) {
    const you = demoUser(page, 'You')
    await press(you, '20')
    await expect.poll(() => rows(you)).toEqual(titles.slice(95))

    await asSomeoneElse(page, 'Remove the first task')
    await expect.poll(() => rows(you)).toEqual(titles.slice(91))
    expect(await you.locator('[aria-current="true"]').innerText()).toBe('19')
  },

  async 'page-jump'(page) {
    const you = demoUser(page, 'You')
    const number = you.getByRole('spinbutton', { name: 'Page' })
    await expect.poll(() => rows(you)).toEqual(titles.slice(0, 5))

    await number.fill('999')
    await number.press('Enter')
    await expect.poll(() => rows(you)).toEqual(titles.slice(95))
    expect(await number.inputValue()).toBe('20')
    expect(await sent(you, 'find')).toHaveLength(2)

    await you.getByLabel('Rows').selectOption('10')
    await expect.poll(() => rows(you)).toEqual(titles.slice(0, 10))
  },

  async 'held-row'(page) {
    const you = demoUser(page, 'You')
    const inputs = you.getByLabel('Title')
    const newest = ['Answer the support mail', tasks.at(-1)!.title, tasks.at(-2)!.title]
    await inputs.nth(2).fill('Record it again')
    await asSomeoneElse(page, 'Add a task')
    await expect.poll(() => inputValues(inputs)).toEqual([...newest, 'Record it again'])

    await inputs.last().press('Enter')
    await expect.poll(() => inputValues(inputs)).toEqual(newest)
    expect(await sent(you, 'patch')).toEqual(['patch tasks/16 {"title":"Record it again"}'])
  },
}
