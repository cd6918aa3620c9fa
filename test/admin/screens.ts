import type { Page, WebSocketRoute } from 'playwright-core'

export const PASSWORD = 'demo-password'

/** The app's screens as a user finds things on them: by role, label and text. */
export function screensOf(page: Page) {
  const button = (name: string) => page.getByRole('button', { name, exact: true })
  const input = (label: string) => page.getByLabel(label, { exact: true })
  const sees = (text: string | RegExp) => page.getByText(text).first().waitFor()

  return {
    page,
    button,
    input,
    sees,
    seesNo: (text: string | RegExp) => page.getByText(text).first().waitFor({ state: 'hidden' }),
    press: (name: string) => button(name).click(),
    follow: (name: string) => page.getByRole('link', { name, exact: true }).click(),
    path: () => page.url().replace(/^http:\/\/[^/]+/, ''),
    titles: () => page.locator('tbody a').allInnerTexts(),
    line: (number: number, label: string) =>
      page.getByRole('group', { name: `Line ${number}` }).getByLabel(label, { exact: true }),

    async enterAccount(email: string, password = PASSWORD) {
      await input('Email').fill(email)
      await input('Password').fill(password)
      await input('Password').press('Enter')
    },

    async choose(label: string, option: string) {
      await page.locator('.v-select', { hasText: label }).locator('.v-field').click()
      await page.getByRole('option', { name: option }).click()
    },

    async save() {
      await button('Save').click()
      await sees('All changes saved')
    },

    attach: (name: string, mimeType: string, buffer: Buffer) =>
      page.locator('input[type=file]').setInputFiles({ name, mimeType, buffer }),

    /** Goes to a URL as Back and Forward do, which spares loading the app again. */
    visit: (path: string) =>
      page.evaluate((path) => {
        history.pushState(null, '', path)
        dispatchEvent(new PopStateEvent('popstate'))
      }, path),
  }
}

/** Lets a test cut the API's socket while pages still load. It holds from the page's next load on. */
export async function switchableSocket(page: Page) {
  let isOnline = true
  let open: WebSocketRoute[] = []
  let held: WebSocketRoute[] = []
  const connect = (socket: WebSocketRoute) => open.push(socket, socket.connectToServer())
  await page.routeWebSocket(/socket\.io/, (socket) => {
    if (isOnline) connect(socket)
    // To close it instead would leave socket.io waiting for its 20 s timeout.
    else held = [socket]
  })
  return {
    async cut() {
      isOnline = false
      for (const end of open) await end.close()
      open = []
    },
    restore() {
      isOnline = true
      held.splice(0).forEach(connect)
    },
  }
}
