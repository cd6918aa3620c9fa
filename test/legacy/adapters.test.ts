// @vitest-environment happy-dom
// What the peers cannot be asked. test/peers compares the rest with them.
import * as root from 'feathers-pinia-kit'
import * as legacy from 'feathers-pinia-kit/legacy'
import { describe, expect, it } from 'vitest'
import { nextTick, reactive } from 'vue'
import { freshPinia, idsOf, tasks as rows } from '../core/set-ups.js'
import { memoryApp } from '../support/memory-app.js'
import { settle } from '../support/settle.js'

function connect() {
  const app = memoryApp({ tasks: rows, users: [] })
  const api = legacy.createPiniaClient(app.client, { pinia: freshPinia() })
  return { ...app, api, tasks: api.service('tasks') }
}

it('exports all that the root does, and its preset only what it exports', () => {
  const names = [...Object.keys(root), ...legacy.feathersPiniaAutoImport.imports]
  expect(Object.keys(legacy)).toEqual(expect.arrayContaining(names))
})

describe('useFind and useGet', () => {
  it('show stored matches while queryWhen is false', async () => {
    const { tasks, calls } = connect()
    tasks.createInStore({ id: 9 })
    const { items } = legacy.useFind({ model: tasks, params: { query: {} }, queryWhen: false })
    const { item } = legacy.useGet({ model: tasks, id: 9, queryWhen: false })
    await settle()
    expect([idsOf(items.value), item.value?.id, calls]).toEqual([[9], 9, []])
  })

  it('say what is missing when no source is given', () => {
    expect(() => legacy.useFind({ query: {} } as any)).toThrow(/Give it a model, or a store/)
    expect(() => legacy.useGet(1 as any)).toThrow(/Give it a model, or a store/)
  })
})

describe('handleClones', () => {
  it('follows a prop that loads late, with the handler taken before', async () => {
    const { tasks, calls } = connect()
    const props = reactive<any>({ task: null })
    const { clones, saveHandlers } = legacy.handleClones(props) as any
    const { save_task } = saveHandlers
    await expect(save_task()).rejects.toThrow(/Wait until "task" holds a record/)
    props.task = await tasks.get(1)
    await nextTick()
    clones.task.place.city = 'Rome'
    await save_task('place.city')
    expect(calls.at(-1)).toMatchObject({ method: 'patch', data: { place: { city: 'Rome' } } })
  })

  it('creates a new record once, and takes no DOM event for values', async () => {
    const { tasks, calls } = connect()
    const { clones, saveHandlers } = legacy.handleClones(
      reactive({ task: tasks.new({ title: 'New' }) }),
    ) as any
    await saveHandlers.save_task(new Event('submit'))
    await saveHandlers.save_task({ done: true, title: 'New' })
    expect(calls.map(({ method, data }) => [method, data])).toEqual([
      ['create', { title: 'New' }],
      ['patch', { done: true }],
    ])
    expect(clones.task.done).toBe(true)
  })

  it('keeps the input of a failed save, and sends it with the next', async () => {
    const { tasks, holdRequest, rows } = connect()
    const props = reactive({ task: await tasks.get(1) })
    const { clones, saveHandlers } = legacy.handleClones(props) as any
    clones.task.title = 'Edited'
    holdRequest('patch').fail()
    await expect(saveHandlers.save_task('title')).rejects.toThrow()
    expect([props.task.title, clones.task.title]).toEqual(['Plan', 'Edited'])
    await saveHandlers.save_task('title')
    expect(rows('tasks')[0].title).toBe('Edited')
  })
})

it('useFeathersInstance keeps a record one object, with true flags', async () => {
  const { client, rows } = connect()
  const service = client.service('tasks')
  const Task = legacy.useBaseModel({ name: 'Task' }, (data) => legacy.useFeathersInstance({ service }, data))
  const task: any = Task({ title: 'New' })
  const saving = task.save()
  expect([task.isCreatePending, task.isPatchPending]).toEqual([true, false])
  expect(await saving).toBe(task)
  await task.clone({ title: 'Edited' }).save()
  expect([task.isPending, Task.store.temps, rows('tasks').at(-1)]).toEqual([false, [], { ...task }])
  expect(task.title).toBe('Edited')
  await task.remove()
  expect([Task.store.items, rows('tasks').length]).toEqual([[], 3])
})

it('storeAssociated finds the client by itself', () => {
  const { api } = connect()
  const { storeAssociated } = legacy
  storeAssociated({ user: { id: 1 } }, { user: 'users' })
  expect(api.service('users').store.itemIds).toEqual(['1'])
})
