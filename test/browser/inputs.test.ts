import { describe, expect, it } from 'vitest'
import { itEditsWithInputs, type Kit } from './inputs/cases.js'
import { inputMethod, retype, useMeetingPage } from './inputs/user.js'
import { placeCaret } from './support/caret.js'

const meetingPage = await useMeetingPage(new URL('inputs', import.meta.url))
const { server, open } = meetingPage

const native: Kit = {
  name: 'native',
  chooseRoom: ({ input }, label) => input('Room').selectOption({ label }),
  addTopic: ({ row }, name) => row.getByRole('option', { name }).click({ modifiers: ['ControlOrMeta'] }),
  shownRoom: ({ input }) => input('Room').locator('option:checked').textContent(),
}

describe('a form of native inputs', () => {
  itEditsWithInputs(native, meetingPage)

  it('holds a row for the text of a lazy input, until that is saved', async () => {
    const user = await open(native.name)
    const typed = await placeCaret(user.input('Lazy'), 5)
    await user.page.keyboard.type('a ')
    await user.hearNewMeeting()
    expect(await typed()).toBe('Plan a |trip')
    await user.page.keyboard.press('Enter')
    await user.row.waitFor({ state: 'detached' })
    expect(server.patches()).toEqual([{ title: 'Plan a trip' }])
  })

  it('edits a day as it is written, and a time by the user’s clock', async () => {
    const user = await open(native.name)
    const [day, start] = [user.input('Day'), user.input('Start')]
    expect([await day.inputValue(), await start.inputValue()]).toEqual(['2026-03-10', '2026-03-09T19:30'])

    // The year passes through 0002, 0020 and 0202, and the clocks change between the two starts.
    await day.pressSequentially('1224')
    await user.hearChange({ seats: 3 })
    await user.page.keyboard.type('2027')
    await start.pressSequentially('01152027')
    await user.page.keyboard.press('Tab')
    await user.page.keyboard.type('0845P')
    await user.save()
    await expect
      .poll(server.patches)
      .toEqual([{ day: '2027-12-24T00:00:00.000Z', startsAt: '2027-01-16T04:45:00.000Z' }])

    await user.hearChange({ day: '2028-02-29T00:00:00.000Z', startsAt: '2028-07-01T06:00:00.000Z' })
    expect([await day.inputValue(), await start.inputValue()]).toEqual(['2028-02-29', '2028-06-30T23:00'])
  })

  it('keeps a half-typed date and number through an autosave', async () => {
    const user = await open(native.name, { autosave: 20 })
    await user.input('Day').press('Backspace')
    await user.expectInStore({ day: null })
    await user.page.keyboard.type('11')
    await user.expectInStore({ day: '2026-11-10T00:00:00.000Z' })

    await retype(user.input('Seats'), '-')
    await user.expectInStore({ seats: null })
    await user.page.keyboard.type('1.0')
    await user.expectInStore({ seats: -1 })
    await user.page.keyboard.type('5')
    await user.expectInStore({ seats: -1.05 })
  })
})

describe('an input that saves itself', () => {
  it('sends the value of a radio and an option, and the bytes of a file', async () => {
    const { input } = await open(native.name)
    await input('Inline radio').check()
    await input('Inline select').selectOption({ label: 'No room' })
    await input('Agenda').setInputFiles({ name: 'a.txt', mimeType: 'text/plain', buffer: Buffer.from('Hi') })
    await expect
      .poll(server.patches)
      .toEqual([{ isOnline: false }, { roomId: null }, { agenda: Buffer.from('Hi').toJSON() }])
  })

  it('keeps a half-typed number', async () => {
    const user = await open(native.name)
    await retype(user.input('Inline number'), '-')
    await user.expectInStore({ seats: null })
    await user.page.keyboard.type('1.0')
    await user.expectInStore({ seats: -1 })
    await user.page.keyboard.type('5')
    await user.expectInStore({ seats: -1.05 })
  })

  it('keeps a last space that the server trims, and a composition', async () => {
    const user = await open(native.name)
    const typed = await placeCaret(user.input('Inline text'), 9)
    const ime = await inputMethod(user.page)
    await user.page.keyboard.type(' to ')
    await user.expectInStore({ title: 'Plan trip to' })
    await ime.compose('に')
    await user.hearChange({ seats: 3 })
    await ime.compose('にほん')
    await ime.commit('日本')
    await expect.poll(server.stored).toMatchObject({ title: 'Plan trip to 日本' })
    expect(await typed()).toBe('Plan trip to 日本|')
  })
})
