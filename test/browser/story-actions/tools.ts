import { expect } from 'vitest'
import { seriousFindings } from '../support/accessibility.js'
import { asSomeoneElse, demoUser, press, type StoryActions } from '../support/demo.js'

export const toolActions: StoryActions = {
  async 'devtools-panel'(page) {
    const you = demoUser(page, 'You')
    const panel = you.getByRole('tabpanel')
    async function see(tab: string, text: string) {
      await you.getByRole('tab', { name: tab }).click()
      await panel.getByText(text).first().waitFor()
      expect(await seriousFindings(panel), tab).toEqual([])
    }

    await press(you, 'Next')
    await see('Lists', 'moved to another page')
    await press(you, 'Previous')
    await asSomeoneElse(page, 'Remove the first task')
    await see('Events', 'a record left this page')

    await you.getByLabel('Offline').check()
    const title = you.getByLabel('Title').first()
    await title.fill('Sent')
    await title.press('Enter')
    await title.fill('Typed')
    await see('Writes', 'patch tasks/2')
    await see('Records', '"Typed"')
    expect(
      await panel
        .getByRole('row', { name: /^title/ })
        .getByRole('cell')
        .allInnerTexts(),
    ).toEqual(['"Choose a database"', '"Sent"', '"Typed"'])
  },
}
