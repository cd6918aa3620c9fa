import type { Locator, Page } from 'playwright-core'

/** The frame in which Histoire shows the open story. */
export const storyFrame = (page: Page) => page.frameLocator('[data-test-id="preview-iframe"]')

/** The window of the open story's `<DemoUser>` with this name. */
export const demoUser = (page: Page, name: string) =>
  storyFrame(page).getByRole('region', { name, exact: true })

export const press = (within: Locator, name: string) =>
  within.getByRole('button', { name, exact: true }).click()

/** Presses one of the buttons that write on the story's server. */
export const asSomeoneElse = (page: Page, edit: string) => press(demoUser(page, 'Someone else'), edit)

/** One of Histoire's controls, above the story. */
export const control = (page: Page, title: string) =>
  page.locator('[data-test-id="story-controls"] .histoire-wrapper', { hasText: title })

/** The calls of one method in a user's log, oldest first. */
export async function sent(user: Locator, method: string) {
  const lines = await user.getByRole('list', { name: 'On the wire' }).locator('code').allInnerTexts()
  return lines.filter((line) => line.startsWith(`${method} `)).reverse()
}

/** For each story's id, what a visitor comes to do there, with checks that it worked. */
export type StoryActions = Record<string, (page: Page) => Promise<void>>

/** The text of each item of a user's list. */
export const listed = (user: Locator, name: string) =>
  user.getByRole('list', { name }).getByRole('listitem').allInnerTexts()
