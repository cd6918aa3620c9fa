import { expect } from 'vitest'
import { tasks } from '../../../stories/support/server/records.js'
import { demoUser, press, sent, type StoryActions } from '../support/demo.js'

export const writeActions: StoryActions = {
  async 'undo-remove'(page) {
    const you = demoUser(page, 'You')
    const rowOf = (at: number) => you.getByRole('listitem').filter({ hasText: tasks[at].title })
    await press(rowOf(0), 'Remove')
    await rowOf(0).waitFor({ state: 'hidden' })
    await press(you, 'Undo')
    await rowOf(0).waitFor()

    await press(rowOf(1), 'Remove')
    const notice = you.getByText(`“${tasks[1].title}” is removed.`)
    await notice.waitFor()
    await notice.waitFor({ state: 'hidden' })
    await expect.poll(() => sent(you, 'remove')).toEqual(['remove tasks/2'])
  },

  async 'offline-banner'(page) {
    const you = demoUser(page, 'You')
    const boxOf = (at: number) => you.getByLabel(tasks[at].title)
    const unsaved = you.getByRole('list', { name: 'Unsaved changes' }).getByRole('listitem')
    await boxOf(0).waitFor()
    await you.getByLabel('Offline').check()
    await you.getByText('You are offline.').waitFor()
    await boxOf(4).check()
    await boxOf(1).uncheck()
    await expect.poll(() => unsaved.locator('.badge').allInnerTexts()).toEqual(['waiting', 'waiting'])

    await press(unsaved.filter({ hasText: 'Reopen task 2' }), 'Cancel')
    await expect.poll(() => boxOf(1).isChecked()).toBe(true)
    await you.getByLabel('Offline').uncheck()
    await you.getByText('All saved.').waitFor()
    expect(await sent(you, 'patch')).toEqual(['patch tasks/5 {"done":true}'])
  },

  async 'refused-write'(page) {
    const you = demoUser(page, 'You')
    const title = you.getByLabel('Title', { exact: true }).first()
    await title.fill('')
    await title.blur()
    expect(await you.getByRole('alert').textContent()).toBe('Task 1 was not saved. Enter a title.')
    expect(await title.inputValue()).toBe(tasks[0].title)

    await you.getByLabel('Corrected title').fill('Renamed')
    await press(you, 'Send again')
    await expect.poll(() => title.inputValue()).toBe('Renamed')
    await expect
      .poll(() => sent(you, 'patch'))
      .toEqual(['patch tasks/1 {"title":""}', 'patch tasks/1 {"title":"Renamed"}'])
    expect(await you.getByRole('alert').count()).toBe(0)
  },
}
