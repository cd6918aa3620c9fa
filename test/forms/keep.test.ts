// @vitest-environment happy-dom
import { readFileSync } from 'node:fs'
import { BadRequest } from '@feathersjs/errors'
import { syncWithStorage, useSyncStatus } from 'feathers-pinia-kit'
import { describe, expect, it } from 'vitest'
import { effectScope } from 'vue'
import { apiFor, captureWarnings, memoryStorage, slowStorage } from '../apps/support.js'
import { memoryApp } from '../support/memory-app.js'
import { settle } from '../support/settle.js'
import { openForm, plan } from './support.js'

const KEY = 'service:tasks#input:id:1'
const fixture = readFileSync('test/apps/fixtures/input-version-1.txt', 'utf8').trim()

function setUp(initial?: Record<string, string>) {
  const app = memoryApp({ tasks: [plan] })
  const storage = memoryStorage(initial)

  /** One visit to the app, with a form on the first task. */
  async function visit(options: object = { keep: true }, config: object = {}) {
    const tasks = apiFor(app.connect().client, { storage, debounceEventsTime: 0, ...config }).service('tasks')
    return { tasks, form: openForm(await tasks.get(1), options) }
  }
  return { ...app, storage, visit }
}

async function hidePage() {
  await settle()
  window.dispatchEvent(new Event('pagehide'))
}

describe('keep', () => {
  it('brings the input back, merged three ways with what the server has by then', async () => {
    const { visit, server } = setUp()
    const { form } = await visit()
    Object.assign(form.clone, { title: 'Mine', due: new Date(0) })
    form.clone.place.city = 'Bergen'
    delete form.clone.tags
    await hidePage()
    await server
      .service('tasks')
      .patch(1, { title: 'Theirs', done: true, place: { city: 'Oslo', zip: '02' } })
    const next = (await visit()).form
    expect(next.changes).toEqual({ title: 'Mine', due: new Date(0), place: { city: 'Bergen', zip: '02' } })
    expect(next.clone).toMatchObject({ done: true })
    expect(next.clone.tags).toBeUndefined()
    expect(next.conflicts).toEqual({ title: { base: 'Plan', mine: 'Mine', theirs: 'Theirs' } })
  })

  it('stores nothing unless asked to', async () => {
    const { visit, storage } = setUp()
    ;(await visit({})).form.clone.title = 'Typed'
    await hidePage()
    expect(storage.keys()).toEqual([])
  })

  it('holds the input until the server has confirmed the save, even after the form has gone', async () => {
    const { visit, storage, holdRequest } = setUp()
    const { form } = await visit()
    form.clone.title = 'Typed'
    const save = holdRequest('patch')
    void form.submit()
    form.unmount()
    await hidePage()
    expect(storage.keys()).toEqual([KEY])
    save.release()
    await settle()
    expect(storage.keys()).toEqual([])
  })

  it('lets go of the input once a retry has saved it, after the form has gone', async () => {
    const { client, failNext, storage, rows } = setUp()
    const api = apiFor(client, { storage })
    const form = openForm(await api.service('tasks').get(1), { keep: true })
    form.clone.title = 'Typed'
    failNext('patch', new BadRequest('No'))
    await form.submit()
    form.unmount()
    await settle()
    expect(storage.keys()).toEqual([KEY])

    const { writes } = effectScope().run(() => useSyncStatus(api))!
    await writes.value[0].retry()
    await settle()
    expect([rows('tasks')[0].title, storage.keys()]).toEqual(['Typed', []])
  })

  it('opens format 1, writes nothing back, and goes with a reset', async () => {
    const { visit, storage } = setUp({ [KEY]: fixture })
    const writes: string[] = []
    storage.setItem = (key) => void writes.push(key)
    const { form } = await visit()
    await hidePage()
    expect([form.changes, writes]).toEqual([{ title: 'Typed', due: new Date(0) }, []])
    form.reset()
    await settle()
    expect(storage.keys()).toEqual([])
  })

  it('keeps a new record by its name, and never restores a blank as a row', async () => {
    const { visit, storage, rows } = setUp()
    let form: any
    for (const letter of 'abc') {
      const { tasks } = await visit({})
      const sync = syncWithStorage(tasks.store, ['tempsById'], storage)
      expect(tasks.store.temps).toEqual([])
      form = openForm(tasks.new({ title: '' }), { keep: 'new-task' })
      form.clone.title += letter
      await hidePage()
      sync.stop()
    }
    await form.submit()
    await settle()
    expect([rows('tasks')[1].title, storage.keys()]).toEqual(['abc', ['service:tasks']])
  })

  it("restores a new record's input over defaults that differ on each visit, with no conflict", async () => {
    const { visit } = setUp()
    async function openNew(count: number) {
      const defaults = { title: `Task ${count}`, code: count, steps: [{ id: `step-${count}`, text: '' }] }
      return openForm((await visit({})).tasks.new(defaults), { keep: 'new-task' })
    }
    const first = await openNew(1)
    first.clone.title = 'Ship'
    first.clone.steps[0].text = 'Pack'
    await hidePage()

    const { clone, conflicts } = await openNew(2)
    expect(conflicts).toEqual({})
    expect(clone).toMatchObject({ title: 'Ship', code: 2, steps: [{ id: 'step-1', text: 'Pack' }] })
  })

  it('never stores the fields of keepExcept, nor a File', async () => {
    const { visit, storage } = setUp()
    const { form } = await visit(
      { keep: true, keepExcept: ['cards.pin'] },
      { forms: { keepExcept: ['password'] } },
    )
    const file = new File([''], 'a.txt')
    Object.assign(form.clone, { password: 'secret', cards: [{ name: 'Visa', pin: 'secret' }], file })
    await hidePage()
    expect(storage.getItem(KEY)).not.toContain('secret')
    expect((await visit()).form.changes).toEqual({ cards: [{ name: 'Visa' }] })
  })

  it('lets what is typed while a slow storage answers stand', async () => {
    const { visit, storage } = setUp({ [KEY]: fixture })
    const slow = slowStorage(storage)
    const { form } = await visit({ keep: true }, { storage: slow })
    form.clone.title = 'Newer'
    slow.open()
    await settle()
    expect(form.changes).toEqual({ title: 'Newer', due: new Date(0) })
  })

  it('drops damaged input with a warning', async () => {
    const warnings = captureWarnings()
    const { visit, storage } = setUp({ [KEY]: fixture.slice(0, -9) })
    expect([(await visit()).form.isDirty, storage.keys()]).toEqual([false, []])
    expect(warnings.join()).toContain('damaged')
  })

  it('leaves the input of a newer release alone', async () => {
    const warnings = captureWarnings()
    const newer = fixture.replace('"version":1', '"version":2')
    const { visit, storage } = setUp({ [KEY]: newer })
    ;(await visit()).form.clone.title = 'Other'
    await hidePage()
    expect(storage.getItem(KEY)).toBe(newer)
    expect(warnings.join()).toContain('newer release')
  })

  it('goes on when the storage is full', async () => {
    const warnings = captureWarnings()
    const { visit, storage, rows } = setUp()
    storage.setItem = () => {
      throw new Error('Quota')
    }
    const { form } = await visit()
    form.clone.title = 'Typed'
    await hidePage()
    await form.save()
    expect(rows('tasks')[0].title).toBe('Typed')
    expect(warnings.join()).toContain('may be full')
  })
})
