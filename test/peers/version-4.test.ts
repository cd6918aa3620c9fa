import * as peer from 'feathers-pinia-4'
import { defineStore } from 'pinia'
import { describe } from 'vitest'
import { computed, ref, toRaw } from 'vue'
import { comparedWith, idsOf, signInClient } from './compare.js'
import { piniaClient } from './set-ups.js'

const { same, differs } = comparedWith(peer)

describe('a service', () => {
  same('calls the server', async (library, world) => {
    const { tasks } = piniaClient(library, world)
    const page = await tasks.find({ query: { done: true } })
    const [first, { total }] = [await tasks.findOne({ query: { done: false } }), await tasks.count()]
    await tasks.patch(2, { title: 'Patched' })
    await tasks.remove(4)
    await tasks.create({ title: 'New' })
    const changed = tasks.store.items.filter(({ id }: any) => id !== first.id)
    return [idsOf(page.data), first.id, total, changed, tasks.store.$id]
  })

  same('reads and writes its store', (library, world) => {
    const { tasks } = piniaClient(library, world)
    const found = tasks.findInStore({ query: { title: { $iLike: 'a%' }, $sort: { id: -1 } } })
    tasks.createInStore([ref({ id: 1, title: 'Ant' }), ref({ id: 2, title: 'Bee' }), { id: 3, title: 'Ape' }])
    tasks.patchInStore(2, { title: 'Auk' })
    tasks.removeFromStore(3)
    const one = tasks.findOneInStore({ query: { title: 'Ant' } })
    return [
      idsOf(found.data),
      one.value.id,
      tasks.countInStore({ query: {} }).value,
      tasks.getFromStore(2).value,
    ]
  })

  same('keeps a query sorted for others when one reader reverses it', async (library, world) => {
    const { tasks } = piniaClient(library, world)
    await tasks.find()
    const params = { query: { $sort: { id: 1 }, $limit: 3 } }
    const [mine, theirs] = [tasks.findInStore(params), tasks.findInStore(params)]
    const list = tasks.useFind(computed(() => params))
    const read = () => [idsOf(theirs.data), idsOf(list.data)]
    const before = read()
    return [before, idsOf(mine.data.reverse()), read()]
  })

  same('takes setupInstance, customizeStore and customFilters', async (library, world) => {
    const { tasks } = piniaClient(library, world, {
      setupInstance: (data: any, { servicePath }: any) =>
        library.useInstanceDefaults({ from: servicePath }, data),
      customizeStore: () => ({ mood: ref('calm') }),
      customFilters: [{ key: '$last', operator: (items: any[], count: number) => items.slice(-count) }],
    })
    await tasks.find()
    return [tasks.new({}).from, tasks.store.mood, idsOf(tasks.findInStore({ query: { $last: 2 } }).data)]
  })

  same('follows events', async (library, world) => {
    const { tasks } = piniaClient(library, world)
    await tasks.find({ query: { $limit: 2 } })
    await world.server.service('tasks').patch(1, { title: 'Live' })
    await world.server.service('tasks').remove(2)
    await world.rest()
    return tasks.store.items
  })

  differs('findOne', { peer: 0, ours: 1, told: '`findOne` stores its record' }, async (library, world) => {
    const { tasks } = piniaClient(library, world)
    await tasks.findOne()
    return tasks.store.items.length
  })

  differs(
    'a store read',
    { peer: true, ours: false, told: '`store.getFromStore(id).value`' },
    (library, world) => {
      const { store } = piniaClient(library, world).tasks
      store.createInStore({ id: 1 })
      return 'value' in store.getFromStore(1)
    },
  )
})

describe('an instance', () => {
  same('saves what its clone has changed, at once', async (library, world) => {
    const { tasks } = piniaClient(library, world)
    const task = await tasks.get(1)
    const clone = task.clone({ title: 'Edited' })
    const hasClone = task.hasClone() === clone
    await clone.save()
    return [hasClone, tasks.getFromStore(1).value.title, world.writes()]
  })

  differs(
    'the temp id of a saved record',
    { peer: '(undefined)', ours: true, told: 'so it keeps its `__tempId`' },
    async (library, world) => {
      const { tasks } = piniaClient(library, world)
      const { id } = await tasks.new({ title: 'New' }).createInStore().save()
      await world.rest()
      return tasks.getFromStore(id).value.__tempId && true
    },
  )

  differs(
    'structuredClone',
    { peer: 'Plan', ours: 'DataCloneError', told: '`structuredClone(record)` throws' },
    (library, world) => {
      const task = piniaClient(library, world).tasks.new({ title: 'Plan' })
      try {
        return structuredClone(toRaw(task)).title
      } catch (error) {
        return (error as Error).name
      }
    },
  )

  differs(
    'the record that create is given',
    { peer: ['(undefined)', 2], ours: [8, 1], told: '`create(draft)` stores `draft` itself' },
    async (library, world) => {
      const { tasks } = piniaClient(library, world)
      const draft = tasks.new({ title: 'New' })
      const [first, second] = [await tasks.create(draft), await tasks.create(draft).catch(() => ({}))]
      return [draft.id, new Set([first.id, second.id ?? first.id]).size]
    },
  )
})

describe('lists and gets', () => {
  same('a list on the store moves on after find', async (library, world) => {
    const list = piniaClient(library, world).tasks.useFind(computed(() => ({ query: { $limit: 3 } })))
    void list.find()
    await world.rest()
    const pages = [idsOf(list.data)]
    while (pages.length < 3) {
      void list.next()
      await world.rest()
      pages.push(idsOf(list.data))
    }
    return [pages, list.total, list.currentPage]
  })

  for (const paginateOn of ['server', 'hybrid']) {
    same(`useFind pages with paginateOn: ${paginateOn}`, async (library, world) => {
      const { tasks } = piniaClient(library, world)
      const pagination = { limit: ref(3), skip: ref(0) }
      const params = computed(() => ({ query: {} }))
      const list = library.useFind(params, { paginateOn, pagination }, { service: tasks })
      await world.rest()
      void list.next()
      await world.rest()
      return [idsOf(list.data), list.total, list.pageCount, pagination.skip.value]
    })
  }

  same('useGet and useGetOnce', async (library, world) => {
    const { tasks } = piniaClient(library, world)
    tasks.createInStore({ id: 5, title: 'Stored' })
    const id = ref(1)
    const gets = [library.useGet(id, ref({}), { service: tasks }), tasks.useGet(3), tasks.useGetOnce(5)]
    await world.rest()
    id.value = 2
    await world.rest()
    return gets.map(({ data }) => data.title)
  })

  differs(
    'the size of a page',
    { peer: 10, ours: '(undefined)', told: '`defaultLimit: 10`' },
    async (library, world) => {
      const params = computed(() => ({ query: {} }))
      piniaClient(library, world).tasks.useFind(params, { paginateOn: 'server' })
      await world.rest()
      return world.calls[0].query.$limit
    },
  )
})

describe('helpers', () => {
  same('pushToStore and storeAssociated', (library, world) => {
    const { api, tasks } = piniaClient(library, world)
    const pushed = [library.pushToStore([{ id: 1 }], tasks), library.pushToStore(null, tasks)]
    const task = { id: 2, user: { id: 1, name: 'Ann' } }
    library.storeAssociated.call(api, task, { user: 'users' })
    return [
      pushed,
      Object.keys(task),
      task.user.name,
      tasks.store.itemIds,
      api.service('users').store.itemIds,
    ]
  })

  same('the functions that define members', (library) => {
    const target: any = { size: 1 }
    library.defineValues(target, { unit: 'kg' })
    library.defineGetters(target, { double: () => target.size * 2 })
    library.defineSetters(target, { half: (value: number) => (target.size = value * 2) })
    library.defineVirtualProperty(target, 'next', (it: any) => it.size + 1)
    library.defineVirtualProperties(target, { previous: (it: any) => it.size - 1 })
    target.half = 2
    return [Object.keys(target), target.unit, target.double, target.next, target.previous]
  })

  same('useDataStore', (library, { pinia }) => {
    const tags: any = defineStore('tags', () => library.useDataStore({ idField: 'id' }))(pinia)
    tags.createInStore([{ id: 1, label: 'Red' }, { id: 2 }])
    tags.patchInStore(2, { label: 'Blue' })
    return [tags.findInStore({ query: { label: 'Blue' } }).data, tags.getFromStore(1).value]
  })

  same('useBackup', async (library, world) => {
    const task = await piniaClient(library, world).tasks.get(1)
    const { data, restore, save } = library.useBackup(ref(task))
    data.value.title = 'Dropped'
    restore(data.value)
    const restored = data.value.title
    data.value.done = true
    await save()
    return [restored, world.writes()]
  })

  same('useAuth', async (library, world) => {
    signInClient(world.client)
    const { api } = piniaClient(library, world)
    const auth: any = defineStore('auth', () => library.useAuth({ api, servicePath: 'users' }))(world.pinia)
    await auth.authenticate({ password: 'right' })
    const signedIn = [auth.isAuthenticated, auth.userId, auth.user.name]
    await auth.logout()
    return [signedIn, auth.isAuthenticated, auth.user]
  })

  same('the option syncWithStorage reads what an app has stored', (library, world) => {
    world.storage.setItem('service:tasks', JSON.stringify({ itemsById: { 9: { id: 9, title: 'Kept' } } }))
    const { tasks } = piniaClient(library, world, { storage: world.storage, syncWithStorage: true })
    return tasks.getFromStore(9).value.title
  })
})
