import { describe, expect, it, vi } from 'vitest'
import { watch } from 'vue'
import { settle } from '../support/settle.js'
import { dataOf, openForm, plan, setUp } from './support.js'

/** A form in which both sides have changed the title. */
async function setUpConflict() {
  const world = await setUp()
  const onConflict = vi.fn()
  const form = openForm(world.task, { onConflict })
  form.clone.title = 'Mine'
  await world.editRemotely({ title: 'Theirs' })
  return { ...world, form, onConflict }
}

const titleConflict = { title: { base: 'Plan', mine: 'Mine', theirs: 'Theirs' } }

describe('a remote change', () => {
  it('flows into what the user left alone, down through objects', async () => {
    const { task, editRemotely, writes } = await setUp()
    const form = openForm(task)
    form.clone.place.city = 'Bergen'
    await editRemotely({ title: 'Theirs', place: { city: 'Oslo', floor: 3 } })
    const place = { city: 'Bergen', floor: 3 }
    expect([dataOf(form.clone), form.conflicts]).toEqual([{ ...plan, title: 'Theirs', place }, {}])
    await form.save()
    expect(writes()).toEqual([['patch', { place }]])
  })

  it('moves the baseline, so that the old value is now a change', async () => {
    const { task, editRemotely } = await setUp()
    const form = openForm(task)
    await editRemotely({ title: 'Theirs' })
    expect(form.isDirty).toBe(false)
    form.clone.title = 'Plan'
    expect(form.changes).toEqual({ title: 'Plan' })
  })

  it('to the same value leaves the form clean', async () => {
    const { task, editRemotely } = await setUp()
    const form = openForm(task)
    form.clone.title = 'Same'
    await editRemotely({ title: 'Same' })
    expect([form.isDirty, form.conflicts]).toEqual([false, {}])
  })

  it('that is older than a save, and comes after its answer, never brings the old text back', async () => {
    const { task, holdEvents, editRemotely } = await setUp()
    const form = openForm(task)
    const events = holdEvents()
    await editRemotely({ done: true })
    form.clone.title = 'Typed'
    await form.save()
    const seen: string[] = []
    watch(
      () => form.clone.title,
      (title) => seen.push(title),
      { flush: 'sync' },
    )
    events.release()
    await settle()
    expect([seen, form.clone.done]).toEqual([[], true])
  })

  it('never alters an object that the app put into the form', async () => {
    const { task, editRemotely } = await setUp()
    const form = openForm(task)
    const option = { city: 'Bergen', zip: '50' }
    form.clone.place = option
    await form.save()
    await editRemotely({ place: { city: 'Molde', zip: '64' } })
    expect([form.clone.place.city, option.city]).toEqual(['Molde', 'Bergen'])
  })
})

describe('a conflict', () => {
  it('keeps the input, holds the three values, and is announced once for each of theirs', async () => {
    const { form, onConflict, editRemotely } = await setUpConflict()
    expect([form.clone.title, form.conflicts]).toEqual(['Mine', titleConflict])
    form.clone.title = 'Mine too'
    await editRemotely({ done: true })
    expect(onConflict.mock.calls).toEqual([[titleConflict]])
    await editRemotely({ title: 'Newer' })
    expect(form.conflicts).toEqual({ title: { base: 'Plan', mine: 'Mine too', theirs: 'Newer' } })
    expect(onConflict).toHaveBeenCalledTimes(2)
  })

  it.each([
    ['mine', 'Mine', true],
    ['theirs', 'Theirs', false],
  ])('is resolved with %s', async (side, title, isDirty) => {
    const { form, editRemotely } = await setUpConflict()
    form.resolve('title', side)
    await editRemotely({ done: true })
    expect([form.clone.title, form.isDirty, form.conflicts]).toEqual([title, isDirty, {}])
  })

  it('ends with a save, but not with one that fails', async () => {
    const { form, failNext, rows } = await setUpConflict()
    failNext('patch')
    await form.submit()
    expect(form.conflicts).toEqual(titleConflict)
    await form.submit()
    expect([form.conflicts, rows('tasks')[0].title]).toEqual([{}, 'Mine'])
  })

  it('ends when they take their change back', async () => {
    const { form, editRemotely } = await setUpConflict()
    await editRemotely({ title: 'Plan' })
    expect([form.conflicts, form.changes]).toEqual([{}, { title: 'Mine' }])
  })

  it('goes by dotted path, with an array as one value', async () => {
    const { task, editRemotely } = await setUp()
    const form = openForm(task)
    form.clone.place.city = 'Bergen'
    form.clone.tags[0] = 'a'
    await editRemotely({ place: { city: 'Molde', zip: '64' }, tags: ['x', 'b'] })
    expect(form.conflicts).toEqual({
      'place.city': { base: 'Oslo', mine: 'Bergen', theirs: 'Molde' },
      tags: { base: ['x', 'y'], mine: ['a', 'y'], theirs: ['x', 'b'] },
    })
    form.resolve('place.city', 'theirs')
    expect([form.changes, Object.keys(form.conflicts)]).toEqual([{ tags: ['a', 'y'] }, ['tags']])
  })

  it('moves up to an object that they have cleared', async () => {
    const { task, editRemotely } = await setUp()
    const form = openForm(task)
    form.clone.place.city = 'Bergen'
    await editRemotely({ place: { city: 'Molde', zip: '01' } })
    await editRemotely({ place: null })
    expect(Object.keys(form.conflicts)).toEqual(['place'])
    form.resolve('place', 'theirs')
    expect([form.clone.place, form.isDirty]).toEqual([null, false])
  })

  it('comes from an edit that landed during a failed save', async () => {
    const { task, holdRequest, editRemotely } = await setUp()
    const form = openForm(task)
    const gate = holdRequest('patch')
    form.clone.title = 'Mine'
    const submitting = form.submit()
    await editRemotely({ title: 'Theirs' })
    gate.fail()
    await submitting
    expect([task.title, form.conflicts]).toEqual(['Theirs', titleConflict])
  })

  it("never comes from the form's own save", async () => {
    const { task, trimTitles } = await setUp()
    trimTitles()
    const form = openForm(task)
    form.clone.title = 'Two '
    const saving = form.save()
    form.clone.title = 'Two words'
    await saving
    await settle()
    expect([form.changes, form.conflicts]).toEqual([{ title: 'Two words' }, {}])
  })

  it("never comes from the form's own commit, as the Model converts it", async () => {
    const setupInstance = (data: any) => Object.assign(data, data.due && { due: new Date(data.due) })
    const { task } = await setUp({ setupInstance })
    const form = openForm(task)
    form.clone.due = '2030-01-01'
    form.commit()
    expect([task.due, form.conflicts]).toEqual([new Date('2030-01-01'), {}])
    await form.save()
    expect([form.clone.due, form.isDirty]).toEqual([new Date('2030-01-01'), false])
  })
})

describe('two forms on one record', () => {
  it("show each other's saves, and their rollback", async () => {
    const { task, failNext } = await setUp()
    const [first, second] = [openForm(task), openForm(task)]
    first.clone.title = 'Typed'
    failNext('patch')
    const submitting = first.submit()
    expect(second.clone.title).toBe('Typed')
    await submitting
    expect([second.clone.title, second.isDirty]).toEqual(['Plan', false])
  })

  it("keep the same input when the other's save of it fails", async () => {
    const { task, failNext } = await setUp()
    const [first, second] = [openForm(task), openForm(task)]
    first.clone.done = second.clone.done = true
    failNext('patch')
    await first.submit()
    expect([first.changes, second.changes]).toEqual([{ done: true }, { done: true }])
  })

  it('conflict once one has saved', async () => {
    const { task } = await setUp()
    const [first, second] = [openForm(task), openForm(task)]
    first.clone.title = 'Theirs'
    second.clone.title = 'Mine'
    await first.save()
    expect(second.conflicts).toEqual(titleConflict)
  })
})
