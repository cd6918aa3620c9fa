import { expect } from 'vitest'
import { demoUser, press, sent, type StoryActions } from '../support/demo.js'

export const realTimeActions: StoryActions = {
  async 'two-users'(page) {
    const [alice, bob] = ['Alice', 'Bob'].map((name) => demoUser(page, name))
    const [hers, his] = [alice, bob].map((user) => () => user.getByRole('navigation').innerText())

    // The patch, and the merge
    await bob.getByLabel('Title').fill('Add a status page')
    await alice.getByLabel('Priority').fill('1')
    await press(alice, 'Save')
    await expect.poll(() => bob.getByLabel('Priority').inputValue()).toBe('1')
    expect(await bob.getByLabel('Title').inputValue()).toBe('Add a status page')
    expect(await sent(alice, 'patch')).toEqual(['patch tasks/5 {"priority":1}'])

    // The rollback
    await alice.getByLabel('Fail').selectOption('writes')
    await alice.getByLabel('Title').fill('Add an uptime check')
    await press(alice, 'Save')
    await alice.getByRole('alert').waitFor()
    expect(await hers()).toContain('Add a health check')

    // The catch-up, which brings a conflict
    await bob.getByLabel('Offline').check()
    await alice.getByLabel('Fail').selectOption('nothing')
    await press(alice, 'Save')
    await alice
      .getByRole('listitem')
      .filter({ hasText: /^ok\s*patch.*uptime/ })
      .waitFor()
    expect(await his()).toContain('Add a health check')
    await bob.getByLabel('Offline').uncheck()
    await expect.poll(his).toContain('Add an uptime check')
    expect(await bob.getByRole('alert').innerText()).toContain('The title is now “Add an uptime check”.')
  },

  async 'many-records'(page) {
    const auction = demoUser(page, 'An auction')
    const figures = () => auction.locator('dd').allInnerTexts()
    const bids = () => auction.getByRole('table').first().locator('td:last-child').allInnerTexts()

    await expect.poll(async () => (await figures())[3]).toMatch(/^[\d,]+ µs$/)
    expect((await figures())[0]).toBe('100,000')
    const before = await bids()
    await expect.poll(bids).not.toEqual(before)

    await press(auction, 'Pause')
    const amounts = (await bids()).map((text) => Number(text.replaceAll(',', '')))
    expect(amounts).toHaveLength(8)
    expect(amounts).toEqual(amounts.toSorted((a, b) => b - a))
  },
}
