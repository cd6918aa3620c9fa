// @vitest-environment happy-dom
import { BadRequest } from '@feathersjs/errors'
import { describe, expect, it } from 'vitest'
import { form, list, openApp } from './support.js'

const REASONS = 'li .fpk-line > :first-child'

describe('the Lists tab', () => {
  it('names a list, and gives one reason for each request that the server got', async () => {
    const { wrapper, state, theirs, setOnline, settle, calls, texts } = await openApp(list)
    const steps = [
      () => (state.filter = { done: false }),
      () => theirs.remove(1),
      () => wrapper.get('#next').trigger('click'),
      () => setOnline(false),
      () => setOnline(true),
    ]
    for (const step of steps) {
      await step()
      await settle()
    }
    await expect
      .poll(() => texts(REASONS).reverse())
      .toEqual([
        'first load',
        'the filter changed',
        'a record left this page, and the next one has to move up',
        'moved to another page',
        'reconnected, and events may have been missed',
      ])
    expect(calls).toHaveLength(5)
    expect(texts('article > .fpk-line')).toEqual(['tasks list in <TaskPage> 2 of 4 records'])
    expect(texts('article > code')[0]).toContain('done: false')
  })

  it('shows a request that failed, with its error', async () => {
    const { state, failNext, texts } = await openApp(list)
    failNext(new BadRequest('No such field'))
    state.filter = { colour: 'red' }
    await expect.poll(() => texts('li')[0]).toContain('the filter changed failed BadRequest: No such field')
  })

  it('follows a get to another id', async () => {
    const { state, texts } = await openApp(form)
    state.id = 2
    await expect.poll(() => texts(REASONS)).toEqual(['the id changed', 'first load'])
    expect(texts('article > code')).toEqual(['{ id: 2 }'])
  })

  it('knows the requests of a list that opened before the panel, and keeps those of one that closes', async () => {
    const panel = '<FeathersDevtools v-if="!state.hasPanel" open />'
    const { state, texts, shown } = await openApp(list, { panel })
    state.hasPanel = false
    await expect.poll(() => texts(REASONS)).toEqual(['first load'])
    state.isListed = false
    await expect.poll(shown).toContain('No list or get is open.')
    expect(texts('details article')).toEqual([expect.stringMatching(/closed.*first load/)])
  })
})

describe('the Records tab', () => {
  it('sets confirmed, pending and unsaved values and form input side by side, until they are saved', async () => {
    const { wrapper, mine, press, setOnline, settle, texts } = await openApp(form)
    await press('Records')
    setOnline(false)
    await wrapper.get('#title').setValue('Sent')
    await wrapper.get('#save').trigger('click')
    await settle()
    await wrapper.get('#title').setValue('Typed')
    mine.getFromStore(1).value!.done = true

    await expect
      .poll(() => texts('thead th'))
      .toEqual(['Field', 'Confirmed', 'Pending', 'Unsaved', 'Form input'])
    expect(texts('tbody tr:nth-child(2) > *')).toEqual(['title', '"A"', '"Sent"', '', '"Typed"'])
    expect(texts('tbody tr:nth-child(3) > *')).toEqual(['done', 'false', '', 'true', ''])

    setOnline(true)
    await expect.poll(() => texts('tbody tr:nth-child(2) > *')).toEqual(['title', '"Sent"', '', '"Typed"'])
  })

  it('shows a service that opens later, and a record that has no id yet', async () => {
    const { api, press, texts } = await openApp()
    await press('Records')
    api.service('users').createInStore({ name: 'New' })
    await expect.poll(() => texts('summary')).toEqual([expect.stringMatching(/^no id new unsaved .*"New"/)])
  })

  it('shows the first of many records, edited ones first, and finds the others by the filter', async () => {
    const rows = Array.from({ length: 300 }, (_, at) => ({ id: at + 1, title: `Task ${at + 1}!` }))
    const { mine, press, filterBy, texts, shown } = await openApp('', { rows, options: { paginate: false } })
    await mine.find()
    mine.getFromStore(200).value!.title = 'Edited'
    await press('Records')
    expect(texts('summary b')).toHaveLength(25)
    expect(texts('summary b')[0]).toBe('200')
    expect(shown()).toContain('300 records')

    await filterBy('task 299!')
    await expect.poll(() => texts('summary b')).toEqual(['299'])
    await filterBy('absent')
    await expect.poll(shown).toBe('Nothing matches the filter.')
  })
})

describe('the order of the Records tab', () => {
  it('is by id after the edited ones, with numbers as numbers', async () => {
    const { mine, press, texts } = await openApp()
    for (const id of ['b', 32, 35, 5, 'a', 8, 100]) mine.createInStore({ id, title: 'Task' })
    mine.getFromStore(35).value!.title = 'Edited'
    await press('Records')
    expect(texts('summary b')).toEqual(['35', '5', '8', '32', '100', 'a', 'b'])
  })

  it('starts at the lowest id of the whole store', async () => {
    const { mine, press, texts, shown } = await openApp()
    for (let id = 60; id > 0; id--) mine.createInStore({ id, title: 'Task' })
    await press('Records')
    expect(texts('summary b')).toEqual(Array.from({ length: 25 }, (_, at) => String(at + 1)))
    expect(shown()).toContain('These are the first 25.')
  })
})

describe('the Writes tab', () => {
  async function detailsOf(data: unknown) {
    const { mine, press, failNext, texts, wrapper } = await openApp()
    failNext(new BadRequest('Invalid task', data))
    await expect(mine.patch(1, { title: '' })).rejects.toThrow('Invalid task')
    await press('Writes')
    expect(wrapper.findAll('img')).toEqual([])
    const [message, ...details] = texts('.fpk-error')
    expect(message).toBe('BadRequest: Invalid task')
    return details
  }

  it.each([
    [
      'errors',
      { errors: { title: 'Too short', due: '<img src=x>' } },
      ['title: Too short', 'due: <img src=x>'],
    ],
    [
      "a schema's findings",
      [{ instancePath: '/lines/1/name', message: 'Sold out' }],
      ['lines.1.name: Sold out'],
    ],
    ['other data', { limit: 3, apiKey: 'hidden' }, ['data: { limit: 3, apiKey: •••••• }']],
    ['nothing more', undefined, []],
    [
      'secrets, masked',
      { errors: { 'password.new': '"hidden" is weak', link: 'Not eyJhbGciOiJIUzI1NiJ9.hidden.hidden' } },
      ['password.new: ••••••', 'link: Not ••••••'],
    ],
  ])('shows what a refusal says about the fields: %s', async (_, data, details) => {
    expect(await detailsOf(data)).toEqual(details)
  })

  it('cuts many long messages short', async () => {
    const errors = Object.fromEntries(Array.from({ length: 50 }, (_, at) => [`f${at}`, 'x'.repeat(5000)]))
    const details = await detailsOf({ errors })
    expect(details[0]).toBe(`f0: ${'x'.repeat(160)}…`)
    expect(details.slice(10)).toEqual(['And 40 more fields.'])
  })

  it('gives the id of a record that was created from plain data', async () => {
    const { mine, press, texts } = await openApp()
    const { id } = await mine.create({ title: 'F' })
    await press('Writes')
    expect(texts('li')).toEqual([expect.stringContaining(`create tasks/${id} saved`)])
  })

  it('follows a write from waiting to saved', async () => {
    const { mine, press, setOnline, texts } = await openApp(list)
    await press('Writes')
    setOnline(false)
    void mine.patch(1, { title: 'Later' })
    await expect.poll(() => texts('li')).toEqual([expect.stringMatching(/patch tasks\/1 waiting.*"Later"/)])
    setOnline(true)
    await expect.poll(() => texts('li')).toEqual([expect.stringMatching(/saved .*sending → saved/)])
  })

  it('gives the id of a new record, and the error of a refused write', async () => {
    const { mine, press, failNext, texts } = await openApp()
    const { id } = await mine.new({ title: 'F' }).save()
    failNext(new BadRequest('Keep it'))
    await expect(mine.remove(id)).rejects.toThrow('Keep it')
    await press('Writes')
    expect(texts('li')).toEqual([
      expect.stringMatching(new RegExp(`remove tasks/${id} failed.*BadRequest: Keep it`)),
      expect.stringContaining(`create tasks/${id} saved`),
    ])
  })
})

describe('the Events tab', () => {
  it('tells what became of each event, also of those that came while the panel was closed', async () => {
    // Only the server knows how its database sorts text.
    const byId = list.replace('{ title: 1 }, $limit: 2', '{ id: 1 }, $limit: 5')
    const { theirs, press, settle, texts } = await openApp(byId, { panel: '<FeathersDevtools />' })
    await theirs.create({ id: 6, title: 'F' })
    await settle()
    await theirs.remove(2)
    await settle()
    await press('Feathers devtools')
    await press('Events')
    expect(texts('li')).toEqual([
      expect.stringMatching(/tasks\/2 removed .*a list asks the server: a record left this page/),
      expect.stringMatching(/tasks\/6 created applied .*"F".*a list took it in with no request/),
    ])
  })

  it('shows an event that the app refused', async () => {
    const options = { handleEvents: { patched: () => false } }
    const { theirs, press, texts } = await openApp(list, { options })
    await press('Events')
    await theirs.patch(1, { title: 'Z' })
    await expect.poll(() => texts('li')).toEqual([expect.stringContaining('handleEvents refused it')])
  })
})

describe('the frame', () => {
  it('moves between tabs by key, and gives the focus back to its button on Escape', async () => {
    const { wrapper, settle } = await openApp(list)
    await wrapper.get('[role="tab"]').trigger('keydown', { key: 'ArrowLeft' })
    await settle()
    expect(document.activeElement!.textContent).toBe('Events')
    await wrapper.get('[role="tabpanel"]').trigger('keydown', { key: 'Escape' })
    await settle()
    expect(document.activeElement!.textContent).toBe('Feathers devtools')
  })

  it('takes a client as its api, and refuses anything else', async () => {
    const { shown } = await openApp(list, { panel: '<FeathersDevtools :api="api" open />' })
    expect(shown()).toContain('first load')
    await expect(openApp('', { panel: '<FeathersDevtools :api="{}" />' })).rejects.toThrow('The api prop')
  })
})
