import * as peer from 'feathers-pinia-2'
import { defineStore } from 'pinia'
import { describe } from 'vitest'
import { computed, reactive, ref } from 'vue'
import { comparedWith, idsOf, signInClient } from './compare.js'
import { functionModel, setupStore } from './set-ups.js'

const { same, differs } = comparedWith(peer)

describe('Model functions', () => {
  same('useBaseModel and useInstanceDefaults', (library) => {
    const Tag = library.useBaseModel({ name: 'Tag', idField: 'id' }, (data: any) =>
      library.useInstanceDefaults({ label: 'None' }, data),
    )
    const tag = Tag({ id: 1 }).addToStore()
    const isTemp = Tag({}).addToStore().__isTemp
    tag.clone({ label: 'Red' }).commit()
    const counts = [Tag.countInStore({ query: {} }), Tag.findInStore({ query: {}, temps: true }).total]
    return [Tag.getFromStore(1).label, isTemp, counts, tag.__modelName, tag.__idField, tag.__Model === Tag]
  })

  same('the calls of useFeathersModel', async (library, world) => {
    const Task = functionModel(library, world)
    const { total } = await Task.find({ query: { done: true } })
    await Task.patch(2, { title: 'Patched' })
    await Task.remove(4)
    const { id } = await Task({ title: 'New' }).save()
    const titles = Task.store.items.map((task: any) => task.title)
    return [total, id, titles, Task.service === world.client.service('tasks')]
  })

  for (const params of [
    {},
    { diff: 'title' },
    { diff: false },
    { with: 'userId' },
    { diff: { userId: 2 } },
  ]) {
    same(`a clone saves with ${JSON.stringify(params)}`, async (library, world) => {
      const task = await functionModel(library, world).get(1)
      await task.clone({ title: 'Edited', done: true }).save(params)
      return world.writes()
    })
  }

  same('skipRequestIfExists in the params', async (library, world) => {
    const Task = functionModel(library, world)
    await Task.get(1)
    return [(await Task.get(1, { skipRequestIfExists: true })).id, world.calls.length]
  })

  same('useService, setStore and setModel', (library, world) => {
    const Task = functionModel(library, world, 'tasks', (data) =>
      library.useInstanceDefaults({ seen: 0 }, data),
    )
    const store = setupStore(library, world)
    store.setModel(Task)
    const { seen } = store.addToStore({ id: 9 })
    Task.setStore(store)
    return [seen, Task.store.$id, Task.store.itemIds]
  })

  same('the Model option of useService', (library, world) => {
    const Model = functionModel(library, world, 'tasks', (data) =>
      library.useInstanceDefaults({ seen: 0 }, data),
    )
    return setupStore(library, world, { Model }).addToStore({ id: 9 }).seen
  })

  same('useModel, connectModel and onModelReady run once', (library, world) => {
    const steps: string[] = []
    const useStore = () => setupStore(library, world)
    function useTask() {
      const Task = library.useModel('Task', () => (steps.push('made'), functionModel(library, world)))
      library.onModelReady('Task', () => steps.push('ready'))
      library.connectModel('Task', () => Task, useStore)
      return Task
    }
    return [useTask() === useTask(), useTask().store.$id, steps]
  })

  same('useFeathersInstance', async (library, world) => {
    const service = world.client.service('tasks')
    const Task = library.useBaseModel({ name: 'Task', idField: 'id' }, (data: any) =>
      library.useFeathersInstance({ service }, data),
    )
    const created = await Task({ title: 'New' }).save()
    await Task({ id: 1, title: 'Patched' }).save()
    await Task({ id: 2 }).remove()
    return [created.id, world.rows('tasks')]
  })

  same('associateFind and associateGet', async (library, world) => {
    const Task = functionModel(library, world)
    const makeParams = (user: any) => ({ query: { userId: user.id } })
    const User = functionModel(library, world, 'users', (data) =>
      library.associateFind(data, 'tasks', { Model: Task, makeParams, propUtilsPrefix: '$' }),
    )
    const Note = library.useBaseModel({ name: 'Note', idField: 'id' }, (data: any) =>
      library.associateGet(data, 'task', { Model: Task, getId: (note: any) => note.taskId }),
    )
    const [user, note] = [User({ id: 1 }), Note({ taskId: 3 })]
    await note._task.get()
    const title = note.task.title
    await user.$tasks.find()
    return [title, idsOf(user.tasks)]
  })

  differs(
    'count',
    { peer: { total: 7, limit: 0, skip: 0, data: [] }, ours: 7, told: '`count()` gives a number' },
    (library, world) => functionModel(library, world).count({ query: {} }),
  )
})

describe('lists and gets', () => {
  const lists = {
    'useFind with a store': (library: any, Task: any, params: object) =>
      library.useFind({ ...params, store: Task.store }),
    'store.useFind with a store': (_: any, Task: any, params: object) =>
      Task.store.useFind({ ...params, store: Task.store }),
    'Model.useFind': (_: any, Task: any, params: object) => Task.useFind(params),
  }
  for (const [name, useList] of Object.entries(lists)) {
    same(`${name} pages on the server`, async (library, world) => {
      const params = { query: { $limit: 3, $skip: 0 }, onServer: true }
      const list = useList(library, functionModel(library, world), params)
      await world.rest()
      const first = idsOf(list.data.value)
      void list.next()
      await world.rest()
      const pages = [list.currentPage.value, list.pageCount.value, list.total.value]
      return [first, idsOf(list.data.value), pages, list.onServer, list.params.value.query.$limit]
    })

    same(`${name} reads the store`, async (library, world) => {
      const list = useList(library, functionModel(library, world), { query: { done: true } })
      await world.rest()
      const before = [world.calls.length, list.data.value.length]
      await list.find()
      return [before, idsOf(list.data.value), list.onServer]
    })
  }

  same('useGet fetches with onServer, and its id can be set', async (library, world) => {
    const { store } = functionModel(library, world)
    const { id, data, ids } = library.useGet(1, { store, onServer: true })
    await world.rest()
    const first = data.value.id
    id.value = 2
    await world.rest()
    return [first, data.value.id, ids.value]
  })

  same('useGetOnce fetches only what the store lacks', async (library, world) => {
    const Task = functionModel(library, world)
    Task.addToStore({ id: 1, title: 'Stored' })
    const gets = [Task.useGetOnce(1), Task.useGetOnce(2)]
    await world.rest()
    return [gets.map(({ data }) => data.value.title), world.calls.length]
  })

  same('the watched find and get, as imports and as methods', async (library, world) => {
    const Task = functionModel(library, world)
    Task.addToStore({ id: 20, done: true })
    const params = computed(() => ({ query: { done: true } }))
    const lists = [Task.useFindWatched({ params }), library.useFindWatched({ model: Task, params })]
    const gets = [
      Task.store.useGetWatched({ id: ref(1) }),
      library.useGetWatched({ model: Task, id: ref(3) }),
    ]
    const before = lists.map(({ items }) => idsOf(items.value))
    await world.rest()
    return [before, lists.map(({ items }) => idsOf(items.value)), gets.map(({ item }) => item.value.id)]
  })
})

describe('composables', () => {
  same('useClone and useClones follow the props', async (library, world) => {
    const Task = functionModel(library, world)
    const props = reactive({ task: await Task.get(1), label: 'Task' })
    const [one, { task, label }] = [library.useClone(props, 'task'), library.useClones(props)]
    const before = [one.value.__isClone, task.value.id, label.value]
    props.task = await Task.get(2)
    await world.rest()
    return [before, one.value.id, task.value.id]
  })

  same('useAuth keeps the user in a store', async (library, world) => {
    const userStore = functionModel(library, world, 'users').store
    const api = signInClient(world.client)
    const auth: any = defineStore('auth', () => library.useAuth({ api, userStore }))(world.pinia)
    await auth.authenticate({ password: 'right' })
    const signedIn = [auth.isAuthenticated, auth.user.name]
    await auth.logout()
    return [signedIn, auth.isAuthenticated, auth.user]
  })
})
