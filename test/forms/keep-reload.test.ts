// @vitest-environment happy-dom
import { createOutbox } from 'feathers-pinia-kit/offline'
import { safeWrites } from 'feathers-pinia-kit/server'
import { describe, expect, it } from 'vitest'
import { apiFor, captureWarnings } from '../apps/support.js'
import { mapStorage } from '../offline/support.js'
import { memoryApp } from '../support/memory-app.js'
import { settle } from '../support/settle.js'
import { openForm } from './support.js'

const visa = { label: 'Visa', number: 'no-111' }
const amex = { label: 'Amex', number: 'no-222' }
const row = {
  id: 1,
  title: 'Plan',
  place: { city: 'Oslo', zip: '01' },
  lines: [{ id: 1, name: 'a', cost: 5 }],
  cards: [visa, amex],
}

function setUp({ hasOutbox = false, isSafe = false } = {}) {
  const app = memoryApp({ tasks: [row], lists: [] })
  if (isSafe) app.server.configure(safeWrites())
  function tidy({ data }: any) {
    data.title &&= data.title.trim()
    for (const line of data.lines ?? []) line.id ??= 100
  }
  app.server.service('tasks').hooks({ before: { create: [tidy], patch: [tidy] } })
  let left = { input: {}, writes: {} }

  async function visit() {
    const { client, socket } = app.connect()
    const [storage, writes] = [mapStorage(left.input), mapStorage(left.writes)]
    const outbox = hasOutbox ? createOutbox({ storage: writes }) : undefined
    const api = apiFor(client, { storage, outbox, safeWrites: isSafe, debounceEventsTime: 0 })
    const tasks = api.service('tasks')
    const task = await tasks.get(1)
    await settle()

    /** The next visit finds what storage holds at this moment. */
    async function crash() {
      await settle()
      left = { input: Object.fromEntries(storage.map), writes: Object.fromEntries(writes.map) }
      socket.disconnect()
      api.dispose()
    }
    async function close() {
      await settle()
      window.dispatchEvent(new Event('pagehide'))
      await crash()
    }
    return { tasks, task, lists: api.service('lists'), socket, writes, crash, close }
  }
  return {
    ...app,
    visit,
    saved: () => app.rows('tasks')[0],
    titles: () => app.rows('tasks').map(({ title }) => title),
    storedInput: () => JSON.stringify(left.input),
  }
}

/** Unmounting sends whatever an autosave would. */
async function leave(form: any) {
  await settle()
  form.unmount()
  await settle()
}

describe.each([false, true])('keep and a save that is under way, with safeWrites: %s', (isSafe) => {
  const autosaving = { keep: 'new', autosave: 5 }

  it.each([{ keep: 'new' }, autosaving])('leaves a create to the outbox, with %o', async (options) => {
    const { visit, titles } = setUp({ hasOutbox: true, isSafe })
    const first = await visit()
    first.socket.disconnect()
    const form = openForm(first.tasks.new({}), options)
    form.clone.title = 'New'
    if (!('autosave' in options)) void form.submit()
    await first.close()

    const next = openForm((await visit()).tasks.new({}), options)
    expect([next.changes, next.error]).toEqual([{}, null])
    await leave(next)
    await expect.poll(titles).toEqual(['Plan', 'New'])
  })

  it('brings back what was typed after a create in the outbox, and does not autosave it', async () => {
    const { visit, titles } = setUp({ hasOutbox: true, isSafe })
    const first = await visit()
    first.socket.disconnect()
    const form = openForm(first.tasks.new({}), { keep: 'new' })
    form.clone.title = 'New'
    void form.submit()
    form.clone.note = 'Later'
    await first.close()

    const next = openForm((await visit()).tasks.new({}), autosaving)
    expect([next.changes, next.error.name]).toEqual([{ title: 'New', note: 'Later' }, 'OutcomeUnknown'])
    await leave(next)
    await expect.poll(titles).toEqual(['Plan', 'New'])
  })

  it('repeats a create that was out only when the user asks, however many reloads later', async () => {
    const { visit, titles, holdAnswer } = setUp({ isSafe })
    const first = await visit()
    const answer = holdAnswer('create')
    openForm(first.tasks.new({}), autosaving).clone.title = 'New'
    await answer.reached
    await first.crash()
    answer.release()

    const second = await visit()
    await leave(openForm(second.tasks.new({}), autosaving))
    await second.close()
    const form = openForm((await visit()).tasks.new({}), autosaving)
    expect([titles(), form.error.name]).toEqual([['Plan', 'New'], 'OutcomeUnknown'])
    await form.submit()
    expect(titles()).toEqual(['Plan', 'New', 'New'])
  })

  it('autosaves a create that never left', async () => {
    const { visit, titles } = setUp({ isSafe })
    const first = await visit()
    first.socket.disconnect()
    openForm(first.tasks.new({}), autosaving).clone.title = 'New'
    await first.close()
    openForm((await visit()).tasks.new({}), autosaving)
    await expect.poll(titles).toEqual(['Plan', 'New'])
  })

  it('leaves a clean form after a patch in the outbox that the server tidies', async () => {
    const { visit, saved } = setUp({ hasOutbox: true, isSafe })
    const first = await visit()
    first.socket.disconnect()
    const form = openForm(first.task, { keep: true })
    form.clone.title = 'New '
    form.clone.lines.push({ name: 'b' })
    void form.submit()
    await first.close()

    const next = openForm((await visit()).task, { keep: true })
    await expect.poll(() => next.clone.title).toBe('New')
    expect([saved().lines.length, next.changes, next.conflicts]).toEqual([2, {}, {}])
  })

  it('brings back what was typed after a patch in the outbox, with no conflict', async () => {
    const { visit, saved } = setUp({ hasOutbox: true, isSafe })
    const first = await visit()
    first.socket.disconnect()
    const form = openForm(first.task, { keep: true })
    form.clone.title = 'One'
    void form.submit()
    form.clone.title = 'One two'
    await first.close()

    const next = openForm((await visit()).task, { keep: true })
    await expect.poll(() => saved().title).toBe('One')
    await settle()
    expect([next.clone.title, next.conflicts]).toEqual(['One two', {}])
  })

  it('keeps a save that the outbox could not store', async () => {
    captureWarnings()
    const { visit } = setUp({ hasOutbox: true, isSafe })
    const first = await visit()
    first.socket.disconnect()
    first.writes.setItem = () => {
      throw new Error('Quota')
    }
    const form = openForm(first.task, { keep: true })
    form.clone.title = 'Typed'
    void form.submit()
    await first.close()
    expect(openForm((await visit()).task, { keep: true }).changes).toEqual({ title: 'Typed' })
  })
})

describe('keepExcept inside a field', () => {
  const options = { keep: true, keepExcept: ['cards.number', 'lines.cost', 'place.zip'] }

  async function editAndReload(edit: (clone: any) => unknown, theirs?: object) {
    const { visit, saved, storedInput, server } = setUp()
    const first = await visit()
    edit(openForm(first.task, options).clone)
    await first.close()
    expect(storedInput()).not.toContain('no-')
    if (theirs) await server.service('tasks').patch(1, theirs)
    const form = openForm((await visit()).task, options)
    expect(form.conflicts).toEqual({})
    await form.submit()
    return saved()
  }

  const rename = (cards: any[]) => (cards[0].label = 'Work')
  it.each<[string, (cards: any[]) => unknown, object[]]>([
    ['edited', rename, [{ ...visa, label: 'Work' }, amex]],
    ['moved and edited', (cards) => rename(cards.reverse()), [{ ...amex, label: 'Work' }, visa]],
    ['removed', (cards) => cards.shift(), [amex]],
    ['added', (cards) => cards.unshift({ label: 'New', number: 'no-333' }), [{ label: 'New' }, visa, amex]],
  ])('leaves each item without an id its own value when one is %s', async (_, edit, expected) => {
    expect((await editAndReload((clone) => edit(clone.cards))).cards).toEqual(expected)
  })

  it('takes the value that the record has by then', async () => {
    const theirs = { cards: [{ ...visa, number: 'no-999' }, amex] }
    const { cards } = await editAndReload((clone) => rename(clone.cards), theirs)
    expect(cards).toEqual([{ label: 'Work', number: 'no-999' }, amex])
  })

  it('leaves the value in an object, and in an item with an id', async () => {
    const { lines, place } = await editAndReload((clone) => {
      clone.lines[0].name = 'b'
      clone.place.city = 'Bergen'
    })
    expect([lines, place]).toEqual([[{ id: 1, name: 'b', cost: 5 }], { city: 'Bergen', zip: '01' }])
  })
})

describe("keep and another record's temp id", () => {
  it.each(['open', 'closed'])('stores the real id once there is one, with the form %s', async (state) => {
    const { visit, saved } = setUp()
    const first = await visit()
    const list = first.lists.new({ name: 'Home' }).createInStore()
    const form = openForm(first.task, { keep: true })
    form.clone.listId = list.__tempId
    await settle()
    if (state === 'closed') form.unmount()
    else window.dispatchEvent(new Event('pagehide'))
    const { id } = await list.save()
    await first.crash()

    await openForm((await visit()).task, { keep: true }).submit()
    expect(saved().listId).toBe(id)
  })

  async function reloadWhileParentWaits(hasOutbox: boolean) {
    const app = setUp({ hasOutbox })
    const first = await app.visit()
    first.socket.disconnect()
    const list = first.lists.new({ name: 'Home' })
    list.save().catch(() => {})
    openForm(first.task, { keep: true }).clone.listId = list.__tempId
    await first.close()
    const form = openForm((await app.visit()).task, { keep: true })
    await form.submit()
    return { ...app, form }
  }

  it('sends the id of a record that the outbox creates after the reload', async () => {
    const { saved, rows } = await reloadWhileParentWaits(true)
    expect(saved().listId).toBe(rows('lists')[0].id)
  })

  it('refuses to send that of a record which went with the page', async () => {
    const { saved, form } = await reloadWhileParentWaits(false)
    expect([saved().listId, form.error.name]).toEqual([undefined, 'DependencyFailed'])
  })
})
