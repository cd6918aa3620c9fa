import { BaseModel, createPiniaClient, defineStore, models, setupFeathersPinia } from 'feathers-pinia-kit'
import { acceptHMRUpdate, createPinia } from 'pinia'
import { describe, expect, it, vi } from 'vitest'
import { computed, createApp } from 'vue'
import { memoryApp } from '../support/memory-app.js'
import { settle } from '../support/settle.js'
import { freshPinia, tasks } from './set-ups.js'

function prepare() {
  const app = memoryApp({ tasks, notes: [{ id: 7, title: 'Note' }] }, { paginate: { default: 50 } })
  const base = { servicePath: 'tasks', clients: { api: app.client }, debounceEventsTime: 0 }
  const define = (options: object = {}): any => defineStore({ ...base, ...options })
  return { ...app, pinia: freshPinia(), base, define }
}

describe('defineStore', () => {
  it('lets its own state be undefined again', () => {
    const store = prepare().define({ state: () => ({ selected: undefined }) })()
    for (const clear of [() => (store.selected = undefined), store.$reset]) {
      store.selected = 1
      clear()
      expect(store.selected).toBeUndefined()
    }
  })

  it("hands its options to Pinia's plugins", () => {
    const { pinia, define } = prepare()
    createApp({}).use(pinia.use(({ options }: any) => ({ isPersisted: options.persist })))
    expect(define({ persist: true })().isPersisted).toBe(true)
  })

  it('takes its id from an argument, an option or the path', () => {
    const { base, define } = prepare()
    const stores = [defineStore('first', base)(), define({ id: 'second' })(), define()()]
    expect(stores.map(({ $id }) => $id)).toEqual(['first', 'second', 'service.tasks'])
  })

  it('says what is wrong with its options', async () => {
    const { define } = prepare()
    expect(() => define({ servicePath: undefined })).toThrow(/needs a servicePath/)
    expect(() => define({ Model: class {} })).toThrow(/must extend BaseModel/)
    await expect(define({ clientAlias: 'other' })().find()).rejects.toThrow(/alias "other".*clients/)
    expect(() => new (class Loose extends BaseModel {})()).toThrow(/Loose has no store/)
  })

  it('looks up the Pinia’s client on first use', async () => {
    const { client, pinia, server } = prepare()
    const store = defineStore({ servicePath: 'tasks', debounceEventsTime: 0 })()
    createPiniaClient(client, { pinia })
    await store.find()
    await server.service('tasks').remove(1)
    await settle()
    expect(store.itemIds).toEqual(['2', '3'])
  })

  it('takes defaults from setupFeathersPinia', () => {
    const { base } = prepare()
    const kit = setupFeathersPinia({ clients: base.clients, idField: '_id', whitelist: ['$a'] })
    class Note extends kit.BaseModel {}
    const store = kit.defineStore({ servicePath: 'notes', model: Note, whitelist: ['$b'] })()
    expect(store).toMatchObject({ idField: '_id', whitelist: ['$a', '$b'] })
    expect(store.addToStore({})).toBeInstanceOf(Note)
  })

  it('has state, getters and actions of its own, and resets that state', async () => {
    const store = prepare().define({
      state: () => ({ picked: [] }),
      getters: {
        titles: (state: any) => state.picked.map((id: number) => state.itemsById[id].title),
        line(this: any) {
          return this.titles.join()
        },
      },
      actions: {
        async pick(this: any, id: number) {
          this.picked.push((await this.get(id)).id)
        },
      },
    })()
    await store.pick(2)
    await store.pick(1)
    expect(store.line).toBe('Build,Plan')
    store.$reset()
    expect([store.picked, store.items, store.line]).toEqual([[], [], ''])
  })

  it('lets them replace built-in ones', async () => {
    const { define, calls } = prepare()
    const store = define({
      state: () => ({ idField: 'code', itemsById: { a: { code: 'a' } } }),
      getters: { itemIds: () => 'replaced' },
      actions: {
        remove: (id: string) => `kept ${id}`,
        addToStore(this: any, data: any) {
          return this.addOrUpdate({ ...data, isStamped: true })
        },
      },
    })()
    expect(store.itemIds).toBe('replaced')
    expect(await store.getFromStore('a').remove()).toBe('kept a')
    expect(store.Model.addToStore({ code: 'b' })).toBe(store.itemsById.b)
    expect([store.itemsById.b.isStamped, calls]).toEqual([true, []])
    store.$reset()
    expect(store.items).toEqual([{ code: 'a' }])
  })

  it('calls afterFind with the whole response, once its rows are stored', async () => {
    const { define, server } = prepare()
    server.service('tasks').hooks({ after: { find: [({ result }: any) => void (result.summary = 'Three')] } })
    const seen: unknown[] = []
    function afterFind(this: any, response: any) {
      seen.push([response.summary, this.items.length])
    }
    const store = define({ actions: { afterFind } })()
    await store.find()
    await store.useFind({}).find()
    expect(seen).toEqual([
      ['Three', 3],
      ['Three', 3],
    ])
  })

  it('marks the pages of a server render', async () => {
    const store = prepare().define({ ssr: true })()
    await store.find({ query: { $limit: 2 } })
    const { queryId, pageId } = store.pagination.default.mostRecent
    expect(store.pagination.default[queryId][pageId]).toMatchObject({ ids: [1, 2], ssr: true })
  })

  it('moves requests and listeners with servicePath and clientAlias', async () => {
    const { define, client, server } = prepare()
    const second = memoryApp({ notes: [{ id: 20 }] })
    const store = define({ clients: { api: client, second: second.client } })()
    const createEverywhere = async () => {
      const services = [server.service('tasks'), server.service('notes'), second.server.service('notes')]
      await Promise.all(services.map((service) => service.create({})))
      await settle()
    }

    store.servicePath = 'notes'
    await createEverywhere()
    await store.get(7)
    expect(store.itemIds).toEqual(['7', '8'])

    store.clientAlias = 'second'
    expect(store.service).toBe(second.client.service('notes'))
    await createEverywhere()
    expect(store.itemIds).toEqual(['7', '8', '22'])

    store.$reset()
    expect(store.service).toBe(client.service('tasks'))
  })
})

describe('a class Model', () => {
  it('has the store’s methods as statics, and is listed in models', async () => {
    class Task extends BaseModel {}
    const store = prepare().define({ Model: Task })()
    expect([store.Model, models.api.Task, Task.store]).toEqual([Task, Task, store])
    const { data } = await Task.find()
    expect(data[0]).toBeInstanceOf(Task)
    expect(data[0].clone().constructor).toBe(Task)
    await Task.remove(3)
    expect([await Task.count(), Task.countInStore(), Task.getFromStore(1)]).toEqual([2, 2, data[0]])
  })

  it('applies instanceDefaults and setupInstance, and keeps its methods and getters', async () => {
    class Task extends BaseModel {
      declare title: string
      declare rank: number
      static instanceDefaults() {
        return { title: 'Untitled', rank: 0 }
      }
      static setupInstance(data: any) {
        data.title = data.title.toUpperCase()
      }
      get label() {
        return `${this.rank} ${this.title}`
      }
      raise() {
        this.rank++
      }
    }
    prepare().define({ Model: Task, tempIdField: 'localId' })()
    expect(new Task()).toEqual({ title: 'UNTITLED', rank: 0 })
    expect(new Task()).toHaveProperty('localId', expect.any(String))
    const task = await Task.get(1)
    const label = computed(() => task.label)
    expect(label.value).toBe('0 PLAN')
    task.raise()
    expect(label.value).toBe('1 PLAN')
  })

  class Defined extends BaseModel {
    id?: number
    title = 'Untitled'
    notes: string[] = []
  }

  /** What the class above compiles to without `useDefineForClassFields`. */
  class Assigned extends BaseModel {
    declare title: string
    declare notes: string[]
    constructor(...args: [data?: object]) {
      super(...args)
      this.title = 'Untitled'
      this.notes = []
    }
  }

  it.each([Defined, Assigned])('takes the fields of $name for defaults, which wipe no data', async (Task) => {
    const store = prepare().define({ Model: Task })()
    expect(new Task()).toEqual({ title: 'Untitled', notes: [] })
    const task = new Task({ title: 'Mine' })
    expect(task.title).toBe('Mine')
    task.title = 'Untitled'
    expect(task.title).toBe('Untitled')

    await store.get(1)
    await store.patch(1, { done: true })
    new Task({ id: 1 }).addToStore()
    expect(store.getFromStore(1).clone()).toEqual({ ...tasks[0], done: true, notes: [] })
  })

  it('lets a constructor convert its data', async () => {
    class Task extends BaseModel {
      title = ''
      constructor(data: any) {
        super(data)
        this.title = data.title.toUpperCase()
      }
    }
    const store = prepare().define({ Model: Task })()
    expect((await store.get(1)).title).toBe('PLAN')
    expect((await store.patch(1, { title: 'Think' })).title).toBe('THINK')
  })

  it('emits the store’s events with the stored record', async () => {
    class Task extends BaseModel {}
    const { define, server } = prepare()
    const store = define({ Model: Task })()
    const [always, once, never] = [vi.fn(), vi.fn(), vi.fn()]
    Task.on('patched', always)
    Task.once('patched', once)
    Task.on('patched', never)
    Task.off('patched', never)
    await server.service('tasks').patch(null, { done: true })
    await settle()
    expect([always, once, never].map(({ mock }) => mock.calls.length)).toEqual([3, 1, 0])
    expect(always.mock.calls[0][0]).toBe(store.getFromStore(1))
  })

  it('reaches its own store through store.Model, where two stores or two Pinias have the class', () => {
    class Shared extends BaseModel {}
    const { define, pinia } = prepare()
    const [useTasks, useNotes] = [define({ Model: Shared }), define({ Model: Shared, servicePath: 'notes' })]
    const stores = [useTasks(pinia), useNotes(pinia), useNotes(createPinia())]
    for (const [id, store] of stores.entries()) new store.Model({ id }).addToStore()
    expect(stores.map(({ itemIds }) => itemIds)).toEqual([['0'], ['1'], ['2']])
  })
})

describe('a hot reload', () => {
  it('brings new members and a new Model, and keeps records, state and one set of listeners', async () => {
    const { define, server, socket } = prepare()
    const version = (number: number) => {
      class Task extends BaseModel {
        get version() {
          return number
        }
      }
      return define({
        Model: Task,
        state: () => ({ note: 'none', [`since${number}`]: true }),
        getters: { summary: (state: any) => `${number}: ${state.note} ${state.items.length}` },
        actions: { version: () => number },
      })
    }
    const useFirst = version(1)
    const store = useFirst()
    const task = await store.get(1)
    const count = computed(() => store.countInStore())
    store.note = 'kept'
    expect([store.summary, count.value]).toEqual(['1: kept 1', 1])

    const accept = acceptHMRUpdate(useFirst, { data: {} })
    for (const number of [2, 3]) accept({ useTasks: version(number) })
    await server.service('tasks').patch(null, { title: 'Live' })
    await settle()
    expect([store.summary, store.version(), store.since3, count.value]).toEqual(['3: kept 3', 3, true, 3])
    expect(store.getFromStore(1)).toBe(task)
    expect([task.title, task.version, task instanceof store.Model]).toEqual(['Live', 3, true])
    expect(socket.listeners('tasks patched')).toHaveLength(1)
    expect(await task.clone({ done: true }).save()).toBe(task)
    expect(store.$state.itemsById[1].done).toBe(true)
  })
})
