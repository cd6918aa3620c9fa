import { BadRequest, Conflict } from '@feathersjs/errors'
import { useClone } from 'feathers-pinia-kit'
import { describe, expect, it } from 'vitest'
import { startServer, until } from './set-up.js'

describe.each([false, true])('a save made offline, with safeWrites: %s', (hasPlugin) => {
  async function offlineForm(settings?: object) {
    const server = await startServer({ hasPlugin })
    const user = await server.join('socket')
    const form = user.formOn(user.task, settings)
    await user.goOffline()
    return { server, user, form, clone: form.clone.value }
  }

  it("keeps a colleague's change to another key of the object", async () => {
    const { server, user, form, clone } = await offlineForm()
    clone.address.city = 'Bergen'
    const saving = form.save()
    await server.others.patch(1, { address: { city: 'Oslo', street: 'Kirkegata' } })
    user.goOnline()
    await saving

    expect(server.stored()[0].address).toEqual({ city: 'Bergen', street: 'Kirkegata' })
    expect(clone.address).toEqual({ city: 'Bergen', street: 'Kirkegata' })
    expect(form.isDirty.value).toBe(false)
  })

  it.each([
    ['keeps', (name: string) => name, 'c '],
    ['trims', (name: string) => name.trim(), 'c'],
  ])("keeps a colleague's item when two saves add items whose names the server %s", async (_, tidy, name) => {
    const server = await startServer({ hasPlugin, rows: [{ id: 1, lines: [{ id: 1, name: 'a' }] } as any] })
    let nextId = 100
    function giveIds({ data }: any) {
      data.lines = data.lines.map((line: any) => ({ id: line.id ?? nextId++, name: tidy(line.name) }))
    }
    server.others.hooks({ before: { patch: [giveIds] } })
    const user = await server.join('socket')
    const form = user.formOn(user.task)
    await user.goOffline()
    form.clone.value.lines.push({ name: 'c ' })
    const first = form.save()
    await until(() => user.task.lines.length === 2)
    form.clone.value.lines.push({ name: 'd' })
    const second = form.save()
    await server.others.patch(1, { lines: [{ id: 1, name: 'A' }] })
    user.goOnline()

    await Promise.all([first, second])
    expect(server.stored()[0].lines).toEqual([
      { id: 1, name: 'A' },
      { id: 100, name },
      { id: 101, name: 'd' },
    ])
    expect(form.isDirty.value).toBe(false)
  })

  it('sends an item whose id is a temp id once, though it is saved twice', async () => {
    const server = await startServer({ hasPlugin, rows: [{ id: 1, lines: [{ id: 1, name: 'a' }] } as any] })
    const user = await server.join('socket')
    const form = user.formOn(user.task)
    await user.goOffline()
    const list = user.api.service('lists').new({})
    const created = list.save()
    form.clone.value.lines.push({ id: list.__tempId, name: 'b' })
    const first = form.save()
    await until(() => user.task.lines.length === 2)
    form.clone.value.lines[0].name = 'z'
    const second = form.save()
    user.goOnline()

    await Promise.all([created, first, second])
    expect(server.stored()[0].lines).toEqual([
      { id: 1, name: 'z' },
      { id: 500, name: 'b' },
    ])
  })

  it('builds on the save of an earlier form, though the server has tidied that', async () => {
    const { server, user, form, clone } = await offlineForm()
    server.others.hooks({ before: { patch: [({ data }: any) => void (data.title = data.title.trim())] } })
    clone.title = 'One '
    const first = form.save()
    await until(() => user.task.title === 'One ')
    const next = user.formOn(user.task)
    next.clone.value.title = 'One two'
    const second = next.save()
    user.goOnline()

    await Promise.all([first, second])
    expect(server.stored()[0].title).toBe('One two')
  })

  it('is not sent if a path clashes, and goes once the user has seen the conflict', async () => {
    const { server, user, form, clone } = await offlineForm()
    clone.title = 'Mine'
    const saving = form.save()
    await server.others.patch(1, { title: 'Theirs' })
    user.goOnline()

    await expect(saving).rejects.toMatchObject({ name: 'Conflict', code: 409 })
    expect(server.callsTo('patch')).toEqual([])
    expect(form.conflicts.value).toEqual({ title: { base: 'Plan', mine: 'Mine', theirs: 'Theirs' } })
    expect(user.task.title).toBe('Theirs')

    await form.save()
    expect(server.stored()[0].title).toBe('Mine')
    expect(user.status.hasUnsaved.value).toBe(false)
  })

  it('lets a clone with no form be saved again after its conflict', async () => {
    const { server, user } = await offlineForm()
    const clone = user.task.clone({ title: 'Mine' })
    const saving = clone.save()
    await server.others.patch(1, { title: 'Theirs' })
    user.goOnline()
    await expect(saving).rejects.toMatchObject({ data: { conflicts: { title: { theirs: 'Theirs' } } } })

    await clone.save()
    expect(server.stored()[0].title).toBe('Mine')
  })

  it('is retried over the value that its conflict has named, and no newer one', async () => {
    const { server, user } = await offlineForm()
    const saving = user.task.clone({ title: 'Mine' }).save()
    await server.others.patch(1, { title: 'Theirs' })
    user.goOnline()
    await expect(saving).rejects.toBeInstanceOf(Conflict)
    await server.others.patch(1, { title: 'Newer' })
    await until(() => user.task.title === 'Newer')

    await user.status.writes.value[0].retry()
    expect(server.stored()[0].title).toBe('Newer')
    expect(user.status.writes.value).toMatchObject([
      { error: { data: { conflicts: { title: { mine: 'Mine', theirs: 'Newer' } } } } },
    ])
    await user.status.writes.value[0].retry()
    expect([server.stored()[0].title, user.status.writes.value]).toEqual(['Mine', []])
  })

  it('does not overwrite an edit that a live clone took in with no form to show it', async () => {
    const server = await startServer({ hasPlugin })
    const user = await server.join('socket')
    const clone: any = user.inScope(() => useClone({ task: user.task }, 'task', { deep: true })).value
    clone.title = 'Mine'
    await server.others.patch(1, { title: 'Theirs', rank: 2 })
    await until(() => clone.rank === 2)
    await user.goOffline()
    const saving = clone.save()
    user.goOnline()
    await expect(saving).rejects.toMatchObject({ data: { conflicts: { title: { theirs: 'Theirs' } } } })
  })

  it('does not clash with what the server made of its own earlier save', async () => {
    const { server, user, form, clone } = await offlineForm()
    server.others.hooks({ before: { patch: [({ data }: any) => void (data.title = data.title.trim())] } })
    const saves = ['One ', 'One two '].map((title) => {
      clone.title = title
      return form.save()
    })
    user.goOnline()
    await Promise.all(saves)
    expect(server.stored()[0].title).toBe('One two')
  })

  it('brings along the edit of an earlier save that was refused', async () => {
    const { server, user, form, clone } = await offlineForm()
    server.failNext('patch', new BadRequest())
    clone.address.city = 'Bergen'
    const first = form.submit()
    clone.address.zip = '5003'
    const second = form.save()
    await server.others.patch(1, { address: { city: 'Oslo', street: 'Kirkegata' } })
    user.goOnline()
    await Promise.all([first, second])
    expect(server.stored()[0].address).toEqual({ city: 'Bergen', street: 'Kirkegata', zip: '5003' })
  })

  it('keeps, as an update, what others have changed and added', async () => {
    const { server, user } = await offlineForm()
    const saving = user.tasks.update(1, user.task.clone({ title: 'Mine' }))
    await server.others.patch(1, { rank: 7, tag: 'new' })
    user.goOnline()
    await saving
    expect(server.stored()[0]).toMatchObject({ title: 'Mine', rank: 7, tag: 'new' })
  })
})

describe.each(['socket', 'REST'] as const)('over %s', (transport) => {
  it('merges the save that follows one of unknown outcome', async () => {
    const server = await startServer()
    const user = await server.join(transport)
    const form = user.formOn(user.task)
    const gate = server.holdAnswer('patch')
    form.clone.value.address.city = 'Bergen'
    const cutOff = form.submit()
    await gate.reached
    await user.goOffline()
    await cutOff
    await server.others.patch(1, { address: { city: 'Bergen', street: 'Kirkegata' } })

    user.goOnline()
    form.clone.value.address.city = 'Bergen sentrum'
    await form.save()
    expect(server.stored()[0].address).toEqual({ city: 'Bergen sentrum', street: 'Kirkegata' })
  })

  it.each([false, true])('reads `with` when the save leaves, with safeWrites: %s', async (hasPlugin) => {
    const server = await startServer({ hasPlugin })
    function lock({ data }: any) {
      if (data.version !== server.stored()[0].version) throw new Conflict('Stale')
      data.version++
    }
    server.others.hooks({ before: { patch: [lock] } })
    const user = await server.join(transport)
    const form = user.formOn(user.task, { with: 'version' })
    const saves = ['One', 'Two', 'Three'].map((title) => {
      form.clone.value.title = title
      return form.save()
    })
    await Promise.all(saves)
    expect(server.stored()[0]).toMatchObject({ title: 'Three', version: 4 })
    expect(form.isDirty.value).toBe(false)
  })

  it.each(['parent', 'child'])(
    'sends the real id of a new parent when the %s is saved first',
    async (first) => {
      const server = await startServer()
      const { api, tasks } = await server.join(transport)
      const list = api.service('lists').new({ name: 'Home' })
      const child = tasks.new({ title: 'Sweep', listId: list.__tempId, links: [{ to: list.__tempId }] })
      await Promise.all((first === 'parent' ? [list, child] : [child, list]).map((it) => it.save()))

      expect(server.stored()[1]).toMatchObject({ listId: 500, links: [{ to: 500 }] })
      expect(child.listId).toBe(500)
      await tasks.patch(1, { listId: list.__tempId ?? list.id })
      expect(server.stored()[0].listId).toBe(500)
    },
  )

  it("fails a child whose parent's create has failed", async () => {
    const server = await startServer()
    const { api, tasks } = await server.join(transport)
    server.failNext('create', new BadRequest('No name'))
    const list = api.service('lists').new({})
    const saves = [list.save(), tasks.create({ listId: list.__tempId })]
    const [, child] = await Promise.allSettled(saves)

    expect(child).toMatchObject({ reason: { name: 'DependencyFailed', cause: { message: 'No name' } } })
    expect(server.stored()).toHaveLength(1)
  })
})

describe('a write that holds a temp id', () => {
  it('waits for a stored temp to be saved, and fails if that is discarded', async () => {
    const server = await startServer()
    const { api, tasks, status } = await server.join('socket')
    const [kept, discarded] = [1, 2].map(() => api.service('lists').createInStore({}))
    const [first, second] = [kept, discarded].map((list) => tasks.create({ listId: list.__tempId }))
    await until(() => status.writes.value.length === 2)
    await kept.save()
    expect(await first).toMatchObject({ listId: 500 })
    discarded.removeFromStore()
    await expect(second).rejects.toMatchObject({ name: 'DependencyFailed' })
  })

  it('fails where two new records refer to each other', async () => {
    const { tasks } = await (await startServer()).join('socket')
    const [one, other] = [tasks.new({}), tasks.new({})]
    one.next = other.__tempId
    other.next = one.__tempId
    const outcomes = await Promise.allSettled([one.save(), other.save()])
    expect(outcomes).toMatchObject([{ reason: { message: /each other/ } }, { status: 'rejected' }])
  })

  it('leaves text that only looks like one', async () => {
    const { tasks } = await (await startServer()).join('socket')
    expect(await tasks.create({ title: 'temp-readings-2024' })).toMatchObject({ title: 'temp-readings-2024' })
  })
})
