import { useForm } from 'feathers-pinia-kit'
import { beforeEach, describe, expect, test } from 'vitest'
import { transports, useClient } from './support/client.js'
import { idField, useServer, type Row } from './support/server.js'

const RECHECK_MS = 30_000

const server = await useServer()
beforeEach(() => server.empty('tasks', 'messages', 'notes'))

const texts = (rows: Row[]) => rows.map((row) => row.text)

describe.each(transports)('over %s', (transport) => {
  test('the password of a sign-up stays neither on the record, nor in the form, nor in storage', async () => {
    const written: string[] = []
    const storage = {
      getItem: () => null,
      setItem: (_: string, text: string) => written.push(text),
      removeItem() {},
    }
    const { api, pinia, use, settle } = await useClient(server, transport, { syncWithStorage: true, storage })
    const form = use(() => useForm<Row>(api.service('users').new({ email: '', password: '' })))
    const email = `${transport}@example.com`

    Object.assign(form.clone.value!, { email, password: 'open sesame' })
    const user = await form.save()
    await settle()

    expect(user).toMatchObject({ email })
    expect(written.join()).toContain(email)
    expect(JSON.stringify([user, form.clone.value, pinia.state.value, written])).not.toContain('open sesame')
    expect(form.isDirty.value).toBe(false)
  })

  test.each([
    ['remove', (messages: any, id: unknown) => messages.remove(id)],
    [
      'an eager remove',
      (messages: any, id: unknown) => messages.getFromStore(id).value.remove({ eager: true }),
    ],
    ['patch', (messages: any, id: unknown) => messages.patch(id, { text: 'Mine now' })],
    ['get', (messages: any, id: unknown) => messages.get(id)],
  ])("someone else's message stays listed after a 404 from %s", async (_, call) => {
    const theirs = await server.asColleague('messages').create({ text: 'Theirs' })
    const { api, openPage, settle } = await useClient(server, transport)
    const page = openPage('messages')
    await settle()

    await expect(call(api.service('messages'), theirs[idField])).rejects.toMatchObject({ code: 404 })
    expect([texts(page.data), page.total]).toEqual([['Theirs'], 1])
    await settle()
    expect([texts(page.data), page.total]).toEqual([['Theirs'], 1])
  })

  test.each([
    ['remove', (tasks: any, query: Row) => tasks.remove(null, { query })],
    ['patch', (tasks: any, query: Row) => tasks.patch(null, { title: 'Lost' }, { query })],
  ])('a multi %s with an empty condition is refused', async (_, call) => {
    const colleague = server.asColleague('tasks')
    await colleague.create({ title: 'Kept', rank: 1 })
    const { api, requests } = await useClient(server, transport)
    requests.length = 0

    for (const query of [{ rank: {} }, { $or: [{ rank: 2 }, { rank: {} }] }]) {
      await expect(async () => call(api.service('tasks'), query)).rejects.toThrow()
    }
    expect(requests).toEqual([])
    expect((await colleague.find()).data).toMatchObject([{ title: 'Kept' }])
  })

  describe('soft deletes', () => {
    /** Shows one note in a list, a get and a form. `writer` is a user whose writes this client hears of. */
    async function showNote(options?: Row) {
      const id = (await server.asColleague('notes').create({ text: 'A note' }))[idField]
      const client = await useClient(server, transport, options)
      const notes = client.api.service('notes')
      const page = client.openPage('notes')
      const get = client.use(() => notes.useGet(id))
      const form = client.use(() => useForm<Row>(() => get.data))
      await client.settle()

      const shown = () => ({
        list: page.data.length > 0,
        get: !!get.data,
        form: !!form.clone.value && !form.isRemoved.value,
      })
      expect(shown()).toEqual({ list: true, get: true, form: true })
      return { ...client, id, shown, writer: transport === 'socket' ? server.asColleague('notes') : notes }
    }

    test('a row that a hook now hides is gone within recheck', async () => {
      const { id, writer, shown, pass, settle } = await showNote()
      await writer.patch(id, { deleted: true })
      await settle()
      await pass(RECHECK_MS)
      expect(shown()).toEqual({ list: false, get: false, form: false })
    })

    test("it is gone at once with realtime: 'refetch'", async () => {
      const { id, writer, shown, settle } = await showNote({ services: { notes: { realtime: 'refetch' } } })
      await writer.patch(id, { deleted: true })
      await settle()
      expect(shown()).toEqual({ list: false, get: false, form: false })
    })

    test('a trash list gains the row that a remove marks', async () => {
      const { id, writer, shown, openPage, settle } = await showNote()
      const trash = openPage('notes', { deleted: true })
      await settle()
      expect(trash.total).toBe(0)

      await writer.remove(id)
      await settle()
      expect([texts(trash.data), trash.total]).toEqual([['A note'], 1])
      expect(shown().list).toBe(false)
    })
  })
})

test('ticking a box that a colleague ticks too is no conflict', async () => {
  const colleague = server.asColleague('tasks')
  const id = (await colleague.create({ title: 'Shared', done: false }))[idField]
  const { api, use, settle } = await useClient(server, 'socket')
  const task = await api.service('tasks').get(id)
  const { clone, conflicts, isDirty, save } = use(() => useForm<Row>(task))

  Object.assign(clone.value!, { done: true, title: 'Ours' })
  await colleague.patch(id, { done: true })
  await settle()
  expect(conflicts.value).toEqual({})

  await save()
  await settle()
  expect(clone.value).toMatchObject({ done: true, title: 'Ours' })
  expect(isDirty.value).toBe(false)
})
