import type { Page } from 'playwright-core'
import { expect, it } from 'vitest'
import { credentials } from '../support/clients.js'
import { useTestServer, type AccountName } from '../support/server.js'
import { useBrowser } from './support/browser.js'
import { useFixtures } from './support/fixtures.js'

const server = await useTestServer()
const fixtures = await useFixtures(server)
const browser = await useBrowser()

const TEXTS = ['a', 'b', 'c', 'd']
const signIn = (tab: Page, name: AccountName) => tab.evaluate(`signIn(${JSON.stringify(credentials(name))})`)
const says = (tab: Page, text: string) => tab.getByText(text).waitFor()
const storedCount = (tab: Page) => tab.evaluate('storedCount()')
const sent = () => server.callsTo({ path: 'notes', method: 'create' }).map(({ data }: any) => data.text)

/** Alice writes in two tabs by turns, while the server is away. */
async function writeOfflineInTwoTabs() {
  const first = await browser.open(fixtures.url('outbox-notes'), { expectedErrors: [/WebSocket connection/] })
  await says(first, 'Online')
  await signIn(first, 'alice')
  const second = await first.context().newPage()
  await second.goto(first.url())
  await says(second, 'Online')
  await signIn(second, 'alice')

  await server.stop()
  const tabs = [first, second]
  for (const tab of tabs) await says(tab, 'Offline')
  for (const [at, text] of TEXTS.entries()) {
    await tabs[at % 2].evaluate(`write('${text}')`)
    await expect.poll(() => storedCount(first)).toBe(at + 1)
    // The other tab knows of it too, so it can ask before a logout.
    await says(tabs[1 - (at % 2)], 'unsaved')
  }
  return tabs
}

async function closeOneAndReloadTheOther() {
  const [first, second] = await writeOfflineInTwoTabs()
  await second.close()
  await first.reload()
  await says(first, 'Offline, 4 here')
  return first
}

it('sends each write of a closed and a reloaded tab once, in order', async () => {
  const tab = await closeOneAndReloadTheOther()
  expect((await tab.getByRole('listitem').allTextContents()).sort()).toEqual(TEXTS)

  await server.start()
  await says(tab, 'Online, 0 here, saved')
  expect([sent(), await server.db('notes').orderBy('id').pluck('text')]).toEqual([TEXTS, TEXTS])
  await expect.poll(() => storedCount(tab)).toBe(0)
})

it('keeps the order between two tabs that stay open', async () => {
  const tabs = await writeOfflineInTwoTabs()
  await server.start()
  for (const tab of tabs) await says(tab, 'Online, 0 here, saved')
  expect(sent()).toEqual(TEXTS)
})

it('takes over the writes of a tab that closes', async () => {
  const [first, second] = await writeOfflineInTwoTabs()
  await second.close()
  await says(first, 'Offline, 4 here')
  await server.start()
  await says(first, 'Online, 0 here, saved')
  expect(sent()).toEqual(TEXTS)
})

it('sends none after a logout, with another user signed in', async () => {
  const tab = await closeOneAndReloadTheOther()
  await tab.evaluate('logOut()')
  await says(tab, 'Offline, 0 here, saved')
  await expect.poll(() => storedCount(tab)).toBe(0)

  await server.start()
  await says(tab, 'Online')
  await signIn(tab, 'bob')
  await tab.reload()
  await says(tab, 'Online')
  await tab.evaluate(`write('his')`)
  await expect.poll(() => server.db('notes').select('text', 'userId')).toEqual([{ text: 'his', userId: 2 }])
  expect(sent()).toEqual(['his'])
})
