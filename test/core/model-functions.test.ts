// @vitest-environment happy-dom
import {
  connectModel,
  createPiniaClient,
  feathersPiniaHooks,
  onModelReady,
  useBaseModel,
  useFeathers,
  useFeathersModel,
  useInstanceDefaults,
  useModel,
  useService,
  type ModelInstance,
} from 'feathers-pinia-kit'
import { defineStore } from 'pinia'
import { describe, expect, it, vi } from 'vitest'
import { computed, effectScope } from 'vue'
import { memoryApp } from '../support/memory-app.js'
import { settle } from '../support/settle.js'
import { freshPinia, idsOf, tasks } from './set-ups.js'

interface Task {
  id: number
  title: string
  rank: number
}

const withRank = (data: ModelInstance<Task>) => useInstanceDefaults({ rank: 0 }, data)

function prepare() {
  const app = memoryApp({ tasks }, { paginate: { default: 50 } })
  const options = { name: 'Task', idField: 'id', service: app.client.service('tasks'), debounceEventsTime: 0 }
  const createModel = (): any => useFeathersModel(options, withRank)
  return { ...app, options, createModel, service: options.service }
}

describe('useBaseModel', () => {
  it('needs no server and no Pinia', () => {
    const Task = useBaseModel<Task, object, typeof withRank>({ name: 'Task', idField: 'id' }, withRank)
    const ranked = computed(() => idsOf(Task.findInStore({ query: { rank: 1 } }).data))
    const task = Task({ id: 1, title: 'Plan' })
    expect([task.rank, task.__modelName, ranked.value, Task.store.items]).toEqual([0, 'Task', [], []])

    task.clone({ rank: 1 }).commit()
    Task.addToStore([{ id: 2, rank: 1 }, { title: 'Temp' }])
    expect([ranked.value, Task.countInStore({ temps: true })]).toEqual([[1, 2], 3])
    Task.removeFromStore([task])
    expect(Task.getFromStore(1)).toBeNull()
    expect(Task.store).toMatchObject({ idField: 'id', whitelist: [], associations: {} })
  })

  it('leaves clearAll to the store, and has no service methods', () => {
    const Task = useBaseModel({ name: 'Task', idField: 'id' })
    for (const name of ['clearAll', 'find']) expect(Task).not.toHaveProperty(name)
    expect(Task.addToStore({ id: 1 })).not.toHaveProperty('save')
    Task.store.clearAll()
    expect(Task.store.items).toEqual([])
  })

  it('takes a getter that the function defines', () => {
    const User = useBaseModel({ name: 'User' }, (data: any) =>
      Object.defineProperty(data, 'fullName', {
        configurable: true,
        get() {
          return `${this.first} ${this.last}`
        },
      }),
    )
    const user: any = User.addToStore({ id: 1, first: 'A', last: 'B' })
    const name = computed(() => user.fullName)
    expect(name.value).toBe('A B')
    user.clone({ last: 'C' }).commit()
    expect([name.value, Object.keys(user)]).toEqual(['A C', ['id', 'first', 'last']])
    expect(User.countInStore({ query: { fullName: 'A C' } })).toBe(1)
  })
})

describe('useFeathersModel', () => {
  it('calls and follows its service with no Pinia and no hooks, beyond the scope that made it', async () => {
    const { createModel, server } = prepare()
    const scope = effectScope()
    const Task = scope.run(createModel)
    scope.stop()
    await Task({ title: 'New' }).save()
    await server.service('tasks').patch(1, { done: true })
    await settle()
    expect(Task.store.items).toMatchObject([{ id: 1, rank: 0 }, { id: 4 }])
    expect([await Task.count(), Task.store.Model]).toEqual([4, Task])
  })

  it('says what it lacks', () => {
    expect(() => useFeathersModel({ name: 'Task' } as any)).toThrow(/need a service/)
    for (const store of [{}, undefined])
      expect(() => prepare().createModel().setStore(store)).toThrow(/useService/)
  })

  it('takes its records along to a Pinia store, whose own get its defaults', async () => {
    const { createModel, options, socket } = prepare()
    const Task = createModel()
    const store = defineStore('tasks', () => useService(options))(freshPinia())
    const [task, temp] = [await Task.get(1), Task.addToStore({ title: 'Temp' })]
    await store.get(2)
    Task.setStore(store)
    expect(Task.store).toBe(store)
    expect(store.getFromStore(1)).toBe(task)
    expect(store.getFromStore(2)).toMatchObject({ rank: 0 })
    await temp.save()
    expect([store.itemIds, store.temps]).toEqual([['1', '2', '4'], []])
    expect(socket.listeners('tasks patched')).toHaveLength(1)
  })
})

describe('useService', () => {
  it('lets a setup store use its members and replace them', async () => {
    const { options } = prepare()
    const afterFind = vi.fn()
    const store = defineStore('tasks', () => {
      const members = useService(options)
      const undone = computed(() => members.countInStore({ query: { done: false } }))
      return { ...members, undone, afterFind }
    })(freshPinia())
    await store.find()
    expect(store.undone).toBe(2)
    expect(afterFind).toHaveBeenCalledOnce()
  })

  it('can take its client from useFeathers', async () => {
    const pinia = freshPinia()
    createPiniaClient(prepare().client, { pinia })
    const useTasks = defineStore('tasks', () =>
      useService({ service: useFeathers<any>().api.service('tasks') }),
    )
    expect(await useTasks().get(1)).toBe(useTasks().itemsById[1])
  })
})

describe('useModel, connectModel and onModelReady', () => {
  it('connect a Model again once its store has been disposed', () => {
    const { options, createModel } = prepare()
    freshPinia()
    const useStore = defineStore('tasks', () => useService(options))
    const Task = createModel()
    connectModel('Task', () => Task, useStore)
    useStore().$dispose()
    connectModel('Task', () => Task, useStore)
    expect(Task.store).toBe(useStore())
  })

  it.each(['Model', 'store'])('run once for each Pinia, when the %s is asked for first', (first) => {
    const { createModel, options } = prepare()
    const ready = vi.fn()
    function useTaskModel() {
      const Task = useModel('Task', createModel)
      onModelReady('Task', ready)
      connectModel('Task', () => Task, useTaskStore)
      return Task
    }
    function useTaskStore() {
      const store = defineStore('tasks', () => useService(options))()
      connectModel('Task', useTaskModel, () => store)
      return store
    }

    const [one, other] = [1, 2].map((id) => {
      freshPinia()
      if (first === 'store') useTaskStore()
      useTaskModel().addToStore({ id })
      expect(useTaskStore().items).toEqual([{ id, rank: 0 }])
      return useTaskModel()
    })
    expect(one).not.toBe(other)
    expect(ready).toHaveBeenCalledTimes(2)
  })
})

describe('feathersPiniaHooks', () => {
  function withHooks() {
    const prepared = prepare()
    const Task = prepared.createModel()
    prepared.service.hooks({ around: { all: [...feathersPiniaHooks(Task)] } })
    return { ...prepared, Task }
  }

  it('bring direct calls into the store, with their flags', async () => {
    const { Task, service, holdEvents, rows } = withHooks()
    holdEvents()
    const request = service.find({ query: { $limit: 2 } })
    expect(Task.store.isFindPending).toBe(true)
    expect((await request).data[0]).toBe(Task.getFromStore(1))
    expect(await service.get(3)).toBe(Task.getFromStore(3))
    await service.create({ title: 'New' })
    await service.patch(1, { done: true })
    await service.update(2, { title: 'Bare' })
    await service.remove(3)
    expect(Task.store.items).toEqual(rows('tasks').map((row) => ({ ...row, rank: 0 })))
  })

  it('handle no call twice, even when registered twice', async () => {
    const { Task, service, calls } = withHooks()
    service.hooks({ around: { all: feathersPiniaHooks(Task) } })
    const later = vi.fn((_: unknown, next: () => Promise<void>) => next())
    service.hooks({ around: { all: [later] } })
    const afterFind = vi.spyOn(Task.store, 'afterFind')
    await Task.find()
    await service.find()
    await Task({ title: 'New' }).save()
    expect([calls.length, later.mock.calls.length, afterFind.mock.calls.length]).toEqual([3, 3, 2])
    expect(Task.countInStore({ temps: true })).toBe(4)
  })

  it('pass errors on, and respect skipStore', async () => {
    const { Task, service } = withHooks()
    await expect(service.get(99)).rejects.toMatchObject({ code: 404 })
    await service.get(1, { skipStore: true })
    expect([Task.store.items, Task.store.isGetPending]).toEqual([[], false])
  })

  it('leave a later hook free to reshape the response', async () => {
    const { Task, service } = withHooks()
    const wrap = (context: any) => void (context.result = context.result.data.slice(0, 1))
    service.hooks({ after: { find: [wrap] } })
    await service.find()
    expect(Task.store.itemIds).toEqual(['1'])
  })
})
