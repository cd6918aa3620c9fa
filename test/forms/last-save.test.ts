// @vitest-environment happy-dom
import { BadRequest, NotAuthenticated } from '@feathersjs/errors'
import { useSyncStatus } from 'feathers-pinia-kit'
import { safeWrites } from 'feathers-pinia-kit/server'
import { describe, expect, it, vi } from 'vitest'
import { useInput } from '../../composables/use-input.js'
import { storesFor } from '../races/set-up.js'
import { memoryApp } from '../support/memory-app.js'
import { inScope, openForm, plan, useFakeTime } from './support.js'

async function setUp(isSafe: boolean) {
  const app = memoryApp({ tasks: [plan] })
  if (isSafe) app.server.configure(safeWrites())
  const { client, socket } = app.connect()
  const { api, tasks } = storesFor(client, { safeWrites: isSafe })
  const task = await tasks.get(1)
  const [{ writes, hasUnsaved }] = inScope(() => useSyncStatus(api))
  const pass = useFakeTime()
  const others = app.server.service('tasks')
  const stored = () => app.rows('tasks')[0]
  return { ...app, client, socket, tasks, task, writes, hasUnsaved, pass, others, stored }
}

describe.each([false, true])('with safeWrites: %s', (isSafe) => {
  describe('an offline autosave that has clashed', () => {
    async function clash() {
      const page = await setUp(isSafe)
      const form = openForm(page.task, { autosave: 5 })
      page.socket.disconnect()
      form.clone.title = 'Mine'
      await page.pass(10)
      await page.others.patch(1, { title: 'Theirs' })
      page.socket.connect()
      await page.pass(100)
      expect(form.error.name).toBe('Conflict')
      return { ...page, form }
    }

    it('is not sent on unmount, and each next form has the input and the conflict', async () => {
      const { form, task, pass, stored } = await clash()
      form.unmount()
      for (let opened = 0; opened < 2; opened++) {
        await pass(100)
        const next = openForm(task, { autosave: 5 })
        expect(next.conflicts).toEqual({ title: { base: 'Plan', mine: 'Mine', theirs: 'Theirs' } })
        next.unmount()
      }
      await pass(100)
      expect(stored().title).toBe('Theirs')
    })

    it('stays out of the autosave of another field', async () => {
      const { form, task, pass, stored } = await clash()
      form.clone.done = true
      await pass(100)
      expect(stored()).toMatchObject({ title: 'Theirs', done: true })
      form.unmount()
      await pass(100)
      expect(stored().title).toBe('Theirs')
      expect(openForm(task).changes).toEqual({ title: 'Mine' })
    })

    it.each([
      ['keeps their value', (form: any) => form.resolve('title', 'mine'), 'Mine'],
      ['submits', (form: any) => form.submit(), 'Mine'],
      ['enters another value', (form: any) => (form.clone.title = 'Ours'), 'Ours'],
    ])('is saved once the user %s', async (_, act, title) => {
      const { form, pass, stored, hasUnsaved } = await clash()
      act(form)
      await pass(100)
      expect([stored().title, hasUnsaved.value]).toEqual([title, false])
    })
  })

  describe('a cancelled save', () => {
    it('of a closed dialog does not come back', async () => {
      const { task, pass, writes, hasUnsaved } = await setUp(isSafe)
      const form = openForm(task, { params: { undoable: 5000 } })
      form.clone.title = 'Oops'
      form.submit()
      form.unmount()
      await pass(10)
      writes.value[0].cancel()
      await pass(10)
      expect(hasUnsaved.value).toBe(false)
      const next = openForm(task)
      expect([next.clone.title, next.error]).toEqual(['Plan', null])
    })

    it('leaves an autosaving form, and is not sent on unmount', async () => {
      const { task, pass, writes, stored } = await setUp(isSafe)
      const form = openForm(task, { autosave: 5, params: { undoable: 400 } })
      form.clone.title = 'Oops'
      await pass(10)
      writes.value[0].cancel()
      await pass(10)
      expect([form.clone.title, form.error]).toEqual(['Plan', null])
      form.unmount()
      await pass(1000)
      expect(stored().title).toBe('Plan')
    })

    it('takes nothing along that was typed after it', async () => {
      const { task, pass, writes, stored } = await setUp(isSafe)
      const form = openForm(task, { autosave: 50, params: { undoable: 400 } })
      form.clone.place.city = 'Oops'
      await pass(60)
      form.clone.place.zip = '09'
      writes.value[0].cancel()
      await pass(1000)
      expect(stored().place).toEqual({ city: 'Oslo', zip: '09' })
    })

    it('gives an input wrapper its old value again', async () => {
      const { task, pass, writes } = await setUp(isSafe)
      const settings = { item: task, prop: 'title', params: { undoable: 5000 } }
      const [input] = inScope(() => useInput(() => settings, { onSaved: vi.fn(), onError: vi.fn() }))
      void input.update('Oops')
      await pass(10)
      writes.value[0].cancel()
      await pass(10)
      expect([input.value.value, input.error.value]).toEqual(['Plan', null])
    })
  })

  describe('a save that failed after its form had gone', () => {
    async function fail(method: 'create' | 'patch') {
      const page = await setUp(isSafe)
      const form = openForm(method === 'create' ? page.tasks.new({}) : page.task)
      page.failNext(method, new BadRequest('First'))
      form.clone.title = 'New'
      form.submit()
      form.unmount()
      await page.pass(10)
      return page
    }

    it('leaves nothing unsaved once its create has been retried', async () => {
      const { writes, hasUnsaved, pass, rows } = await fail('create')
      void writes.value[0].retry()
      await pass(10)
      expect([rows('tasks').length, hasUnsaved.value]).toEqual([2, false])
    })

    it.each([
      ['retry', 'New'],
      ['cancel', 'Plan'],
    ] as const)('does not come back after %s()', async (action, title) => {
      const { tasks, task, writes, hasUnsaved, pass, stored } = await fail('patch')
      void writes.value[0][action]()
      await pass(10)
      expect([stored().title, hasUnsaved.value]).toEqual([title, false])
      void tasks.patch(1, { title: 'Later' })
      await pass(10)
      const next = openForm(task)
      expect([next.clone.title, next.error]).toEqual(['Later', null])
    })

    it('comes back with the new error if the retry fails too', async () => {
      const { task, writes, pass, failNext } = await fail('patch')
      failNext('patch', new BadRequest('Second'))
      void writes.value[0].retry({ title: 'Newer' })
      await pass(10)
      const next = openForm(task)
      expect([next.clone.title, next.error.message]).toEqual(['Newer', 'Second'])
    })

    it('leaves the form that has opened with it, once it has been retried', async () => {
      const { task, writes, pass } = await fail('patch')
      const next = openForm(task)
      void writes.value[0].retry({ title: 'Newer' })
      await pass(10)
      expect([next.clone.title, next.error, next.isDirty]).toEqual(['Newer', null, false])
    })
  })
})

describe('an autosave on unmount', () => {
  async function cutOff(method: 'create' | 'patch') {
    const page = await setUp(false)
    const gate = page.holdRequest(method)
    const form = openForm(method === 'create' ? page.tasks.new({}) : page.task, { autosave: 5000 })
    form.clone.title = 'Typed'
    await page.pass(10)
    form.unmount()
    await page.pass(10)
    page.socket.disconnect()
    await page.pass(10)
    gate.fail()
    return page
  }

  it('goes again after it was cut off', async () => {
    const { socket, pass, stored, hasUnsaved } = await cutOff('patch')
    socket.connect()
    await pass(1000)
    expect([stored().title, hasUnsaved.value]).toEqual(['Typed', false])
  })

  it('does not overwrite what a colleague has saved since it was cut off', async () => {
    const { socket, task, others, pass, stored } = await cutOff('patch')
    await others.patch(1, { title: 'Theirs' })
    socket.connect()
    await pass(1000)
    expect(stored().title).toBe('Theirs')
    expect(openForm(task).conflicts.title).toMatchObject({ mine: 'Typed', theirs: 'Theirs' })
  })

  it('does not repeat a create of unknown outcome', async () => {
    const { socket, pass, rows } = await cutOff('create')
    socket.connect()
    await pass(1000)
    expect(rows('tasks')).toHaveLength(1)
  })

  it('goes again after a sign-in if it lacked one', async () => {
    const { client, task, failNext, pass, stored } = await setUp(false)
    const form = openForm(task, { autosave: 5000 })
    failNext('patch', new NotAuthenticated())
    form.clone.title = 'Typed'
    form.unmount()
    await pass(10)
    expect(stored().title).toBe('Plan')
    client.emit('login', { user: { id: 1 } })
    await pass(10)
    expect(stored().title).toBe('Typed')
  })
})
