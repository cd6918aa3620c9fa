import { describe, expect, it, vi } from 'vitest'
import { shallowRef } from 'vue'
import { openForm, setUp, useFakeTime } from './support.js'

async function setUpAutosave() {
  const pass = useFakeTime()
  const world = await setUp()
  const item = shallowRef(world.task)
  return { ...world, pass, item, form: openForm(item, { autosave: 100 }) }
}

describe('autosave', () => {
  it('saves once, that long after the last edit', async () => {
    const { form, pass, writes } = await setUpAutosave()
    form.clone.title = 'T'
    await pass(99)
    form.clone.place.city = 'Bergen'
    await pass(99)
    expect(writes()).toEqual([])
    await pass(1)
    expect(writes()).toEqual([['patch', { title: 'T', place: { city: 'Bergen', zip: '01' } }]])
    await pass(1000)
    expect(writes()).toHaveLength(1)
  })

  it('is put off by taking one of two edits back', async () => {
    const { form, pass, writes } = await setUpAutosave()
    Object.assign(form.clone, { title: 'T', done: true })
    await pass(99)
    form.clone.done = false
    await pass(99)
    expect(writes()).toEqual([])
    await pass(1)
    expect(writes()).toEqual([['patch', { title: 'T' }]])
  })

  it('does not repeat on unmount a create whose outcome is unknown', async () => {
    const { tasks, item, form, pass, socket, holdAnswer, writes } = await setUpAutosave()
    item.value = tasks.new()
    holdAnswer('create')
    form.clone.title = 'New'
    await pass(100)
    socket.disconnect()
    socket.connect()
    await pass(2000)
    form.unmount()
    await pass(100)
    expect(writes()).toEqual([['create', { title: 'New' }]])
  })

  it('goes out behind a remove from elsewhere, which may fail', async () => {
    const { task, form, pass, holdRequest, rows } = await setUpAutosave()
    const gate = holdRequest('remove')
    const removal = task.remove().catch(String)
    form.clone.title = 'Typed'
    await pass(100)
    gate.fail()
    await removal
    await pass(100)
    expect(rows('tasks')[0].title).toBe('Typed')
  })

  it('is neither started nor put off by remote changes', async () => {
    const { form, pass, writes, editRemotely } = await setUpAutosave()
    await editRemotely({ title: 'Theirs' })
    await pass(200)
    form.clone.done = true
    await pass(60)
    await editRemotely({ title: 'Newer' })
    await pass(40)
    expect(writes()).toEqual([['patch', { done: true }]])
  })

  it('sends nothing for an edit that was taken back', async () => {
    const { form, pass, writes } = await setUpAutosave()
    form.clone.title = 'Typed'
    await pass(50)
    form.reset()
    await pass(1000)
    expect(writes()).toEqual([])
  })

  it('saves what was typed during a save, even the old value', async () => {
    const { form, pass, holdAnswer, rows } = await setUpAutosave()
    const gate = holdAnswer('patch')
    form.clone.title = 'Typed'
    await pass(100)
    form.clone.title = 'Plan'
    await pass(50)
    gate.release()
    await pass(50)
    expect([rows('tasks')[0].title, form.isDirty]).toEqual(['Plan', false])
  })

  it('waits for the next edit after a failure', async () => {
    const { form, pass, failNext, writes } = await setUpAutosave()
    failNext('patch')
    form.clone.title = 'Typed'
    for (let round = 0; round < 4; round++) await pass(100)
    expect([writes().length, form.error.code]).toEqual([1, 500])
    form.clone.done = true
    await pass(100)
    expect([writes()[1], form.error]).toEqual([['patch', { title: 'Typed', done: true }], null])
  })

  it('sends what is left when the item changes, and on unmount', async () => {
    const { form, item, other, pass, rows } = await setUpAutosave()
    form.clone.title = 'First'
    item.value = other
    form.clone.title = 'Second'
    form.unmount()
    await pass(0)
    expect(rows('tasks').map(({ title }) => title)).toEqual(['First', 'Second'])
    expect(vi.getTimerCount()).toBe(0)
  })

  it('does not save a record that the form removes, new or not', async () => {
    const { form, item, tasks, pass, writes } = await setUpAutosave()
    form.clone.title = 'Typed'
    const removing = form.remove()
    item.value = tasks.new({})
    await removing
    form.clone.title = 'Typed'
    await form.remove()
    form.unmount()
    await pass(1000)
    expect(writes().map(([method]) => method)).toEqual(['remove'])
  })
})
