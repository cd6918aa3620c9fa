import { useBackup } from 'feathers-pinia-kit'
import { describe, expect, it } from 'vitest'
import { ref, shallowRef } from 'vue'
import { dataOf, inScope, plan, setUp, shop } from './support.js'

const backUp = (source: any, options?: object) => inScope<any>(() => useBackup(source, options))[0]

describe('useBackup', () => {
  it('saves only the edits, and then backs up the result', async () => {
    const { task, editRemotely, writes } = await setUp()
    const { data, backup, save } = backUp(ref(task))
    expect(await save()).toBe(task)
    data.value.place.city = 'Bergen'
    delete data.value.tags
    await editRemotely({ done: true })
    expect(backup.value).toEqual(plan)
    await save()
    expect(writes()).toEqual([['patch', { place: { city: 'Bergen', zip: '01' }, tags: null }]])
    expect(backup.value).toEqual(dataOf(task))
  })

  it("keeps the edits when a save fails, and restores without undoing someone else's", async () => {
    const { task, editRemotely, failNext } = await setUp()
    const { save, restore } = backUp(ref(task))
    Object.assign(task, { title: 'Typed', extra: 1 })
    await editRemotely({ done: true })
    failNext('patch')
    await expect(save()).rejects.toThrow()
    expect(task.title).toBe('Typed')
    expect(restore()).toBe(task)
    expect(dataOf(task)).toEqual({ ...plan, done: true })
  })

  it.each([{ onlyProps: ['title'] }, { onlyProps: 'title' }])('keeps to %j', async (options) => {
    const { task, writes } = await setUp()
    const { backup, save, restore } = backUp(ref(task), options)
    Object.assign(task, { title: 'Saved', done: true })
    await save()
    task.title = 'Typed'
    restore()
    expect(writes()).toEqual([['patch', { title: 'Saved' }]])
    expect([task.title, task.done, backup.value.done]).toEqual(['Saved', true, false])
  })

  it('follows its ref from null to a record, and creates a new one', async () => {
    const { tasks, other, rows } = await setUp()
    const source = shallowRef<any>(null)
    const { backup, save, restore } = backUp(source)
    expect([backup.value, restore()]).toEqual([null, null])
    source.value = other
    expect(backup.value).toEqual(shop)
    source.value = tasks.new({ title: 'New' })
    source.value.done = true
    await save()
    expect(rows('tasks')[2]).toEqual({ id: 3, title: 'New', done: true })
  })

  it('restores a plain object, and says why it cannot save one', async () => {
    const source = ref({ title: 'Plain' })
    const { save, restore } = backUp(source)
    source.value.title = 'Typed'
    expect(restore()).toEqual({ title: 'Plain' })
    await expect(save()).rejects.toThrow(/plain object/)
  })
})
