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

describe('the Writes tab', () => {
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
