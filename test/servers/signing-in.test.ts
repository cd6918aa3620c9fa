import 'fake-indexeddb/auto'
import { GeneralError } from '@feathersjs/errors'
import { clearStorage, syncWithStorage, syncWithStorageCompressed, useAuth } from 'feathers-pinia-kit'
import * as idb from 'idb-keyval'
import lz from 'lz-string'
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest'
import { reactive } from 'vue'
import { apiFor, inScope, memoryStorage } from '../apps/support.js'
import { credentials, nextEvent, restClient, socketClient, transports } from '../support/clients.js'
import { memoryApp } from '../support/memory-app.js'
import { useTestServer } from '../support/server.js'

const server = await useTestServer()

beforeEach(() =>
  server.insert('notes', [
    { id: 1, text: 'secret of alice', userId: 1 },
    { id: 2, text: 'secret of bob', userId: 2 },
  ]),
)
afterEach(async () => {
  vi.unstubAllGlobals()
  await idb.clear()
})

type Connect = typeof restClient

async function openTab(connect: Connect, storage: any = memoryStorage(), tokens = memoryStorage()) {
  const client: any = await connect(server, { auth: true })
  client.get('storage').storage = tokens
  const api = apiFor(client)
  const auth: any = reactive(inScope(() => useAuth({ api, servicePath: 'users' })))
  const notes = api.service('notes')
  const syncing = syncWithStorage(notes.store, ['itemsById'], storage)
  await syncing
  return { client, api, auth, notes, storage, tokens, syncing }
}

async function tabOfAlice(...args: Parameters<typeof openTab>) {
  const tab = await openTab(...args)
  await tab.auth.authenticate(credentials('alice'))
  await tab.notes.find()
  await tab.syncing.flush()
  return tab
}

type Tab = Awaited<ReturnType<typeof openTab>>

const goOffline = (...tabs: Tab[]) =>
  Promise.all([...tabs.map(({ client }) => client.io && nextEvent(client.io, 'disconnect')), server.stop()])
const logoutCalls = () => server.callsTo({ path: 'authentication', method: 'remove' })

describe.each(transports)('signing in over $name', ({ connect }) => {
  function returnFromOAuth(hash: string) {
    const location = { hash }
    vi.stubGlobal('window', { location })
    return location
  }

  test.each([
    { stored: 'no token', lasts: undefined },
    { stored: 'an expired token', lasts: -10 },
    { stored: "another user's token", lasts: 3600 },
  ])('takes the token that OAuth leaves in the URL, with $stored stored', async ({ lasts }) => {
    const { auth, tokens } = await openTab(connect)
    if (lasts) tokens.setItem('feathers-jwt', await server.tokenFor('alice', lasts))
    const location = returnFromOAuth(`#access_token=${await server.tokenFor('bob')}`)

    await auth.reAuthenticate()

    expect([auth.user?.name, auth.error, location.hash]).toEqual(['Bob', null, '#'])
  })

  test("shows OAuth's error", async () => {
    const { auth } = await openTab(connect)
    returnFromOAuth('#error=Access%20denied')
    await auth.reAuthenticate()
    expect([auth.isAuthenticated, auth.error.message]).toEqual([false, 'Access denied'])
  })

  test('getPromise settles with no token', async () => {
    const { auth } = await openTab(connect)
    expect([await auth.getPromise(), auth.isInitDone, auth.error]).toEqual([undefined, true, null])
  })

  test('getPromise signs in with the stored token, once for all who ask', async () => {
    const { auth, tokens } = await openTab(connect)
    tokens.setItem('feathers-jwt', await server.tokenFor('bob'))
    await Promise.all([auth.getPromise(), auth.getPromise()])
    expect([auth.user.name, server.calls.length]).toEqual(['Bob', 1])
  })

  test.each(['auth', 'client'] as const)('getPromise waits for a sign-in on the %s', async (caller) => {
    const tab = await openTab(connect)
    const guard = tab.auth.getPromise()
    void tab[caller].authenticate(credentials('bob'))
    expect([(await guard).user.name, server.calls.length]).toEqual(['Bob', 1])
  })
})

test('signing in again goes on for as long as the server fails', async () => {
  const { auth, notes, client } = await tabOfAlice(socketClient)
  for (let count = 0; count < 5; count++)
    server.failNext({ path: 'authentication' }, new GeneralError('No database yet'))
  server.dropSockets()
  await nextEvent(client.io, 'disconnect')

  await notes.patch(1, { text: 'saved' })

  expect([auth.isAuthenticated, auth.error, notes.store.items[0].text]).toEqual([true, null, 'saved'])
})

describe.each(transports)('a logout over $name', ({ connect, name }) => {
  const tracesOf = ({ tokens, storage, notes, auth }: Tab) => [
    ...[...tokens.keys(), ...storage.keys(), ...notes.store.items],
    ...(auth.isAuthenticated ? ['signed in'] : []),
  ]

  describe.each(['auth', 'api', 'client'] as const)('on the %s', (caller) => {
    test('clears all at once, and nothing of the user comes back before the answer', async () => {
      const tab = await tabOfAlice(connect)
      const list = inScope(() => tab.notes.useFind({}, { paginateOn: 'server' }))
      await list.request
      const gate = server.holdRequest({ path: 'authentication' })

      const logout = tab[caller].logout()
      expect(tracesOf(tab)).toEqual([])

      await gate.reached
      await server.app.service('notes').patch(1, { text: 'news for alice' })
      gate.release()
      expect((await logout).user.name).toBe('Alice')
      await expect.poll(() => list.error?.code).toBe(401)
      await tab.syncing.flush()
      expect(tracesOf(tab)).toEqual([])
    })

    test('clears all at once offline, and the user stays out afterwards', async () => {
      const tab = await tabOfAlice(connect)
      await goOffline(tab)

      const logout = Promise.allSettled([tab[caller].logout()])
      expect(tracesOf(tab)).toEqual([])
      expect((await logout)[0].status).toBe(name === 'REST' ? 'rejected' : 'fulfilled')
      await expect(tab.api.reAuthenticate()).rejects.toMatchObject({ code: 401 })

      await server.start()
      await expect(tab.notes.find()).rejects.toMatchObject({ code: 401 })
      expect([tracesOf(tab), logoutCalls().length]).toEqual([[], name === 'REST' ? 0 : 1])
    })

    test('does not end the stay of a user who signs in right after it', async () => {
      const tab = await tabOfAlice(connect)
      await Promise.all([tab[caller].logout(), tab[caller].authenticate(credentials('bob'))])
      expect([tab.auth.user.name, (await tab.notes.find()).data[0].text]).toEqual(['Bob', 'secret of bob'])
      expect(tab.tokens.keys()).toEqual(['feathers-jwt'])
    })
  })

  test('overtakes a sign-in that is under way', async () => {
    const tab = await openTab(connect)
    await Promise.all([tab.auth.authenticate(credentials('alice')), tab.auth.logout()])
    expect([tracesOf(tab), tab.api.service('users').store.items]).toEqual([[], []])
    await expect(tab.notes.find()).rejects.toMatchObject({ code: 401 })
  })
})

describe('a logout over a socket that is down', () => {
  test('lets the next user sign in before the reconnect', async () => {
    const tab = await tabOfAlice(socketClient)
    await goOffline(tab)
    await tab.auth.logout()
    const signIn = tab.auth.authenticate(credentials('bob'))
    await server.start()
    await signIn
    expect([tab.auth.user.name, (await tab.notes.find()).data[0].text]).toEqual(['Bob', 'secret of bob'])
  })

  test('reaches the server as the user after a drop has cut it off', async () => {
    const tab = await tabOfAlice(socketClient)
    const gate = server.holdRequest({ path: 'authentication' })
    void tab.auth.logout()
    await gate.reached
    const loggedOut = nextEvent(server.app, 'logout')
    server.dropSockets()
    expect((await loggedOut).user.name).toBe('Alice')
    await expect(tab.notes.find()).rejects.toMatchObject({ code: 401 })
    expect(tab.tokens.keys()).toEqual([])
  })
})

describe.each(transports)('another tab, over $name,', ({ connect }) => {
  describe.each([
    { kind: 'a synchronous storage', create: memoryStorage },
    { kind: 'IndexedDB', create: () => idb },
  ])('on $kind', ({ create }) => {
    /** Tabs share what is stored, and no object. */
    async function twoTabs(sharesToken = true) {
      const [storage, tokens] = [create(), memoryStorage()]
      const first = await tabOfAlice(connect, { ...storage }, tokens)
      const second = await tabOfAlice(connect, { ...storage }, sharesToken ? tokens : undefined)
      return { first, second, storage, tokens }
    }

    test.each([true, false])('clears its stores at a logout (shared token: %s)', async (sharesToken) => {
      const { first, second, storage } = await twoTabs(sharesToken)
      await first.auth.logout()

      await expect.poll(() => [second.auth.isAuthenticated, second.notes.store.items]).toEqual([false, []])
      await expect(second.notes.find()).rejects.toMatchObject({ code: 401 })
      await second.syncing.flush()
      expect([await storage.keys(), second.tokens.keys()]).toEqual([[], []])
    })

    test('writes nothing back before it has heard of the logout', async () => {
      vi.stubGlobal('BroadcastChannel', undefined)
      const { first, second, storage } = await twoTabs()
      await first.auth.logout()

      await second.notes.patch(1, { text: 'another secret' })
      await second.syncing.flush()

      expect(await storage.keys()).toEqual([])
      await expect.poll(() => second.notes.store.items).toEqual([])
    })

    test("leaves the next user's token and data alone", async () => {
      const { first, second, tokens } = await twoTabs()
      await first.auth.authenticate(credentials('bob'))
      await first.notes.find()
      await first.syncing.flush()

      await expect.poll(() => second.auth.isAuthenticated).toBe(false)
      const third = await openTab(connect, first.storage, tokens)
      expect(third.notes.store.items).toMatchObject([{ text: 'secret of bob' }])
    })

    test('stays signed in at a mere clearStorage, and goes on writing', async () => {
      const { first, second, storage } = await twoTabs()
      await clearStorage(first.storage)

      await expect
        .poll(async () => {
          second.notes.createInStore({ id: Math.random() })
          await second.syncing.flush()
          return storage.keys()
        })
        .toEqual(['service:notes'])
      expect(second.auth.isAuthenticated).toBe(true)
    })
  })

  test('stays signed in if it shares no storage', async () => {
    const tokens = memoryStorage()
    const [first, second] = [
      await tabOfAlice(connect, undefined, tokens),
      await tabOfAlice(connect, undefined, tokens),
    ]
    const apart = await tabOfAlice(connect)
    await first.auth.logout()
    await expect.poll(() => second.auth.isAuthenticated).toBe(false)
    expect([(await apart.notes.find()).total, apart.storage.keys()]).toEqual([1, ['service:notes']])
  })

  test('does not bring the token back when both were offline', async () => {
    const first = await tabOfAlice(connect)
    const second = await tabOfAlice(connect, { ...first.storage }, first.tokens)
    await goOffline(first, second)
    await first.auth.logout().catch(String)
    await expect.poll(() => second.notes.store.items).toEqual([])

    await server.start()
    for (const { notes } of [first, second]) await expect(notes.find()).rejects.toMatchObject({ code: 401 })
    expect([first.tokens.keys(), first.storage.keys()]).toEqual([[], []])
  })
})

describe('clearStorage', () => {
  const own = {
    'service.url': 'https://example.com',
    'service:config': '{"retries":3}',
    'my:service.worker': '',
    cart: '{"itemsById":{}}',
  }

  /** What an earlier visit has left, beside the app's own keys. */
  function leftBehind() {
    const bare = '{"itemsById":{"1":{"id":1}}}'
    const storage = memoryStorage({
      ...own,
      'service:bare': bare,
      'service:packed': lz.compress(bare),
      'service:packed-16': lz.compressToUTF16(bare),
    })
    const api = apiFor(memoryApp().client)
    for (const [path, sync] of Object.entries({ plain: syncWithStorage, small: syncWithStorageCompressed })) {
      void sync(api.service(path).store, ['itemsById'], { ...storage })
      api.service(path).createInStore({ id: 1 })
    }
    api.dispose()
    expect(storage.keys()).toHaveLength(9)
    return storage
  }

  test.each([
    { name: 'the function', clear: clearStorage },
    { name: "the api's", clear: (storage: any) => apiFor(memoryApp().client, { storage }).clearStorage() },
  ])("$name removes the stores' data at once, and none of the app's", ({ clear }) => {
    const storage = leftBehind()
    void clear(storage)
    expect(Object.fromEntries(storage.items)).toEqual(own)
  })

  test('does so in IndexedDB', async () => {
    await idb.setMany([...leftBehind().items, ['service:photo', new Uint8Array(2)]])
    await clearStorage(idb)
    expect((await idb.keys()).sort()).toEqual([...Object.keys(own), 'service:photo'].sort())
  })

  test('does so at a logout', async () => {
    const storage = leftBehind()
    await apiFor(await restClient(server, { as: 'alice' }), { storage, syncWithStorage: true }).logout()
    expect(Object.fromEntries(storage.items)).toEqual(own)
  })
})

describe('restoring', () => {
  const restored = (itemsById: object) => {
    const storage = memoryStorage({ 'service:rows': JSON.stringify({ itemsById }) })
    return apiFor(memoryApp().client, { idField: undefined, storage, syncWithStorage: true }).service('rows')
      .store
  }

  test('learns that rows are keyed by _id', () => {
    expect(restored({ a: { _id: 'a', text: 'Kept' } }).getFromStore('a')).toMatchObject({ text: 'Kept' })
  })

  test('keys a row whose id is an object by its content', () => {
    const row = { id: { team: 1, user: 2 }, text: 'Kept' }
    expect(restored({ '[object Object]': row }).getFromStore(row)).toMatchObject({ text: 'Kept' })
  })
})
