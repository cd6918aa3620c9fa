import type { Locator, Page } from 'playwright-core'
import { expect } from 'vitest'
import { useBrowser } from '../support/browser.js'
import { useBuiltPage } from '../support/built-page.js'
import type { Meeting } from './meeting.js'
import { useMeetingServer } from './server.js'

/** The server, the page of a folder and a browser, for a whole test file. */
export async function useMeetingPage(folder: URL) {
  const server = await useMeetingServer()
  const [url, browser] = await Promise.all([useBuiltPage(folder), useBrowser()])

  /** A user west of Greenwich, where midnight in UTC is on the day before. */
  async function open(kit: string, forms: object = {}) {
    const query = new URLSearchParams({ kit, server: server.url, forms: JSON.stringify(forms) })
    const page = await browser.open(`${url}?${query}`, {
      timezoneId: 'America/Los_Angeles',
      locale: 'en-US',
      reducedMotion: 'reduce',
    })
    const row = page.getByRole('region', { name: 'Meeting 1' })
    const inStore = async (): Promise<Meeting> => JSON.parse(await row.locator('pre').innerText())
    await row.waitFor()

    return {
      page,
      row,
      input: (label: string) => row.getByLabel(label, { exact: true }),
      save: () => row.getByRole('button', { name: 'Save' }).click(),
      expectState: (state: 'Edited' | 'Clean') =>
        expect.poll(() => row.locator('[data-state]').innerText()).toBe(state),
      expectInStore: (fields: Partial<Meeting>) => expect.poll(inStore).toMatchObject(fields),
      /** Resolves once the page shows someone else's change. */
      async hearChange(change: Partial<Meeting>) {
        await server.meetings.patch(1, change)
        await expect.poll(inStore).toMatchObject(change)
      },
      /** Resolves once a newer meeting has taken the page's only place. */
      async hearNewMeeting() {
        await server.meetings.create({ ...(await server.stored()), id: 2 })
        await page.getByRole('region', { name: 'Meeting 2' }).waitFor()
      },
    }
  }

  return { server, open }
}

export type MeetingPage = Awaited<ReturnType<typeof useMeetingPage>>
export type User = Awaited<ReturnType<MeetingPage['open']>>

/** Chromium's own input method: `compose` shows underlined text, which `commit` replaces. */
export async function inputMethod(page: Page) {
  const session = await page.context().newCDPSession(page)
  return {
    compose: (text: string) =>
      session.send('Input.imeSetComposition', {
        text,
        selectionStart: text.length,
        selectionEnd: text.length,
      }),
    commit: (text: string) => session.send('Input.insertText', { text }),
  }
}

export async function retype(input: Locator, text: string) {
  await input.press('ControlOrMeta+a')
  await input.press('Backspace')
  await input.pressSequentially(text)
}
