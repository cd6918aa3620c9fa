import { expect } from 'vitest'
import { tasks } from '../../../stories/support/server/records.js'
import { asSomeoneElse, control, demoUser, listed, press, sent, type StoryActions } from '../support/demo.js'
import { inputValues } from '../support/locators.js'

const { title } = tasks[0]

export const formActions: StoryActions = {
  async 'edit-form'(page) {
    const you = demoUser(page, 'You')
    await you.getByLabel('Title').fill('Renamed')
    await you.getByLabel('Fail').selectOption('writes')
    await press(you, 'Save')
    expect(await you.getByRole('alert').textContent()).toBe('The server is unavailable')
    await you.getByRole('heading', { name: title }).waitFor()

    await you.getByLabel('Fail').selectOption('nothing')
    await press(you, 'Save')
    await you.getByRole('heading', { name: 'Renamed' }).waitFor()
    // It shows at once, but leaves only after a fetch, as the first save may have happened.
    await expect.poll(() => sent(you, 'patch')).toEqual(Array(2).fill('patch tasks/1 {"title":"Renamed"}'))
  },

  async 'create-dialog'(page) {
    const you = demoUser(page, 'You')
    const dialog = you.getByRole('dialog')
    await press(you, 'New task')
    await dialog.getByLabel('Title').fill('Celebrate')
    await dialog.getByLabel('Title').press('Enter')
    await dialog.waitFor({ state: 'hidden' })
    await expect
      .poll(async () => (await listed(you, 'Tasks')).slice(0, 2))
      .toEqual(['Celebrate', tasks.at(-1)!.title])
    expect(await sent(you, 'create')).toEqual(['create tasks {"title":"Celebrate"}'])

    await press(you, 'New task')
    await press(dialog, 'Create')
    expect(await dialog.getByRole('alert').textContent()).toBe('Enter a title.')
  },

  async 'inline-editing'(page) {
    const you = demoUser(page, 'You')
    await you.getByLabel('Done').nth(1).uncheck()
    await you.getByLabel('Title').first().fill('Renamed')
    await expect
      .poll(() => sent(you, 'patch'))
      .toEqual(['patch tasks/2 {"done":false}', 'patch tasks/1 {"title":"Renamed"}'])
  },

  async 'field-errors'(page) {
    const you = demoUser(page, 'You')
    const messages = () => you.locator('.field .error').allTextContents()
    await press(you, 'Create')
    await expect.poll(messages).toEqual(['Give it a title.', 'Choose 1, 2 or 3.'])
    expect(await sent(you, 'create')).toEqual([])

    await you.getByLabel('Title').fill('Celebrate')
    await you.getByLabel('Priority').fill('1')
    await expect.poll(messages).toEqual(['', ''])
    await press(you, 'Create')
    await you.getByText('Created “Celebrate”.').waitFor()

    await control(page, 'schema').click()
    // The control takes a moment to reach the story's frame.
    await expect.poll(() => press(you, 'Create').then(() => sent(you, 'create'))).toContain('create tasks')
    await expect.poll(messages).toEqual(['Enter a title.', ''])
  },

  async 'auto-save'(page) {
    const you = demoUser(page, 'You')
    await you.getByLabel('Notes').fill('Start with the small screen.')
    await asSomeoneElse(page, 'Change the title')
    await expect
      .poll(() => sent(you, 'patch'))
      .toEqual(['patch tasks/1 {"notes":"Start with the small screen."}'])
    await expect.poll(() => you.getByRole('status').innerText()).toBe('Saved')
    await expect.poll(() => you.getByLabel('Title').inputValue()).toBe(`${title} (v2)`)
  },

  async 'edit-conflict'(page) {
    const you = demoUser(page, 'You')
    const input = you.getByLabel('Title')
    await input.fill('Draw the page')
    await asSomeoneElse(page, 'Change the priority')
    await expect.poll(() => you.getByLabel('Priority').inputValue()).toBe('2')

    await asSomeoneElse(page, 'Change the title')
    await press(you, 'Keep mine: Draw the page')
    expect(await input.inputValue()).toBe('Draw the page')

    await asSomeoneElse(page, 'Change the title')
    await press(you, `Take theirs: ${title} (v3)`)
    expect(await input.inputValue()).toBe(`${title} (v3)`)

    await input.fill('Paint the page')
    await asSomeoneElse(page, 'Change the title')
    await you.getByRole('alert').waitFor()
  },

  async 'clone-editor'(page) {
    const you = demoUser(page, 'You')
    const cloneAndStore = () => you.locator('dd').allInnerTexts()
    await you.getByLabel('Title').fill('Renamed')
    await asSomeoneElse(page, 'Change the priority')
    await expect.poll(cloneAndStore).toEqual(['Renamed, priority 2', `${title}, priority 2`])

    await press(you, 'Commit')
    await expect.poll(cloneAndStore).toEqual(['Renamed, priority 2', 'Renamed, priority 2'])
    expect(await sent(you, 'patch')).toEqual([])
    await press(you, 'Save')
    await expect.poll(() => sent(you, 'patch')).toEqual(['patch tasks/1 {"title":"Renamed"}'])
  },

  // By keyboard alone.
  async 'blur-validation'(page) {
    const you = demoUser(page, 'You')
    const messages = () => you.getByRole('alert').allTextContents()
    const focused = () => you.locator(':focus').getAttribute('name')
    await you.getByLabel('Name').focus()
    await page.keyboard.type('A')
    expect(await messages()).toEqual(['', ''])
    await page.keyboard.press('Tab')
    await expect.poll(messages).toEqual(['Use two letters or more.', ''])

    await page.keyboard.type('Alice@Example.com\n')
    await expect.poll(focused).toBe('name')
    await page.keyboard.press('End')
    await page.keyboard.type('lice')
    await expect.poll(messages).toEqual(['', ''])
    await page.keyboard.press('Enter')
    await you.getByText('Invited alice@example.com.').waitFor()
    expect(await sent(you, 'create')).toEqual(['create guests {"name":"Alice","email":"alice@example.com"}'])
  },

  async 'order-form'(page) {
    const you = demoUser(page, 'You')
    const lines = you.getByRole('list', { name: 'Lines' }).getByRole('listitem')
    const handles = you.getByRole('button', { name: 'Move with' })
    const products = you.getByLabel('Product')
    const messages = async () => (await lines.locator('.error').allInnerTexts()).map((text) => text.trim())
    await you.getByLabel('Customer').selectOption('Bob')
    await you.getByLabel('Due').fill('2030-04-01')
    await you.getByLabel('Discount').fill('')
    await products.nth(2).fill('')
    await press(you, 'Add a line')
    await expect.poll(messages).toEqual(['', '', 'Name the product.', ''])
    await press(lines.nth(1), 'Remove')
    await handles.nth(1).dragTo(handles.first(), { steps: 5 })
    await expect.poll(messages).toEqual(['Name the product.', '', ''])

    await products.first().fill('Oats')
    await products.last().fill('Oil')
    await handles.first().focus()
    for (let step = 0; step < 2; step++) await page.keyboard.press('ArrowDown')
    await asSomeoneElse(page, 'Order more of the first line')
    await expect
      .poll(() => inputValues(lines.locator('input')))
      .toEqual(['Tea', '3', 'Oil', '1', 'Oats', '4'])
    await press(you, 'Save')
    await expect.poll(() => sent(you, 'patch')).toHaveLength(1)
    const [patch] = await sent(you, 'patch')
    for (const part of ['"discount":null', '"dueAt":"2030-04-01T00:00:00.000Z"', '"userId":2'])
      expect(patch).toContain(part)

    // The accessibility check should see a message.
    await products.first().fill('')
    await press(you, 'Save')
    await expect.poll(messages).toEqual(['Name the product.', '', ''])
  },

  async 'kept-input'(page) {
    const you = demoUser(page, 'You')
    const notes = you.getByLabel('Notes')
    await notes.fill('Start with the small screen.')
    await page.reload()
    await expect.poll(() => notes.inputValue()).toBe('Start with the small screen.')
    expect(await sent(you, 'patch')).toEqual([])

    await press(you, 'Discard')
    await expect.poll(() => page.evaluate(() => JSON.stringify(localStorage))).not.toContain('small screen')
  },
}
