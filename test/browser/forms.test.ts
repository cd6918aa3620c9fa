import type { Page } from 'playwright-core'
import { describe, expect, it } from 'vitest'
import { useTestServer } from '../support/server.js'
import { useBrowser } from './support/browser.js'
import { placeCaret } from './support/caret.js'
import { useFixtures } from './support/fixtures.js'

const server = await useTestServer()
const fixtures = await useFixtures(server)
const browser = await useBrowser()

const tasks = server.app.service('tasks')
const titles = () => server.db('tasks').orderBy('id').pluck('title')

async function openTasks() {
  await server.insert('tasks', [{ id: 1, title: 'Plan trip', done: false, priority: 1 }])
  const page = await browser.open(fixtures.url('task-forms'))
  await page.getByLabel('Title').waitFor()
  return page
}

const status = (page: Page, text: string) => page.getByRole('status').first().getByText(text).waitFor()

describe('typing keeps its text, caret and focus', () => {
  it('while saves, a failure and remote edits land', async () => {
    const page = await openTasks()
    const typed = await placeCaret(page.getByLabel('Title').first(), 5)

    const answer = server.holdAnswer('patch')
    await page.keyboard.type('a \n')
    await answer.reached
    await page.keyboard.type('long ')
    answer.release()
    await status(page, 'Edited')
    expect(await typed()).toBe('Plan a long |trip')

    await tasks.patch(1, { done: true, title: 'Cancel trip' })
    await page.getByText('They wrote Cancel trip').waitFor()
    await page.getByText('Done').waitFor()
    expect(await typed()).toBe('Plan a long |trip')

    server.failNext('patch')
    await page.keyboard.type('boat \n')
    await status(page, 'Failed')
    expect(await typed()).toBe('Plan a long boat |trip')

    await page.keyboard.press('Enter')
    await status(page, 'Saved')
    expect([await typed(), await titles()]).toEqual(['Plan a long boat |trip', ['Plan a long boat trip']])
  })

  it.each(['before', 'after'])(
    'in a new row as it gains its id, with the event %s the answer',
    async (order) => {
      const page = await openTasks()
      await page.getByRole('button', { name: 'Add' }).click()
      await page.locator('[data-id=none]').waitFor()
      const typed = await placeCaret(page.getByLabel('Title').first(), 0)

      const events = order === 'after' ? server.holdEvents() : undefined
      const answer = server.holdAnswer('create')
      await page.keyboard.type('One \n')
      await answer.reached
      await page.keyboard.type('two ')
      answer.release()
      await page.locator('[data-id="2"]').waitFor()
      events?.release()
      await tasks.patch(2, { done: true })
      await page.getByText('Done').waitFor()
      expect(await typed()).toBe('One two |New')

      await page.keyboard.type('three \n')
      await expect.poll(titles).toEqual(['Plan trip', 'One two three New'])
      expect([await typed(), await page.locator('section').count()]).toEqual(['One two three |New', 2])
    },
  )

  it('in an input that saves each key, as the late answers and echoes land', async () => {
    const page = await openTasks()
    const typed = await placeCaret(page.getByLabel('Inline').first(), 5)

    const events = server.holdEvents()
    const answer = server.holdAnswer('patch')
    await page.keyboard.type('a long ')
    answer.release()
    await page.keyboard.type('boat ')
    events.release()
    await expect.poll(titles).toEqual(['Plan a long boat trip'])
    await tasks.patch(1, { done: true })
    await page.getByText('Done').waitFor()
    expect(await typed()).toBe('Plan a long boat |trip')
  })
})
