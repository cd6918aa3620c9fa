import { BadRequest, GeneralError } from '@feathersjs/errors'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { startServer, until } from './set-up.js'

describe.each(['socket', 'REST'] as const)('safeWrites over %s', (transport) => {
  async function start() {
    const server = await startServer({ hasPlugin: true })
    return { server, user: await server.join(transport) }
  }

  it.each(['holdRequest', 'holdAnswer'] as const)(
    'makes one record of a create cut off at %s',
    async (hold) => {
      const { server, user } = await start()
      const gate = server[hold]('create')
      const task = user.tasks.new({ title: 'Once' })
      const saving = task.save()
      await gate.reached
      await user.goOffline()
      await until(() => user.status.writes.value[0].state === 'waiting')
      expect(user.status.writes.value[0].cancel()).toBe(false)
      gate.release()
      user.goOnline()

      expect(await saving).toBe(task)
      expect(task.id).toBe(100)
      expect(server.stored()).toHaveLength(2)
      expect(user.tasks.store.items).toHaveLength(2)
    },
  )

  it('gives a remove that was cut off its result', async () => {
    const { server, user } = await start()
    const gate = server.holdAnswer('remove')
    const removing = user.tasks.remove(1)
    await gate.reached
    await user.goOffline()
    gate.release()
    user.goOnline()
    expect(await removing).toMatchObject({ id: 1 })
    expect(user.tasks.store.items).toEqual([])
  })

  it('keeps the keys that several users save in one object at the same moment', async () => {
    const server = await startServer({ hasPlugin: true })
    const users = await Promise.all([0, 1, 2, 3].map(() => server.join(transport)))
    await Promise.all(
      users.map(({ task }, at) => {
        const clone = task.clone()
        clone.address[`line${at}`] = at
        return clone.save()
      }),
    )
    expect(server.stored()[0].address).toMatchObject({ city: 'Oslo', line0: 0, line1: 1, line2: 2, line3: 3 })
  })

  it('lets one of two saves of a field win, and shows the other user the conflict', async () => {
    const server = await startServer({ hasPlugin: true })
    const users = await Promise.all([0, 1].map(() => server.join(transport)))
    const forms = users.map((user) => user.formOn(user.task))
    forms.forEach((form, at) => (form.clone.value.title = `By ${at}`))
    await Promise.all(forms.map((form) => form.submit()))

    const losers = forms.filter((form) => form.error.value)
    expect(losers).toHaveLength(1)
    expect(losers[0].error.value.name).toBe('Conflict')
    expect(losers[0].conflicts.value.title.theirs).toBe(server.stored()[0].title)
  })

  it('needs no get for a save that nobody contests', async () => {
    const { user } = await start()
    const get = vi.spyOn(user.tasks.service, 'get')
    const form = user.formOn(user.task)
    for (const city of ['Bergen', 'Bodø']) {
      form.clone.value.address.city = city
      await form.save()
    }
    expect(get).not.toHaveBeenCalled()
  })

  it('saves a field that a Model holds in another form than the server', async () => {
    const server = await startServer({ hasPlugin: true })
    const setupInstance = (task: any) => Object.assign(task, { rank: String(task.rank) })
    const { task } = await server.join(transport, { safeWrites: true, setupInstance })
    await task.clone({ rank: '2' }).save()
    expect(server.stored()[0].rank).toBe('2')
  })

  it.each([new BadRequest('No'), new GeneralError('Broken')])(
    "passes on the service's $name",
    async (error) => {
      const { server, user } = await start()
      server.failNext('patch', error)
      await expect(user.tasks.patch(1, { title: 'New' })).rejects.toMatchObject({ message: error.message })
    },
  )

  it('ends at the timeout with an unknown outcome, and a retry does not write twice', async () => {
    const { server, user } = await start()
    await user.tasks.patch(1, { rank: 2 })
    const gate = server.holdAnswer('create')
    const creating = user.tasks.create({ title: 'Once' }, { timeout: 600 })
    await gate.reached
    await user.goOffline()
    await expect(creating).rejects.toMatchObject({ name: 'OutcomeUnknown' })
    gate.release()
    user.goOnline()
    await until(() => user.status.isOnline.value)

    await user.status.writes.value[0].retry()
    expect(user.status.writes.value).toEqual([])
    expect(server.stored()).toHaveLength(2)
  })

  it("corrects a key for a change of this device's clock", async () => {
    const { server, user } = await start()
    await user.tasks.patch(1, { rank: 2 })
    // The server shares our clock, so only the making of the next key sees the wrong time.
    const now = Date.now()
    const random = vi.spyOn(crypto, 'getRandomValues')
    const clock = vi.spyOn(Date, 'now').mockReturnValue(now + 3_600_000)
    onTestFinished(() => void vi.restoreAllMocks())
    const saving = user.tasks.patch(1, { rank: 3 })
    clock.mockRestore()
    await saving
    expect(server.stored()[0].rank).toBe(3)
    expect(random.mock.calls.length).toBeGreaterThan(1)
  })

  it('says so if the server lacks the plugin, and sends nothing', async () => {
    const server = await startServer()
    const user = await server.join(transport, { safeWrites: true })
    await expect(user.tasks.patch(1, { title: 'New' })).rejects.toThrow('does not run safeWrites()')
    expect(server.callsTo('patch')).toEqual([])
  })
})

describe('a patch to a row that a page never saw', () => {
  const rows = Array.from({ length: 30 }, (_, at) => ({ id: at + 1, rank: at, done: at > 24, title: '' }))

  it('costs a request only if it has set a field that the query reads', async () => {
    const server = await startServer({ hasPlugin: true, rows })
    const user = await server.join('socket')
    const page = user.livePage({ done: false, $sort: { rank: 1 }, $limit: 5 })
    await until(() => page.data.length)
    await user.tasks.patch(1, { title: 'Greeted' })

    await server.others.patch(20, { title: 'Further down' })
    await server.others.patch(28, { rank: -5 })
    await until(() => user.tasks.store.getFromStore(28))
    await user.tasks.get(2)
    expect(server.callsTo('find')).toHaveLength(1)
    expect(page.total).toBe(25)

    await server.others.patch(21, { done: true })
    await until(() => page.total === 24)
  })
})
