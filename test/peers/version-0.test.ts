import * as peer from 'feathers-pinia-0'
import { describe } from 'vitest'
import { computed, reactive, ref } from 'vue'
import { comparedWith, idsOf, signInClient, type World } from './compare.js'
import { classModel } from './set-ups.js'

const { same, differs } = comparedWith(peer)

describe('stores and Models', () => {
  same('defineStore adds state, getters and actions, and the Model has the actions', (library, world) => {
    const { store, Task } = classModel(library, world, {
      state: () => ({ greeting: 'Hello' }),
      getters: { loud: (state: any) => state.greeting.toUpperCase() },
      actions: {
        greet(this: any, name: string) {
          return `${this.greeting}, ${name}`
        },
      },
    })
    return [store.$id, store.loud, store.greet('Ann'), Task.greet('Bo'), store.Model === Task]
  })

  same('a Model tells of its store', (library, world) => {
    const { store, Task } = classModel(library, world, { tempIdField: 'draftId' })
    const facts = [Task.idField, Task.servicePath, Task.tempIdField]
    return [...facts, Task.pinia === world.pinia, Task.store === store, library.models.api.Task === Task]
  })

  same('instanceDefaults and setupInstance get the models and the store', (library, world) => {
    const given: any[] = []
    const { store, Task } = classModel(library, world, undefined, {
      instanceDefaults: (_data: any, context: any) => (given.push(context), { title: 'None' }),
      setupInstance: (data: any, context: any) => (given.push(context), data),
    })
    const { title } = new Task({})
    return [title, given.slice(0, 2).map((it) => [it.models === library.models, it.store === store])]
  })

  same('clients and registerClient', async (library, world) => {
    classModel(library, world)
    delete library.clients.other
    library.registerClient('other', world.client)
    const users = library.defineStore({ servicePath: 'users', clientAlias: 'other' })(world.pinia)
    return [library.clients.api === world.client, (await users.get(1)).name]
  })

  same('the calls of a Model', async (library, world) => {
    const { Task, store } = classModel(library, world)
    const page = await Task.find({ query: { done: true } })
    await Task.get(1)
    await Task.patch(1, { title: 'Patched' })
    await Task.update(2, { id: 2, title: 'Updated' })
    await Task.remove(4)
    const { id } = await store.create({ title: 'New' })
    const { data } = Task.findInStore({ query: { $sort: { id: -1 } } })
    return [page.total, id, data.map((task: any) => task.title), Task.countInStore({ query: {} })]
  })

  same('an instance is cloned, committed, reset and removed', async (library, world) => {
    const { Task, store } = classModel(library, world)
    const task = await Task.get(1)
    const clone = task.clone({ title: 'Edited' })
    const before = store.getFromStore(1).title
    clone.commit()
    clone.title = 'Dropped'
    const titles = [before, store.getFromStore(1).title, clone.reset().title]
    await task.remove()
    return [titles, store.items.length, world.writes()]
  })

  same('a new instance is a temp until it is saved', async (library, world) => {
    const { Task, store } = classModel(library, world)
    const task = new Task({ title: 'New' }).addToStore()
    const before = [task.__isTemp, store.temps.length]
    const saving = task.save()
    const { isCreatePending } = store
    const { id } = await saving
    return [before, isCreatePending, id, store.temps.length, store.items.length]
  })

  same('events reach the store, handleEvents and the listeners of the Model', async (library, world) => {
    const heard: unknown[] = []
    const patched = (task: any, { model, models }: any) => {
      heard.push([task.id, model === Task, models === library.models])
      return task.id === 1
    }
    const { Task, store } = classModel(library, world, { handleEvents: { patched } })
    await store.find({ query: { $limit: 2 } })
    for (const id of [1, 2]) await world.server.service('tasks').patch(id, { title: 'Live' })
    await world.rest()
    return [heard, store.items.map((task: any) => task.title)]
  })

  same('skipRequestIfExists, as an option and in the params', async (library, world) => {
    const { store } = classModel(library, world, { skipRequestIfExists: true })
    await store.get(1)
    await store.get(1)
    const users = library.defineStore({ servicePath: 'users' })(world.pinia)
    await users.get(1)
    await users.get(1, { skipRequestIfExists: true })
    return world.calls.length
  })

  same('syncWithStorage passes over ids', async (library, world) => {
    const { store } = classModel(library, world)
    world.storage.setItem('service.tasks', JSON.stringify({ ids: [9], itemsById: { 9: { id: 9 } } }))
    library.syncWithStorage(store, ['ids', 'itemsById'], world.storage)
    return store.getFromStore(9).id
  })

  differs(
    'count',
    { peer: { total: 7, limit: 0, skip: 0, data: [] }, ours: 7, told: '`count()` gives a number' },
    (library, world) => classModel(library, world).Task.count({ query: {} }),
  )

  differs(
    'a missing record',
    { peer: '(undefined)', ours: null, told: '`getFromStore` gives `null`' },
    (library, world) => classModel(library, world).store.getFromStore(9),
  )

  differs(
    'the keys of the ids',
    { peer: [1], ours: ['1'], told: '`itemIds` holds strings' },
    (library, world) => {
      const { store } = classModel(library, world)
      store.addToStore({ id: 1 })
      return store.itemIds
    },
  )
})

describe('useFind', () => {
  same('shows stored matches, and then those that it has fetched', async (library, world) => {
    const { Task } = classModel(library, world)
    Task.addToStore({ id: 20, done: true })
    const list = library.useFind({ model: Task, params: computed(() => ({ query: { done: true } })) })
    const read = () => [idsOf(list.items.value), list.isPending.value, list.haveLoaded.value]
    const before = read()
    await world.rest()
    return [before, read(), list.servicePath.value, list.qid.value, list.latestQuery.value.response.total]
  })

  same('follows its params and its queryWhen', async (library, world) => {
    const { Task } = classModel(library, world)
    Task.addToStore({ id: 20, done: true })
    const [done, isReady] = [ref(true), ref(false)]
    const params = computed(() => ({ query: { done: done.value } }))
    const { items } = library.useFind({ model: Task, params, queryWhen: computed(() => isReady.value) })
    await world.rest()
    const held = [idsOf(items.value), world.calls.length]
    isReady.value = true
    done.value = false
    await world.rest()
    return [held, idsOf(items.value)]
  })

  same('gives a queryWhen function its context', async (library, world) => {
    const { Task } = classModel(library, world)
    const done = ref(true)
    const queryWhen = computed(() => (context: any) => !context.queryData && !context.error.value)
    library.useFind({ model: Task, params: computed(() => ({ query: { done: done.value } })), queryWhen })
    for (const next of [false, true, false]) {
      await world.rest()
      done.value = next
    }
    await world.rest()
    return world.calls.map(({ query }) => query.done)
  })

  same('takes fetchParams, local and immediate', async (library, world) => {
    const { Task: model } = classModel(library, world)
    const params = computed(() => ({ query: { done: true } }))
    const local = library.useFind({ model, params, local: true })
    const lazy = library.useFind({ model, params, immediate: false })
    await world.rest()
    const before = world.calls.length
    library.useFind({ model, params, fetchParams: computed(() => ({ query: { id: { $lt: 4 } } })) })
    await world.rest()
    const fetched = idsOf(local.items.value)
    await lazy.find()
    return [before, fetched, idsOf(lazy.items.value), local.isLocal.value]
  })

  same('pages with usePagination', async (library, world) => {
    const { Task } = classModel(library, world)
    const pagination = reactive({ $limit: 3, $skip: 0 })
    const params = computed(() => ({ query: { ...pagination }, paginate: true }))
    const { items, latestQuery } = library.useFind({ model: Task, params })
    const pager = library.usePagination(pagination, latestQuery)
    await world.rest()
    pager.next()
    await world.rest()
    return [idsOf(items.value), pager.currentPage.value, pager.pageCount.value, pager.itemsCount.value]
  })

  same('tells its debounceTime', async (library, world) => {
    const { Task } = classModel(library, world)
    const list = library.useFind({ model: Task, params: computed(() => ({ query: {}, debounce: 50 })) })
    await world.rest()
    return [list.debounceTime.value, list.items.value.length]
  })

  differs(
    'a $skip without paginate',
    { peer: [], ours: [3, 4], told: "With a `$skip`, `useFind` shows the server's page" },
    async (library, world) => {
      const { Task } = classModel(library, world)
      const list = library.useFind({
        model: Task,
        params: computed(() => ({ query: { $limit: 2, $skip: 2 } })),
      })
      await world.rest()
      return idsOf(list.items.value)
    },
  )
})

describe('useGet', () => {
  same('shows the stored record, fetches it and follows its id', async (library, world) => {
    const { Task } = classModel(library, world)
    Task.addToStore({ id: 1, title: 'Stored' })
    const id = ref<number | null>(1)
    const { item, hasLoaded } = library.useGet({ model: Task, id })
    const seen = [item.value.title]
    for (const next of [2, null]) {
      await world.rest()
      seen.push(item.value.title, hasLoaded.value)
      id.value = next
    }
    await world.rest()
    return [seen, item.value, world.calls.length]
  })

  same('takes queryWhen and local', async (library, world) => {
    const { Task } = classModel(library, world)
    Task.addToStore({ id: 1, title: 'Stored' })
    const held = library.useGet({ model: Task, id: ref(1), queryWhen: ref(false) })
    const local = library.useGet({ model: Task, id: ref(1), local: true })
    await world.rest()
    return [held.item.value.title, local.item.value.title, world.calls.length]
  })
})

describe.each(['handleClones', 'useClones'])('%s', (name) => {
  async function edit(library: any, world: World) {
    const { Task, store } = classModel(library, world)
    const { clones, saveHandlers } = library[name](reactive({ task: await Task.get(1), label: 'Task' }))
    return { clones, saveHandlers, stored: () => store.getFromStore(1) }
  }

  same('has a clone and a handler for each instance', async (library, world) => {
    const { clones, saveHandlers } = await edit(library, world)
    return [Object.keys(clones), Object.keys(saveHandlers), clones.task.__isClone]
  })

  const calls = {
    nothing: [],
    'a field': ['title'],
    'a list of fields': [['title', 'done']],
    values: [{ title: 'Edited', userId: 2 }],
    'save: false': ['title', { save: false }],
    'commit: false': ['title', { commit: false }],
    'diff: false': [undefined, { diff: false }],
    saveWith: ['title', { saveWith: ({ item, pick }: any) => pick(item, ['userId']) }],
  }
  for (const [given, args] of Object.entries(calls)) {
    same(`saves, given ${given}`, async (library, world) => {
      const { clones, saveHandlers, stored } = await edit(library, world)
      Object.assign(clones.task, { title: 'Edited', done: true })
      const saving = saveHandlers.save_task(...args)
      const shownAtOnce = stored().title
      const { wasDataSaved } = await saving
      return [shownAtOnce, wasDataSaved, stored().title, world.writes()]
    })
  }

  same('sends nothing when nothing has changed', async (library, world) => {
    const { saveHandlers } = await edit(library, world)
    const { areEqual, wasDataSaved, item } = await saveHandlers.save_task()
    return [areEqual, wasDataSaved, item.id, world.writes()]
  })

  same('creates a new record', async (library, world) => {
    const { Task } = classModel(library, world)
    const { clones, saveHandlers } = library[name](reactive({ task: new Task({ done: false }) }))
    clones.task.title = 'New'
    const { item } = await saveHandlers.save_task('title')
    return [item.id, world.writes()]
  })

  differs(
    'a save of a field that has not changed',
    { peer: ['Edited', []], ours: ['Task 1', []], told: 'A save handler does not commit the other fields' },
    async (library, world) => {
      const { clones, saveHandlers, stored } = await edit(library, world)
      clones.task.title = 'Edited'
      await saveHandlers.save_task('userId')
      return [stored().title, world.writes()]
    },
  )

  differs(
    'the fields that a save leaves out',
    {
      peer: [false, { title: 'Edited', userId: 1 }],
      ours: [true, { title: 'Edited' }],
      told: 'A save handler sends only what changed',
    },
    async (library, world) => {
      const { clones, saveHandlers } = await edit(library, world)
      Object.assign(clones.task, { title: 'Edited', done: true })
      await saveHandlers.save_task(['title', 'userId'])
      return [clones.task.done, world.writes()[0][2]]
    },
  )
})

describe('defineAuthStore', () => {
  same('signs in', async (library, { client, pinia }) => {
    const auth = library.defineAuthStore({ feathersClient: signInClient(client) })(pinia)
    const before = { ...auth.$state }
    const answer = await auth.authenticate({ password: 'right' })
    auth.setLoaded()
    return [auth.$id, before, answer, auth.$state, auth.feathersClient === client]
  })

  same('rejects, and keeps the error', async (library, { client, pinia }) => {
    const auth = library.defineAuthStore({ feathersClient: signInClient(client) })(pinia)
    const outcome = await auth.authenticate({ password: 'wrong' }).catch((error: Error) => error.message)
    return [outcome, auth.error.message, auth.isAuthenticated]
  })

  same('takes an id, state, getters and handlers', async (library, { client, pinia }) => {
    const auth = library.defineAuthStore('session', {
      feathersClient: signInClient(client),
      state: () => ({ userId: null, user: null }),
      getters: { hasUser: (state: any) => state.userId !== null },
      actions: {
        handleResponse(this: any, response: any) {
          this.userId = response.user.id
          return 'Welcome'
        },
        handleError: (error: Error) => `Handled: ${error.message}`,
      },
    })(pinia)
    const outcomes = [
      await auth.authenticate({ password: 'no' }),
      await auth.authenticate({ password: 'right' }),
    ]
    return [auth.$id, outcomes, auth.userId, auth.user, auth.hasUser]
  })
})
