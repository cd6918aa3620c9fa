import { describe, expect, it } from 'vitest'
import { itEditsWithInputs, type Kit } from '../browser/inputs/cases.js'
import { useMeetingPage, type User } from '../browser/inputs/user.js'

const meetingPage = await useMeetingPage(new URL('page', import.meta.url))
const { server, open } = meetingPage

async function pick({ page, row }: User, menu: string, name: string) {
  await row.locator(menu).click()
  const option = page.getByRole('option', { name })
  await option.click()
  await page.keyboard.press('Escape')
  await option.waitFor({ state: 'hidden' })
}

const kitWithMenus = (name: string): Kit => ({
  name,
  chooseRoom: (user, room) => pick(user, '.room', room),
  addTopic: (user, topic) => pick(user, '.topics', topic),
  shownRoom: ({ row }) =>
    row
      .locator('.room')
      .getByText(/Attic|Garden/)
      .filter({ visible: true })
      .innerText(),
})

describe('a form of Vuetify’s inputs', () => {
  itEditsWithInputs(kitWithMenus('Vuetify'), meetingPage)

  it('sends a picked day, a typed time and a file', async () => {
    const user = await open('Vuetify')
    expect(await user.input('Start').inputValue()).toBe('2026-03-09T19:30')
    await user.input('Start').pressSequentially('01152027')
    await user.input('Day').click()
    await user.page
      .getByRole('button', { name: /March 20/ })
      .filter({ hasText: /^20$/ })
      .click()
    await user.row
      .locator('[type=file]')
      .setInputFiles({ name: 'a.txt', mimeType: 'text/plain', buffer: Buffer.from('Hi') })
    await user.save()
    // The picker gives the user's midnight.
    const dates = { day: '2026-03-20T07:00:00.000Z', startsAt: '2027-01-16T03:30:00.000Z' }
    await expect.poll(server.patches).toEqual([{ ...dates, agenda: Buffer.from('Hi').toJSON() }])
    await user.expectState('Clean')
    expect(await user.input('Day').inputValue()).toBe('03/20/2026')
  })
})

describe('a form of PrimeVue’s inputs', () => {
  itEditsWithInputs(kitWithMenus('PrimeVue'), meetingPage)

  it('sends a typed day, and is clean when someone else saves the picked time', async () => {
    const user = await open('PrimeVue')
    await user.input('Start').click()
    await user.page.getByRole('grid').getByText('20', { exact: true }).click()
    await user.page.keyboard.press('Escape')
    await user.expectState('Edited')
    await user.hearChange({ startsAt: '2026-03-21T02:30:00.000Z' })
    await user.expectState('Clean')

    expect(await user.input('Day').inputValue()).toBe('2026-03-10')
    await user.input('Day').pressSequentially('12242027')
    await user.input('Title').press('Enter')
    await expect.poll(server.patches).toEqual([{ day: '2027-12-24T00:00:00.000Z' }])
  })
})
