import { expect } from 'vitest'
import { demoUser, press, type StoryActions } from '../support/demo.js'
import { inputValues } from '../support/locators.js'

export const startActions: StoryActions = {
  async 'landing-page'(page) {
    const visitor = demoUser(page, 'Try it')
    await visitor.getByLabel('New task').fill('Read the manual')
    await visitor.getByLabel('New task').press('Enter')
    await expect.poll(() => inputValues(visitor.getByLabel('Title'))).toContain('Read the manual')
  },

  async 'task-list'(page) {
    const [first, second] = ['First user', 'Second user'].map((name) => demoUser(page, name))
    await first.getByLabel('Title').first().fill('Renamed')
    await first.getByLabel('Title').first().press('Enter')
    await expect.poll(() => inputValues(second.getByLabel('Title'))).toContain('Renamed')

    await press(first, 'Add')
    expect(await first.getByRole('alert').textContent()).toBe('Enter a title.')
  },
}
