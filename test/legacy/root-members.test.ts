// @vitest-environment happy-dom
import { mount } from '@vue/test-utils'
import { copy } from 'fast-copy'
import {
  BaseModel,
  createPiniaClient,
  defineStore,
  FeathersComponents,
  feathersPiniaAutoImport,
  models,
  syncWithStorage,
  useFeathersModel,
  useFindWatched,
} from 'feathers-pinia-kit'
import { describe, expect, it, onTestFinished } from 'vitest'
import { ref } from 'vue'
import { freshPinia, idsOf, setUps } from '../core/set-ups.js'
import { memoryApp } from '../support/memory-app.js'
import { settle } from '../support/settle.js'

const rows = [1, 2, 3, 4, 5, 6, 7].map((id) => ({ id, done: id % 2 === 0 }))

function connect() {
  const app = memoryApp({ tasks: rows }, { paginate: { default: 10, max: 10 } })
  const pinia = freshPinia()
  const api = createPiniaClient(app.client, { pinia })
  function show(template: string, state = {}) {
    const plugins = [pinia, api, FeathersComponents]
    const wrapper = mount({ template, setup: () => state }, { global: { plugins } })
    onTestFinished(() => wrapper.unmount())
    return wrapper
  }
  return { ...app, pinia, show, tasks: api.service('tasks') as any }
}

describe.each(setUps)('with $name', ({ open, load }) => {
  it('a record gives its clone and its Model', async () => {
    const { store } = await load()
    const task = store.getFromStore(1)
    expect(task.getClone()).toBeNull()
    expect(task.clone()).toBe(task.getClone())
    expect(task.__Model).toBe(store.Model)
  })

  it('params.copies gives the clones that exist, and makes none', async () => {
    const { store } = await load()
    const list = store.useFind({ copies: true })
    const page = store.useFind({ copies: true }, { paginateOn: 'server' })
    await settle()
    const read = () => [list.data.value, page.data.value].map((all) => all.map((it: any) => it.__isClone))
    expect(read().flat()).not.toContain(true)
    const clone = store.getFromStore(2).clone()
    expect(read()).toEqual(Array(2).fill([false, true, false]))
    expect(store.getFromStore(2, { copies: true })).toBe(clone)
    expect(store.cloneIds).toEqual(['2'])
  })

  it('skipRequestIfExists is skipGetIfExists, which wins beside it', async () => {
    const { store, calls } = await load({ skipRequestIfExists: true })
    await store.get(1)
    expect(calls).toEqual([])
    await store.get(1, { skipRequestIfExists: false })
    await store.get(2, { skipRequestIfExists: true, skipGetIfExists: false })
    expect(calls).toHaveLength(2)
  })

  it('a list and a get take their store among the params, and follow what they give back', async () => {
    const { store, calls } = open()
    const list = store.useFind({ query: { done: true }, store, onServer: true })
    const one = store.useGet(1, { store, onServer: true })
    await settle()
    expect([idsOf(list.data.value), list.onServer, one.data.value.id]).toEqual([[2], true, 1])
    list.params.value = { query: { done: false }, onServer: true }
    one.id.value = 2
    await settle()
    expect([idsOf(list.data.value), one.data.value.id, calls.length]).toEqual([[1, 3], 2, 4])
  })

  it('a list of refs is stored as records', () => {
    expect(idsOf(open().store.createInStore([ref({ id: 1 }), ref({ id: 2 })]))).toEqual([1, 2])
  })

  it('syncWithStorage passes over ids, and still refuses other unknown keys', async () => {
    const { store } = await load()
    onTestFinished(() => localStorage.clear())
    const sync = syncWithStorage(store, ['ids', 'itemsById'], localStorage)
    await sync.flush()
    sync.stop()
    expect(localStorage.getItem(store.$id)).toContain('Plan')
    expect(() => syncWithStorage(store, ['items_by_id'], localStorage)).toThrow(/no state "items_by_id"/)
  })
})

describe('a class Model', () => {
  it('tells of its store and has its actions, unless it has such a member itself', () => {
    const { client, pinia } = connect()
    const given: any[] = []
    class Task extends BaseModel {
      static tempIdField = 'own'
      static count = async () => -1
      static setupInstance(_task: object, context: unknown) {
        given.push(context)
      }
    }
    const actions = { greet: (name: string) => `Hello, ${name}`, count: async () => 0 }
    const store = defineStore({ servicePath: 'tasks', clients: { api: client }, Model: Task, actions })()
    new Task()
    expect([Task.idField, Task.servicePath, Task.tempIdField]).toEqual(['id', 'tasks', 'own'])
    expect([Task.pinia === pinia, given[0].store === store, given[0].models === models]).not.toContain(false)
    expect((Task as any).greet('Ann')).toBe('Hello, Ann')
    return expect(Task.count()).resolves.toBe(-1)
  })
})

describe('a Model function', () => {
  it('tells its service, unless the app gives it a member of that name', () => {
    const service = connect().client.service('tasks')
    const Task = useFeathersModel({ name: 'Task', service })
    expect(Task.service).toBe(service)
    expect(Object.assign(Task, { service: 'mine' }).service).toBe('mine')
  })

  it('has the watched find and get', async () => {
    const Task = useFeathersModel({ name: 'Task', service: connect().client.service('tasks') })
    Task.addToStore({ id: 20, done: true })
    const { items, debounceTime } = Task.useFindWatched({ params: { query: { done: true }, debounce: 5 } })
    const { item } = Task.useGetWatched({ id: 1 })
    expect([idsOf(items.value), debounceTime.value]).toEqual([[20], 5])
    await settle()
    expect([idsOf(items.value), item.value?.id]).toEqual([[2, 4, 6, 20], 1])
  })
})

describe('a list on the store', () => {
  it('fetches each next page that the store lacks, once it has fetched', async () => {
    const { tasks, calls } = connect()
    const list = tasks.useFind({ query: { $limit: 3 } })
    await list.find()
    await list.next()
    expect([idsOf(list.data), list.canNext]).toEqual([[4, 5, 6], true])
    await list.prev()
    await list.toPage(9)
    expect([idsOf(list.data), list.canNext, list.total, calls.length]).toEqual([[7], false, 7, 3])
  })

  it('moves on when it fetches by itself', async () => {
    const list = connect().tasks.useFind({ query: { $limit: 3 } }, { immediate: true })
    await settle()
    await list.next()
    expect(idsOf(list.data)).toEqual([4, 5, 6])
  })

  it('asks for nothing while it has never fetched', async () => {
    const { tasks, calls } = connect()
    tasks.createInStore(rows.slice(0, 4))
    const list = tasks.useFind({ query: { $limit: 3 } })
    await list.next()
    expect([idsOf(list.data), calls]).toEqual([[4], []])
  })

  it('stays sorted when another reader reverses its rows', () => {
    const { tasks } = connect()
    tasks.createInStore(rows.slice(0, 3))
    const params = { query: { $sort: { id: 1 } } }
    const readers = [tasks.findInStore(params), tasks.findInStore(params), tasks.useFind(params)]
    const read = () => readers.map(({ data }) => idsOf(data).join(''))
    expect(read()).toEqual(['123', '123', '123'])
    readers[0].data.reverse()
    tasks.store.findInStore(params).data.reverse()
    expect(read()).toEqual(['321', '123', '123'])
    expect(idsOf(tasks.findInStore(params).data)).toEqual([1, 2, 3])
  })
})

describe("feathers-vuex's props", () => {
  it('a queryWhen function is given the params', async () => {
    const { show, tasks, calls } = connect()
    const id = ref(0)
    const queryWhen = (params: any) => params.query.id > 0
    useFindWatched({ model: tasks, params: () => ({ query: { id, $limit: 1 } }), queryWhen })
    show(
      `<FeathersFind service="tasks" :query="{ id }" :query-when="queryWhen" />
       <FeathersGet service="tasks" :id="1" :query="{ id }" :query-when="queryWhen" />
       <FeathersCount service="tasks" :query="{ id }" :query-when="queryWhen" />`,
      { id, queryWhen },
    )
    await settle()
    expect(calls).toEqual([])
    id.value = 1
    await settle()
    expect(calls.map(({ query }) => query.id)).toEqual([1, 1, 1, 1])
  })

  it.each([
    [':query="{ done: true }"', '3'],
    [':query="null"', '0'],
    [':params="{ query: { id: 1 } }" :fetch-params="{ query: { done: false } }"', '4'],
    [':fetch-query="{ done: true }"', '3'],
    [':fetch-params="null"', '0'],
  ])('FeathersCount takes %s', async (props, total) => {
    const wrapper = connect().show(
      `<FeathersCount service="tasks" ${props} v-slot="it">{{ it.total }}</FeathersCount>`,
    )
    await settle()
    expect(wrapper.text()).toBe(total)
  })
})

it('the auto-import preset is a map of modules to those who list its keys', () => {
  expect({ ...feathersPiniaAutoImport }).toEqual({ 'feathers-pinia-kit': feathersPiniaAutoImport.imports })
})

it('the copies of a record that the guide names can be structured-cloned', () => {
  const data = { id: 1, due: new Date(0), place: { tags: ['x'] } }
  const task = connect().tasks.createInStore(data)
  expect(structuredClone(copy({ ...task }))).toEqual(data)
  expect(structuredClone(JSON.parse(JSON.stringify(task))).place).toEqual(data.place)
})
