import authentication from '@feathersjs/authentication-client'
import { feathers } from '@feathersjs/feathers'
import { defineStore, useAuth, useForm } from 'feathers-pinia-kit'
import { createPinia, defineStore as definePiniaStore } from 'pinia'
import { beforeEach, describe, expect, it, vi } from 'vitest'
import { credentials, nextEvent, restClient, socketClient, transports } from '../support/clients.js'
import { accounts, useTestServer } from '../support/server.js'
import { apiFor, captureWarnings, inScope, memoryStorage } from './support.js'

const server = await useTestServer()

beforeEach(() =>
  server.insert('notes', [
    { id: 1, text: 'secret of alice', userId: 1 },
    { id: 2, text: 'secret of bob', userId: 2 },
  ]),
)

async function setUp(connect: typeof restClient, options: object = {}, config: object = {}) {
  const client: any = await connect(server, { auth: true })
  const pinia = createPinia()
  const api = apiFor(client, { pinia, ...config })
  const auth = definePiniaStore('auth', () => useAuth({ api, servicePath: 'users', ...options }))(pinia)
  return { client, pinia, api, auth: auth as any, notes: api.service('notes') }
}

const textsOf = (rows: any[]) => rows.map(({ text }) => text)
const signInCalls = () => server.callsTo({ path: 'authentication', method: 'create' })

describe.each(transports)('useAuth over $name', ({ connect }) => {
  it('signs in, and shows the user as the live stored record', async () => {
    const { api, auth } = await setUp(connect)
    const attempt = auth.authenticate(credentials('alice'))
    expect(auth).toMatchObject({ isPending: true, isAuthenticated: false, user: null })

    expect((await attempt).accessToken).toBeTypeOf('string')
    expect(auth).toMatchObject({ isPending: false, isAuthenticated: true, userId: 1, error: null })
    expect(auth.user).toBe(api.service('users').getFromStore(1).value)

    await api.service('users').patch(1, { name: 'Alicia' })
    expect(auth.user.name).toBe('Alicia')
  })

  it('reports a wrong password, and signs nobody in', async () => {
    const { auth } = await setUp(connect)

    await expect(auth.authenticate({ ...credentials('alice'), password: 'no' })).rejects.toThrow(
      'Invalid login',
    )

    expect(auth).toMatchObject({ error: { code: 401 }, isAuthenticated: false, isPending: false, user: null })
    auth.clearError()
    expect(auth.error).toBeNull()
  })

  it('signs in with a stored token', async () => {
    const { client, auth } = await setUp(connect)
    await client.authentication.setAccessToken(await server.tokenFor('bob'))
    const guard = auth.getPromise()

    await auth.reAuthenticate()

    expect(auth).toMatchObject({ isInitDone: true, user: { name: 'Bob' } })
    expect(await guard).toMatchObject({ user: { id: 2 } })
  })

  it.each([
    { skipTokenCheck: false, requests: 0 },
    { skipTokenCheck: true, requests: 1 },
  ])('reports an expired token with skipTokenCheck $skipTokenCheck', async ({ skipTokenCheck, requests }) => {
    const { client, auth } = await setUp(connect, { skipTokenCheck })
    const token = await server.tokenFor('alice', -10)
    await client.authentication.setAccessToken(token)

    await auth.reAuthenticate()

    expect(auth.isTokenExpired(token)).toBe(true)
    expect(auth).toMatchObject({ error: { code: 401 }, isAuthenticated: false, isInitDone: true })
    expect(await client.authentication.getAccessToken()).toBeNull()
    expect(signInCalls()).toHaveLength(requests)
  })

  it('leaves no row, page, clone or stored byte of one user to the next', async () => {
    const storage = memoryStorage({
      'service:unopened': '{"itemsById":{"1":"secret of alice"}}',
      theme: 'dark',
    })
    const { pinia, auth, notes } = await setUp(connect, {}, { storage, syncWithStorage: true })
    await auth.authenticate(credentials('alice'))
    const list = inScope(() => notes.useFind({}, { paginateOn: 'server' }))
    await list.request
    list.data[0].clone()
    notes.createInStore({ text: 'draft of alice' })
    await expect.poll(() => storage.getItem('service:notes')).toContain('secret of alice')

    await auth.logout()

    expect(auth).toMatchObject({ isAuthenticated: false, user: null })
    expect(JSON.stringify([pinia.state.value, [...storage.items]])).not.toMatch(/alice/i)
    expect(storage.getItem('theme')).toBe('dark')

    await auth.authenticate(credentials('bob'))
    await expect.poll(() => textsOf(list.data)).toEqual(['secret of bob'])
    await expect.poll(() => storage.getItem('service:notes')).toContain('secret of bob')
    expect(JSON.stringify([pinia.state.value, [...storage.items]])).not.toMatch(/alice/i)
  })

  it('clears the stores when another user signs in with no logout', async () => {
    const { auth, notes } = await setUp(connect)
    await auth.authenticate(credentials('alice'))
    const list = inScope(() => notes.useFind({}, { paginateOn: 'server' }))
    await list.request

    await auth.authenticate(credentials('bob'))

    expect(auth.user.name).toBe('Bob')
    expect(notes.getFromStore(1).value).toBeNull()
    await expect.poll(() => textsOf(list.data)).toEqual(['secret of bob'])
  })

  it('drops late answers, and cancels queued writes and autosaves', async () => {
    const { auth, notes } = await setUp(connect)
    await auth.authenticate(credentials('alice'))
    const note = await notes.get(1)
    const gates = [server.holdAnswer('find'), server.holdAnswer('patch')]
    const calls = Promise.allSettled([
      notes.find(),
      notes.patch(1, { text: 'sent' }),
      notes.patch(1, { text: 'queued' }),
    ])
    await Promise.all(gates.map(({ reached }) => reached))
    const form: any = inScope(() => useForm(note, { autosave: 60_000 }))
    form.clone.value.text = 'autosaved'

    await auth.logout()
    await auth.authenticate(credentials('bob'))
    for (const gate of gates) gate.release()
    await form.submit()

    expect((await calls)[2].status).toBe('rejected')
    expect(notes.store.items).toEqual([])
    expect(server.callsTo('patch').map(({ data }) => data.text)).toEqual(['sent'])
  })

  it.each([true, false])('stores no write that is answered after a logout (ours: %s)', async (isOurs) => {
    const { client, auth, notes } = await setUp(connect, {}, { debounceEventsTime: 0 })
    await auth.authenticate(credentials('alice'))
    const gate = server.holdAnswer('patch')
    const patched = (isOurs ? notes : client.service('notes')).patch(1, { text: 'late' })
    await gate.reached

    await auth.logout()
    gate.release()
    await patched

    expect(notes.store.items).toEqual([])
  })

  it.each([
    { next: 'bob', outcome: 'rejected', sent: 0 },
    { next: 'alice', outcome: 'fulfilled', sent: 1 },
  ] as const)("sends Alice's write $sent times if it comes due while $next signs in", async (expected) => {
    const { auth, notes } = await setUp(connect)
    await auth.authenticate(credentials('alice'))
    const note = await notes.get(1)

    const signIn = auth.authenticate(credentials(expected.next))
    const [, save] = await Promise.allSettled([signIn, note.clone({ text: 'draft' }).save()])

    expect([save.status, server.callsTo('patch').length]).toEqual([expected.outcome, expected.sent])
  })

  it("sends a write that was made before the next user's sign-in as its own user", async () => {
    const { auth, notes } = await setUp(connect)
    await auth.authenticate(credentials('alice'))

    const [note] = await Promise.all([
      notes.patch(1, { text: 'mine' }),
      auth.authenticate(credentials('bob')),
    ])

    expect(note).toMatchObject({ text: 'mine', userId: 1 })
  })

  it('drops the server-rendered state of a store that is not in use yet', async () => {
    const { client, pinia, api, auth } = await setUp(connect)
    const useNotes = defineStore({ servicePath: 'notes' })
    const useKept = defineStore({ servicePath: 'tasks', clearOnLogout: false })
    const onServer = createPinia()
    const rendered = [
      apiFor(client, { pinia: onServer, ssr: true }).service('cities').store,
      useNotes(onServer),
      useKept(onServer),
    ]
    for (const store of rendered) store.addToStore({ id: 1 })
    Object.assign(pinia.state.value, JSON.parse(JSON.stringify(onServer.state.value)))
    await auth.authenticate(credentials('alice'))

    await auth.logout()

    const stores = [api.service('cities').store, useNotes(pinia), useKept(pinia)]
    expect(stores.map(({ itemIds }) => itemIds)).toEqual([[], [], ['1']])
  })

  it('ends the stay after a logout that fails', async () => {
    const { client, auth, notes } = await setUp(connect)
    await auth.authenticate(credentials('alice'))
    const list = inScope(() => notes.useFind({}, { paginateOn: 'server' }))
    await list.request
    server.failNext({ path: 'authentication', method: 'remove' })

    await expect(auth.logout()).rejects.toMatchObject({ code: 500 })

    expect(auth).toMatchObject({ isAuthenticated: false, isLogoutPending: false, error: { code: 500 } })
    expect(await client.authentication.getAccessToken()).toBeNull()
    await expect.poll(() => list.error).toMatchObject({ code: 401 })
    expect(notes.store.items).toEqual([])
  })
})

describe('useAuth', () => {
  it('takes no token for no error', async () => {
    const onInitError = vi.fn()
    const { auth } = await setUp(restClient, { onInitError })

    await auth.reAuthenticate()

    expect(auth).toMatchObject({ isInitDone: true, isAuthenticated: false, error: null })
    expect(onInitError).toHaveBeenCalledOnce()
  })

  it('lets its handlers replace the result', async () => {
    const { auth } = await setUp(restClient, {
      onSuccess: ({ user }: any) => user.name,
      onError: (error: any) => error.code,
      onLogoutSuccess: () => 'gone',
    })

    expect(await auth.authenticate({ ...credentials('bob'), password: 'no' })).toBe(401)
    expect(await auth.authenticate(credentials('bob'))).toBe('Bob')
    expect(await auth.logout()).toBe('gone')
  })

  it("clears the stores after the Feathers client's logout with an expired token", async () => {
    const { client, auth, notes } = await setUp(restClient)
    await auth.authenticate(credentials('alice'))
    await notes.find()
    client.set('authentication', Promise.resolve({ accessToken: await server.tokenFor('alice', -60) }))

    await client.logout()

    expect([notes.store.items, auth.isAuthenticated]).toEqual([[], false])
  })

  it('follows a client that signed in before it, or logs out behind its back', async () => {
    const client = await restClient(server, { as: 'alice' })
    const auth = inScope(() => useAuth({ api: apiFor(client), servicePath: 'users' }))

    await auth.getPromise()
    expect(auth.user.value).toMatchObject({ name: 'Alice' })

    await client.logout()
    expect([auth.isAuthenticated.value, auth.user.value]).toEqual([false, null])
  })

  it('keeps the user in an options store', async () => {
    const api = await restClient(server, { auth: true })
    const userStore = defineStore({ servicePath: 'users', clients: { api } })(createPinia())
    const auth = inScope(() => useAuth({ api, userStore }))

    await auth.authenticate(credentials('bob'))
    expect(auth.user.value).toBe(userStore.getFromStore(2))

    await auth.logout()
    expect(userStore.items).toEqual([])
  })

  it('signs in the user whose id is 0', async () => {
    const [{ password }] = await server.db('users').where({ id: 1 })
    await server.insert('users', [{ id: 0, name: 'Zero', email: 'zero@example.com', password }])
    const { auth } = await setUp(restClient)

    await auth.authenticate({ ...credentials('alice'), email: 'zero@example.com' })

    expect(auth).toMatchObject({ isAuthenticated: true, userId: 0, user: { name: 'Zero' } })
  })

  it('keeps the stores with clearOnLogout: false, and storage still names their owner', async () => {
    const storage = memoryStorage()
    const { api, auth, notes } = await setUp(
      restClient,
      {},
      { clearOnLogout: false, storage, syncWithStorage: true },
    )
    await auth.authenticate(credentials('alice'))
    await notes.find()

    await auth.logout()

    expect(textsOf(notes.store.items)).toEqual(['secret of alice'])
    api.dispose()
    expect(JSON.parse(storage.getItem('service:notes')!).owner).toBe('1')
  })

  it('says what is wrong with its set-up', async () => {
    const warnings = captureWarnings()
    const bare = feathers().configure(authentication())
    expect(() => useAuth({ api: feathers() })).toThrow('client.configure(authentication())')
    expect(() => useAuth({ api: bare, servicePath: 'users' })).toThrow('createPiniaClient')

    const { auth } = await setUp(restClient, { entityKey: 'account' })
    await auth.authenticate(credentials('alice'))

    expect(warnings).toEqual([expect.stringContaining('Check entityKey and idField')])
  })
})

describe('a socket that drops', () => {
  it('holds a find until the user is signed in again, and clears nothing', async () => {
    const { client, auth, notes } = await setUp(socketClient)
    await auth.authenticate(credentials('alice'))
    const note = await notes.get(1)
    const gate = server.holdRequest({ path: 'authentication' })
    server.dropSockets()
    await nextEvent(client.io, 'disconnect')

    const found = notes.find()
    await gate.reached
    expect(server.callsTo('find')).toEqual([])
    gate.release()

    expect((await found).data[0]).toBe(note)
    expect(auth.isAuthenticated).toBe(true)
  })

  it('reports a token that expired meanwhile', async () => {
    const { client, auth } = await setUp(socketClient)
    await auth.authenticate(credentials('alice'))
    await client.authentication.setAccessToken(await server.tokenFor('alice', -10))

    server.dropSockets()

    await expect.poll(() => auth.error).toMatchObject({ code: 401 })
    expect(auth).toMatchObject({ isAuthenticated: false, user: null })
  })

  it('is opened again after the server has closed it for its expired token', async () => {
    const { client, api, auth } = await setUp(socketClient)
    const closed = nextEvent(client.io, 'disconnect')
    await auth.authenticate({ strategy: 'jwt', accessToken: await server.tokenFor('alice', 3) })

    expect(await closed).toBe('io server disconnect')

    await expect.poll(() => auth.error).toMatchObject({ code: 401 })
    expect([auth.isAuthenticated, (await api.service('tasks').find()).total]).toEqual([false, 0])
    await auth.authenticate(credentials('bob'))
    expect(auth.user.name).toBe('Bob')
  })

  it('is not opened again and again where the server turns it away', async () => {
    const { client, auth } = await setUp(socketClient)
    await auth.authenticate({ strategy: 'jwt', accessToken: await server.tokenFor('alice', 300) })
    async function isReopenedAfterKick() {
      const closed = nextEvent(client.io, 'disconnect')
      ;(server.app as any).io.disconnectSockets()
      await closed
      return client.io.active
    }

    expect(await isReopenedAfterKick()).toBe(true)
    await nextEvent(client, 'login')
    expect(await isReopenedAfterKick()).toBe(false)
  })

  it("fails the api's own sign-in that it cut off", async () => {
    const { api } = await setUp(socketClient)
    const gate = server.holdRequest({ path: 'authentication' })
    const attempt = api.authenticate(credentials('alice'))
    await gate.reached

    server.dropSockets()

    await expect(attempt).rejects.toThrow('The connection dropped')
  })

  it('fails a sign-in that it cut off', async () => {
    const { auth } = await setUp(socketClient)
    const gate = server.holdRequest({ path: 'authentication' })
    const attempt = auth.authenticate(credentials('alice'))
    await gate.reached

    server.dropSockets()

    await expect(attempt).rejects.toThrow('The connection dropped')
    expect(auth.isPending).toBe(false)
    await auth.authenticate(credentials('alice'))
    expect(auth.isAuthenticated).toBe(true)
  })

  it('finishes a reAuthenticate that it cut off', async () => {
    const { client, auth } = await setUp(socketClient)
    await client.authentication.setAccessToken(await server.tokenFor('alice'))
    const gate = server.holdRequest({ path: 'authentication' })
    void auth.reAuthenticate()
    await gate.reached

    server.dropSockets()
    await auth.getPromise()

    expect(auth).toMatchObject({ isInitDone: true, isAuthenticated: true, error: null })
  })

  it('finishes a logout that it cut off', async () => {
    const { client, auth } = await setUp(socketClient)
    await auth.authenticate(credentials('alice'))
    const gate = server.holdRequest({ path: 'authentication' })
    const logout = auth.logout()
    await gate.reached

    server.dropSockets()
    await logout

    expect(auth).toMatchObject({ isAuthenticated: false, isLogoutPending: false })
    expect(await client.authentication.getAccessToken()).toBeNull()
  })
})

describe("one user's persisted data", () => {
  async function visit(storage: object, token?: string) {
    const client: any = await restClient(server, { auth: true })
    if (token) await client.authentication.setAccessToken(token)
    const api = apiFor(client, { storage, syncWithStorage: true })
    return { api, notes: api.service('notes') }
  }

  async function storageOfAlice() {
    const storage = memoryStorage()
    const { api, notes } = await visit(storage)
    await api.authenticate(credentials('alice'))
    await notes.find()
    api.dispose()
    return storage
  }

  it('goes with a logout though its store is not in use, where another service keeps its own', async () => {
    const storage = await storageOfAlice()
    storage.setItem('service:cities', '{"itemsById":{}}')
    const services = { cities: { clearOnLogout: false } }
    const api = apiFor(await restClient(server, { as: 'alice' }), {
      storage,
      syncWithStorage: true,
      services,
    })

    await api.logout()

    expect(storage.keys()).toEqual(['service:cities'])
  })

  it('shows to the holder of their token before the server is asked', async () => {
    const storage = await storageOfAlice()
    server.calls.length = 0

    const { notes } = await visit(storage, await server.tokenFor('alice'))

    await expect.poll(() => textsOf(notes.store.items)).toEqual(['secret of alice'])
    expect(server.calls).toEqual([])
  })

  it('waits, unseen and unchanged, until they sign in', async () => {
    const storage = await storageOfAlice()
    const before = storage.getItem('service:notes')
    const anonymous = await visit(storage)
    anonymous.notes.createInStore({ id: 9, text: 'local' })
    anonymous.api.dispose()
    expect(storage.getItem('service:notes')).toBe(before)

    const { api, notes } = await visit(storage)
    expect(notes.store.items).toEqual([])
    await api.authenticate(credentials('alice'))

    expect(textsOf(notes.store.items)).toEqual(['secret of alice'])
  })

  it.each(['a token', 'a password'])('is removed when another user comes with %s', async (way) => {
    const storage = await storageOfAlice()

    const { api, notes } = await visit(storage, way === 'a token' ? await server.tokenFor('bob') : undefined)
    const { user } = await (way === 'a token' ? api.reAuthenticate() : api.authenticate(credentials('bob')))

    expect(user.email).toBe(accounts.bob.email)
    expect(notes.store.items).toEqual([])
    expect(storage.getItem('service:notes') ?? '').not.toContain('alice')
  })
})
