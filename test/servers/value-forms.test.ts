// @vitest-environment happy-dom
import dayjs from 'dayjs'
import { Decimal } from 'decimal.js'
import { FeathersInputWrapper, useBackup } from 'feathers-pinia-kit'
import { Temporal } from 'temporal-polyfill'
import { describe, expect, it, onTestFinished } from 'vitest'
import { createApp, h, vModelCheckbox, withDirectives } from 'vue'
import { inScope, openForm, setUp } from '../forms/support.js'
import { settle } from '../support/settle.js'

const ISO = '2028-06-20T10:00:00.000Z'
const LATER = '2028-06-21T10:00:00.000Z'

/** A server that keeps booleans as 0 and 1, and a first task with these fields. */
async function onSqlite(fields: object = {}) {
  const app = await setUp()
  const asNumber = (_: string, value: unknown) => (typeof value === 'boolean' ? Number(value) : value)
  app.onServer.hooks({
    before: {
      patch: [(context: any) => void (context.data = JSON.parse(JSON.stringify(context.data, asNumber)))],
    },
  })
  await app.editRemotely({ done: false, ...fields })
  return app
}

function mount(render: () => unknown) {
  const root = document.createElement('div')
  const app = createApp({ render })
  app.mount(root)
  onTestFinished(() => app.unmount())
  return root
}

describe('another form of a value', () => {
  const same: [string, unknown, unknown][] = [
    ['true', 1, true],
    ['false', 0, false],
    ['a Date', ISO, new Date(ISO)],
    ['a Date, for a text with an offset', '2028-06-20T12:00:00+02:00', new Date(ISO)],
    ['a number, for a padded decimal', '10.50', 10.5],
    ['a whole number, for a padded decimal', '10.00', 10],
    ['a Decimal', '10.50', new Decimal(10.5)],
    ['a dayjs', ISO, dayjs(ISO)],
    ['a Temporal.Instant', ISO, Temporal.Instant.from(ISO)],
    ['a Temporal.PlainDate', '2028-06-20', Temporal.PlainDate.from('2028-06-20')],
    ['a BigInt', '9007199254740993', 9007199254740993n],
    ['values in objects and arrays', { list: [1, { at: ISO }] }, { list: [true, { at: new Date(ISO) }] }],
  ]

  it.each(same)('is no change: %s', async (_, stored, typed) => {
    const { task, writes } = await onSqlite({ value: stored })
    const form = openForm(task)
    form.clone.value = typed
    await form.save()
    expect([form.isDirty, form.changes, writes()]).toEqual([false, {}, []])
    expect(form.clone.value).toEqual(typed)
  })

  it.each(same)('is no conflict: %s', async (_, stored, typed) => {
    const { task, editRemotely } = await onSqlite({ value: null })
    const form = openForm(task)
    form.clone.value = typed
    await editRemotely({ value: stored })
    expect([form.isDirty, form.conflicts]).toEqual([false, {}])
    expect(form.clone.value).toEqual(typed)
  })

  it.each([
    [2, true],
    [null, false],
    ['', 0],
    ['007', 7],
    ['5', 5],
    ['1.10', '1.1'],
    ['0.10000000000000000001', 0.1],
    [ISO, '2028-06-20T10:00:00Z'],
    [LATER, new Date(ISO)],
    ['2028-06-20T10:00:00', new Date(ISO)],
  ])('is not what %o and %o are', async (stored, typed) => {
    const form = openForm((await onSqlite({ value: stored })).task)
    form.clone.value = typed
    expect(form.changes).toEqual({ value: typed })
  })

  it('keeps a native checkbox right through a save, a reset and the edits of others', async () => {
    const { task, editRemotely } = await onSqlite()
    const form = openForm(task)
    const bound = { type: 'checkbox', 'onUpdate:modelValue': (done: boolean) => (form.clone.done = done) }
    const box = mount(() =>
      withDirectives(h('input', bound), [[vModelCheckbox, form.clone.done]]),
    ).querySelector('input')!
    box.checked = true
    box.dispatchEvent(new Event('change'))
    await form.save()
    await settle()
    expect([task.done, box.checked, form.isDirty]).toEqual([1, true, false])

    form.clone.done = false
    form.reset()
    expect(form.clone.done).toBe(true)

    await editRemotely({ done: false })
    expect(box.checked).toBe(false)
    await editRemotely({ done: true })
    expect([box.checked, form.isDirty]).toEqual([true, false])
  })

  it('stays beside a part that someone else changes', async () => {
    const { task, editRemotely } = await onSqlite()
    const form = openForm(task)
    form.clone.slots = [{ at: new Date(ISO), isOpen: true, note: 'a' }]
    await form.save()
    await editRemotely({ slots: [{ at: ISO, isOpen: true, note: 'b' }] })
    expect([form.clone.slots, form.isDirty]).toEqual([
      [{ at: new Date(ISO), isOpen: true, note: 'b' }],
      false,
    ])
  })

  it('hides no real conflict', async () => {
    const { task, editRemotely } = await onSqlite({ due: null })
    const form = openForm(task)
    form.clone.due = new Date(ISO)
    await editRemotely({ due: LATER })
    expect(form.conflicts).toEqual({ due: { base: null, mine: new Date(ISO), theirs: LATER } })
  })

  it('takes a commit back', async () => {
    const { task, writes } = await onSqlite()
    const clone = task.clone()
    clone.commit({ done: true })
    clone.commit({ done: false })
    await clone.save()
    expect([task.done, writes()]).toEqual([0, []])
  })

  it('stays in a FeathersInputWrapper, which does not save it again', async () => {
    const { task, writes } = await onSqlite()
    let input: any
    mount(() =>
      h(FeathersInputWrapper as any, { item: task, prop: 'done' }, (slot: any) => ((input = slot), h('i'))),
    )
    await input.update(true)
    await input.update(true)
    await settle()
    expect([input.value, writes()]).toEqual([true, [['patch', { done: true }]]])
  })

  it('is not sent by useBackup', async () => {
    const { task, writes } = await onSqlite({ done: true })
    const [backup] = inScope(() => useBackup(task))
    Object.assign(task, { done: true, title: 'New' })
    await backup.save()
    expect(writes()).toEqual([['patch', { title: 'New' }]])
  })
})
