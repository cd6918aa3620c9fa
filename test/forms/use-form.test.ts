import { useBaseModel, useForm } from 'feathers-pinia-kit'
import { describe, expect, it, vi } from 'vitest'
import { effectScope, nextTick, ref, shallowRef, watch } from 'vue'
import { settle } from '../support/settle.js'
import { dataOf, openForm, plan, setUp } from './support.js'

describe('a form', () => {
  it('has a clone of its own', async () => {
    const { task } = await setUp()
    const [first, second] = [openForm(task), openForm(task)]
    first.clone.title = 'Typed'
    expect([second.clone.title, task.title, task.hasClone()]).toEqual(['Plan', 'Plan', null])
  })

  it('is dirty by comparison', async () => {
    const form = openForm((await setUp()).task)
    form.clone.place.city = 'Bergen'
    expect([form.isDirty, form.changes]).toEqual([true, { place: { city: 'Bergen', zip: '01' } }])
    form.clone.place.city = 'Oslo'
    expect([form.isDirty, form.changes]).toEqual([false, {}])
  })

  it('is clean a tick after a reset', async () => {
    const onReset = vi.fn()
    const form = openForm((await setUp()).task, { onReset })
    Object.assign(form.clone, { title: 'Typed', extra: 1 })
    form.reset()
    await nextTick()
    expect([form.isDirty, dataOf(form.clone), onReset.mock.calls.length]).toEqual([false, plan, 1])
  })

  it('commits without a request, and stays dirty until it saves', async () => {
    const { task, writes } = await setUp()
    const form = openForm(task)
    form.clone.title = 'Typed'
    expect(form.commit()).toBe(task)
    expect([task.title, form.isDirty, writes()]).toEqual(['Typed', true, []])
    await form.save()
    expect([form.isDirty, writes()]).toEqual([false, [['patch', { title: 'Typed' }]]])
  })

  it('rejects from save, reports from submit, and keeps the input', async () => {
    const { task, failNext } = await setUp()
    const form = openForm(task)
    form.clone.title = 'Typed'
    failNext('patch')
    await expect(form.save()).rejects.toMatchObject({ code: 500 })

    failNext('patch')
    const event = new Event('submit', { cancelable: true })
    const submitting = form.submit(event)
    expect([event.defaultPrevented, form.isPending, form.error]).toEqual([true, true, null])
    expect(await submitting).toBeUndefined()
    expect(form).toMatchObject({ isPending: false, isDirty: true, error: { code: 500 } })
    expect([form.clone.title, task.title]).toEqual(['Typed', 'Plan'])
  })

  it('drops the error of a save once a later one has made up for it', async () => {
    const { tasks, failNext } = await setUp()
    const onSavedNew = vi.fn()
    const form = openForm(tasks.new({ title: 'First' }), { onSavedNew })
    failNext('create')
    const first = form.submit()
    form.clone.title = 'Second'
    await Promise.all([first, form.submit()])
    expect([form.error, form.isNew, onSavedNew.mock.calls.length]).toEqual([null, false, 1])
  })

  it.each([{}, { diff: false }, { with: { rank: 1 } }])(
    'makes one request of a double click (%j)',
    async (options) => {
      const { tasks, task, writes } = await setUp()
      const onSaved = vi.fn()
      for (const item of [task, tasks.new({})]) {
        const form = openForm(item, { ...options, onSaved })
        form.clone.title = 'Typed'
        await Promise.all([form.submit(), form.submit()])
      }
      expect(writes().map(([method]) => method)).toEqual(['patch', 'create'])
      expect(onSaved).toHaveBeenCalledTimes(2)
    },
  )

  it('reads options from refs and getters, and lets the params of a call beat them', async () => {
    const { task, calls } = await setUp()
    const diff = ref('done')
    const form = openForm(task, { diff, eager: () => false, params: { query: { title: 'Plan' } } })
    Object.assign(form.clone, { title: 'Typed', done: true })
    const saving = form.save()
    expect(task.done).toBe(false)
    await saving
    await form.save({ diff: true, query: {} })
    expect(calls.map(({ data, query }) => [data, query])).toEqual([
      [{ done: true }, { title: 'Plan' }],
      [{ title: 'Typed' }, {}],
    ])
  })

  it('works on a record whose fields hide the methods', async () => {
    const { tasks, editRemotely, rows } = await setUp()
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
    await editRemotely({ save: 1, clone: 2, commit: 3, remove: 4, isPending: 5 })
    const form = openForm(tasks.getFromStore(1))
    form.clone.save = 6
    form.commit()
    await form.save()
    expect(rows('tasks')[0]).toMatchObject({ save: 6, clone: 2, isPending: 5 })
    await form.remove()
    expect(form.isRemoved).toBe(true)
    warn.mockRestore()
  })

  it('says what to do about a plain object', () => {
    expect(() => openForm({ id: 1 })).toThrow(/service\.new\(data\)/)
  })
})

describe('the item of a form', () => {
  it.each([true, false])('is let go when it turns null after our own remove (eager: %s)', async (eager) => {
    const { task } = await setUp()
    const item = shallowRef(task)
    const form = openForm(item)
    const removal = task.remove({ eager })
    if (!eager) await removal
    item.value = null
    await removal
    expect([form.clone, form.isRemoved]).toEqual([null, true])
  })

  it('has its input again when an eager remove from elsewhere fails', async () => {
    const { tasks, task, failNext } = await setUp()
    const form = openForm(tasks.getFromStore(1))
    form.clone.title = 'Typed'
    failNext('remove')
    await expect(task.remove({ eager: true })).rejects.toThrow()
    expect([form.clone.title, form.isRemoved]).toEqual(['Typed', false])
  })

  it('may be null, and may change', async () => {
    const { task, other } = await setUp()
    const item = shallowRef()
    const form = openForm(item)
    expect([form.clone, form.isDirty, await form.submit()]).toEqual([null, false, undefined])
    await expect(form.save()).rejects.toThrow(/no item/)
    item.value = task
    form.clone.title = 'Typed'
    item.value = other
    expect([form.clone.title, form.isDirty]).toEqual(['Shop', false])
  })

  it('may change during a save, whose input and error are there again when it comes back', async () => {
    const { task, other, failNext } = await setUp()
    const item = shallowRef(task)
    const onError = vi.fn()
    const form = openForm(item, { onError })
    form.clone.title = 'Typed'
    failNext('patch')
    const submitting = form.submit()
    item.value = other
    form.clone.title = 'Other'
    await submitting
    expect([form.clone.title, form.error, onError.mock.calls.length]).toEqual(['Other', null, 1])
    item.value = task
    expect([form.clone.title, form.error.code]).toEqual(['Typed', 500])
  })

  it('leaves the input when it is removed remotely, and a save then says why it fails', async () => {
    const { tasks, removeRemotely } = await setUp()
    const form = openForm(tasks.getFromStore(1))
    form.clone.title = 'Typed'
    await removeRemotely()
    await form.submit()
    expect([form.clone.title, form.isRemoved, form.error.code]).toEqual(['Typed', true, 404])
    expect(tasks.getFromStore(1).value).toBeNull()
  })

  it('leaves the input when it is removed between a save and its answer', async () => {
    const { task, holdAnswer, holdEvents, removeRemotely } = await setUp()
    const form = openForm(task)
    const [gate, events] = [holdAnswer('patch'), holdEvents()]
    form.clone.title = 'Typed'
    const submitting = form.submit()
    await gate.reached
    events.drop()
    await removeRemotely()
    gate.release()
    await submitting
    expect([form.clone.title, form.isRemoved]).toEqual(['Typed', true])
  })

  it('can be set to null after it was removed', async () => {
    const { task, removeRemotely } = await setUp()
    const item = shallowRef(task)
    const form = openForm(item)
    await removeRemotely()
    item.value = null
    expect(form.clone).toBeNull()
  })

  it('is held through an eager remove that fails', async () => {
    const { tasks, failNext } = await setUp()
    const form = openForm(tasks.getFromStore(1))
    form.clone.title = 'Typed'
    failNext('remove')
    await expect(form.remove({ eager: true })).rejects.toThrow()
    await settle()
    expect([form.clone.title, form.isRemoved, form.error.code]).toEqual(['Typed', false, 500])
  })
})

describe('a form on a new record', () => {
  it.each([false, true])('keeps one whose id the app chose only if it was saved (%s)', async (isSaved) => {
    const { tasks } = await setUp()
    const form = openForm(tasks.new({ id: 77, title: 'New' }))
    if (isSaved) await form.clone.create()
    form.unmount()
    expect(tasks.store.itemIds.includes('77')).toBe(isSaved)
  })

  it('leaves one that the app has stored, or that is committed to a store with no service', async () => {
    const { tasks } = await setUp()
    const Tag: any = useBaseModel({ name: 'Tag' })
    const task = tasks.new({ id: 77 })
    const forms = [openForm(task), openForm(Tag({ id: 1 }))]
    task.createInStore()
    forms[1].commit()
    for (const form of forms) form.unmount()
    expect([tasks.store.getFromStore(77), Tag.store.items]).toEqual([task, [{ id: 1 }]])
  })

  it('does not create one that is removed while its schema checks it', async () => {
    const { tasks, writes } = await setUp()
    const schema: any = { '~standard': { validate: (value: unknown) => settle().then(() => ({ value })) } }
    const form = openForm(tasks.new({ title: 'New' }), { schema })
    await Promise.all([form.submit(), form.remove()])
    expect([writes(), tasks.store.temps]).toEqual([[], []])
  })

  it('holds its values throughout the save', async () => {
    const { tasks } = await setUp()
    const form = openForm(tasks.new({ title: '' }))
    const { clone } = form
    clone.title = 'New'
    const seen: string[] = []
    watch(
      () => form.clone?.title,
      (title) => seen.push(title),
      { flush: 'sync' },
    )
    expect(form.isNew).toBe(true)
    await form.save()
    await settle()
    expect(form.clone).toBe(clone)
    expect([seen, dataOf(clone), form.isNew]).toEqual([[], { id: 3, title: 'New' }, false])
  })

  it('takes out on unmount only a record that it stored and never saved', async () => {
    const { tasks } = await setUp()
    const storedByApp = tasks.new({ title: 'Kept' }).addToStore()
    for (const item of [storedByApp, tasks.new({ title: 'Abandoned' })]) openForm(item).unmount()
    expect(tasks.store.temps).toEqual([storedByApp])
  })

  it.each([false, true])('sees a create through after unmounting (it fails: %s)', async (fails) => {
    const { tasks, failNext } = await setUp()
    const form = openForm(tasks.new({ title: 'New' }))
    if (fails) failNext('create')
    const submitting = form.submit()
    form.unmount()
    await submitting
    expect([tasks.store.temps.length, tasks.store.items.length]).toEqual([0, fails ? 2 : 3])
  })

  it('lets its clone be collected after unmounting', async () => {
    const { task } = await setUp()
    const clone = (() => {
      const scope = effectScope()
      const reference = new WeakRef(scope.run(() => useForm(task).clone.value!)!)
      scope.stop()
      return reference
    })()
    await expect.poll(() => (gc!(), !clone.deref())).toBe(true)
  })
})
