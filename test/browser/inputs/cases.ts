import { expect, it } from 'vitest'
import { placeCaret } from '../support/caret.js'
import { inputMethod, retype, type MeetingPage, type User } from './user.js'

/** What differs between one family of inputs and the next. */
export interface Kit {
  name: string
  chooseRoom(user: User, name: string): Promise<unknown>
  addTopic(user: User, name: string): Promise<unknown>
  shownRoom(user: User): Promise<string | null>
}

/** What has to hold for native inputs and for those of every UI kit. */
export function itEditsWithInputs(kit: Kit, { server, open }: MeetingPage) {
  it('sends text, a number and each kind of choice with its own type, and shows remote changes', async () => {
    const user = await open(kit.name)
    await retype(user.input('Title'), 'Plan a walk')
    await retype(user.input('Seats'), '12.05')
    await user.input('Public').check()
    await user.input('In person').check()
    await kit.chooseRoom(user, 'No room')
    await kit.addTopic(user, 'Route')
    await user.save()
    const chosen = { isPublic: true, isOnline: false, roomId: null, topics: ['Budget', 'Route'] }
    await expect.poll(server.patches).toEqual([{ title: 'Plan a walk', seats: 12.05, ...chosen }])

    await user.hearChange({ title: 'Stay home', seats: 3, isPublic: false, isOnline: true, roomId: 2 })
    expect([
      await user.input('Title').inputValue(),
      await user.input('Seats').inputValue(),
      await user.input('Public').isChecked(),
      await user.input('Online').isChecked(),
      await kit.shownRoom(user),
    ]).toEqual(['Stay home', '3', false, true, 'Garden'])
    await user.expectState('Clean')
  })

  it('stays clean when the user tabs through or erases a null field, and sends an emptied number as null', async () => {
    const user = await open(kit.name)
    await user.input('Notes').pressSequentially('a')
    await user.expectState('Edited')
    await user.page.keyboard.press('Backspace')
    for (let stop = 0; stop < 12; stop++) await user.page.keyboard.press('Tab')
    await user.page.keyboard.press('Escape')
    await user.expectState('Clean')

    await retype(user.input('Seats'), '')
    await user.input('Title').press('Enter')
    await expect.poll(server.patches).toEqual([{ seats: null }])
    await user.expectState('Clean')
  })

  it('shows a message once a field is left, and a refused submit focuses that field', async () => {
    const user = await open(kit.name, { validateOn: 'blur' })
    const [title, seats] = [user.input('Title'), user.input('Seats')]
    const tooShort = user.row.getByText('Use three characters or more.')
    await retype(title, 'x')
    await user.expectState('Edited')
    expect(await tooShort.count()).toBe(0)
    await retype(seats, '100')
    await tooShort.waitFor()
    expect(await title.getAttribute('aria-invalid')).toBe('true')
    const described = await title.getAttribute('aria-describedby')
    expect(await user.page.locator(`[id="${described}"]`).innerText()).toBe('Use three characters or more.')

    await seats.press('Enter')
    await title.and(user.page.locator(':focus')).waitFor()
    await retype(title, 'Long enough')
    await tooShort.waitFor({ state: 'hidden' })
    await title.press('Enter')
    await seats.and(user.page.locator(':focus')).waitFor()
    expect(server.patches()).toEqual([])
  })

  it('holds a row for a composition and then for its text, with the caret, through a remote change', async () => {
    const user = await open(kit.name)
    const typed = await placeCaret(user.input('Title'), 5)
    const ime = await inputMethod(user.page)
    await ime.compose('に')
    await user.hearNewMeeting()
    await ime.compose('にほん')
    await ime.commit('日本')
    expect(await typed()).toBe('Plan 日本|trip')

    await user.page.keyboard.type(' boat')
    await user.hearChange({ seats: 3 })
    await user.page.keyboard.type(' ')
    expect(await typed()).toBe('Plan 日本 boat |trip')

    await user.page.keyboard.press('Enter')
    await user.row.waitFor({ state: 'detached' })
    expect(server.patches()).toEqual([{ title: 'Plan 日本 boat trip' }])
  })

  it('keeps the caret, a last space and a composition through autosaves that the server trims', async () => {
    const user = await open(kit.name, { autosave: 20 })
    const typed = await placeCaret(user.input('Title'), 9)
    const ime = await inputMethod(user.page)
    await user.page.keyboard.type(' to ')
    await user.expectInStore({ title: 'Plan trip to' })

    const answer = server.holdAnswer('patch')
    await user.page.keyboard.type('a')
    await answer.reached
    await ime.compose('に')
    answer.release()
    await user.hearChange({ seats: 3 })
    await ime.compose('にほん')
    await ime.commit('日本 ')
    await user.expectInStore({ title: 'Plan trip to a日本' })
    expect(await typed()).toBe('Plan trip to a日本 |')

    await user.page.keyboard.press('Tab')
    await expect.poll(() => user.input('Title').inputValue()).toBe('Plan trip to a日本')
  })
}
