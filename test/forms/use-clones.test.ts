import { useClone, useClones } from 'feathers-pinia-kit'
import { describe, expect, it } from 'vitest'
import { nextTick, shallowReactive } from 'vue'
import { inScope, setUp } from './support.js'

const cloneOf = (task: any, options?: object): [any, () => void] =>
  inScope(() => useClone({ task }, 'task', options))

describe('useClones', () => {
  it('gives the clone of each instance and null for the rest, and follows the props', async () => {
    const { task, other } = await setUp()
    const props = shallowReactive<any>({ task, later: null, label: 'text', plain: { id: 1 } })
    const [clones] = inScope<any>(() => useClones(props))
    expect(clones.task.value).toBe(task.hasClone())
    expect([clones.later.value, clones.label.value, clones.plain.value]).toEqual([null, null, null])
    Object.assign(props, { task: undefined, later: other })
    await nextTick()
    expect([clones.task.value, clones.later.value.title]).toEqual([null, 'Shop'])
  })
})

describe('useClone', () => {
  it('resets the clone, unless it is to use the existing one or is given that', async () => {
    const { task } = await setUp()
    const clone = task.clone({ title: 'Typed' })
    expect(cloneOf(task, { useExisting: true })[0].value.title).toBe('Typed')
    expect(cloneOf(clone)[0].value.title).toBe('Typed')
    expect(cloneOf(task)[0].value.title).toBe('Plan')
  })

  it('takes in remote changes only with deep, and while one such user is left', async () => {
    const { task, editRemotely } = await setUp()
    const [clone] = cloneOf(task)
    clone.value.done = true
    await editRemotely({ title: 'One' })
    expect(clone.value.title).toBe('Plan')

    const stops = [1, 2].map(() => cloneOf(task, { deep: true, useExisting: true })[1])
    expect(clone.value).toMatchObject({ title: 'One', done: true })
    stops[0]()
    await editRemotely({ title: 'Two' })
    stops[1]()
    await editRemotely({ title: 'Three' })
    expect(clone.value.title).toBe('Two')
  })
})
