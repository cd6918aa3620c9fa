import authentication from '@feathersjs/authentication-client'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { credentials, restClient, socketClient, transports } from '../support/clients.js'
import { useTestServer } from '../support/server.js'
import { abandon, mapStorage, openPage, writesTo } from './support.js'

const server = await useTestServer()

/** What outlasts a reload: the outbox's storage and the token. */
function createDevice(connect: typeof restClient) {
  const [storage, tokens] = [mapStorage(), mapStorage()]
  async function open(options?: object) {
    const client: any = await connect(server)
    client.configure(authentication({ storage: tokens }))
    const page = openPage(client, { storage }, options)
    return { ...page, client, notes: page.api.service('notes') }
  }
  return { storage, tokens, open }
}

function setOffline(client: any) {
  if (client.io) client.io.disconnect()
  else vi.stubGlobal('navigator', { onLine: false })
  onTestFinished(() => void vi.unstubAllGlobals())
}

const notes = () => server.db('notes').select('text', 'userId').orderBy('id')

describe.each(transports)('over $name', ({ connect }) => {
  /** Alice has written a note offline, and closed the page. */
  async function deviceWithNote() {
    const device = createDevice(connect)
    const page = await device.open()
    await page.api.authenticate(credentials('alice'))
    setOffline(page.client)
    abandon(page.notes.create({ text: 'Mine' }))
    page.close()
    vi.unstubAllGlobals()
    return device
  }

  it('a write shows for the holder of the token, and goes once they are signed in', async () => {
    const page = await (await deviceWithNote()).open()
    await page.reach('waiting')
    await page.tasks.find()
    expect(writesTo(server)).toEqual([])
    await page.api.reAuthenticate()
    await expect.poll(notes).toEqual([{ text: 'Mine', userId: 1 }])
  })

  it.each([true, false])('a logout removes it (clearOnLogout: %s)', async (clearOnLogout) => {
    const device = await deviceWithNote()
    const page = await device.open({ clearOnLogout })
    await page.reach('waiting')
    await page.api.logout().catch(() => {})
    await page.api.authenticate(credentials('bob'))
    await page.notes.create({ text: 'His' })
    expect([await notes(), device.storage.keys()]).toEqual([[{ text: 'His', userId: 2 }], []])
    await page.reach()
  })

  it.each(['kept', 'gone'])('another user neither sees nor sends it, with the token %s', async (token) => {
    const device = await deviceWithNote()
    if (token === 'gone') device.tokens.map.clear()
    const page = await device.open()
    if (token === 'kept') await page.reach('waiting')
    await page.api.authenticate(credentials('bob'))
    await page.notes.create({ text: 'His' })
    expect([page.status.writes.value, page.notes.findInStore({ temps: true }).total]).toEqual([[], 1])

    await page.api.logout()
    await page.api.authenticate(credentials('alice'))
    await expect.poll(notes).toEqual([
      { text: 'His', userId: 2 },
      { text: 'Mine', userId: 1 },
    ])
  })

  it('an expired token pauses a call until its user is back', async () => {
    const page = await createDevice(connect).open()
    const accessToken = await server.tokenFor('alice', 2)
    await page.api.authenticate({ strategy: 'jwt', accessToken })
    const findStatus = () => page.notes.find({ timeout: 500 }).catch((error: any) => error.code)
    await expect.poll(findStatus, { interval: 100 }).toBe(401)

    const created = Promise.all(['a', 'b'].map((text) => page.notes.create({ text })))
    await page.tasks.find()
    await page.reach('waiting', 'waiting')
    await page.api.authenticate(credentials('alice'))
    expect(await created).toMatchObject([{ text: 'a' }, { text: 'b' }])
    expect(await notes()).toHaveLength(2)
  })
})

describe('a REST client', () => {
  it('keeps restored creates while the server cannot be reached', async () => {
    const device = createDevice(restClient)
    const first = await device.open()
    setOffline(first.client)
    for (const title of ['a', 'b']) abandon(first.tasks.create({ title, done: false }))
    first.close()
    vi.unstubAllGlobals()

    await server.stop()
    const second = await device.open()
    await second.reach('waiting', 'waiting')
    await expect(second.tasks.find()).rejects.toThrow()
    await server.start()
    await second.reach()
    expect(await server.db('tasks').orderBy('id').pluck('title')).toEqual(['a', 'b'])
  })

  it('keeps a patch pending through a network error', async () => {
    await server.insert('tasks', [{ id: 1, title: 'Plan', done: false }])
    const page = await createDevice(restClient).open()
    const task = await page.tasks.get(1)
    await server.stop()
    const saved = task.clone({ title: 'Planned' }).save()
    await expect(page.tasks.find()).rejects.toThrow()
    await page.reach('waiting')
    await server.start()
    expect(await saved).toMatchObject({ title: 'Planned' })
  })
})

it('sends a sign-up, but never stores its password', async () => {
  const device = createDevice(socketClient)
  const setItem = vi.spyOn(device.storage, 'setItem')
  const page = await device.open()
  const user = { name: 'Carol', email: 'carol@example.com', password: 'correct horse' }
  expect(await page.api.service('users').create(user)).toMatchObject({ name: 'Carol' })
  expect(setItem).not.toHaveBeenCalled()
})
