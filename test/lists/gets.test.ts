import { NotFound } from '@feathersjs/errors'
import { useGetWatched } from 'feathers-pinia-kit'
import { describe, expect, it } from 'vitest'
import { ref } from 'vue'
import { memoryService } from '../support/memory-service.js'
import { settle } from '../support/settle.js'
import { idsOf, rest, setUp, useFakeTime } from './support.js'

useFakeTime()

function withGet(id: unknown, params?: object, method = 'useGet') {
  const app = setUp([0, 1, 2].map((id) => ({ id, title: `Task ${id}` })))
  return { ...app, record: app.inScope(() => app.tasks[method](id, params)) }
}

describe('useGet', () => {
  it('follows its id, 0 included, and fetches nothing for an id that is missing', async () => {
    const id = ref<unknown>(null)
    const { record, calls } = withGet(id)
    for (const next of [0, '', undefined]) {
      id.value = next
      await settle()
      expect([record.data?.id, record.hasLoaded]).toEqual(next === 0 ? [0, true] : [undefined, false])
    }
    expect(idsOf(calls)).toEqual([0])
  })

  it('asks once for an id that only changes its type', async () => {
    const id = ref<unknown>(2)
    const { record, calls } = withGet(id)
    await settle()
    id.value = '2'
    await settle()
    expect([record.data.id, calls.length]).toEqual([2, 1])
  })

  it('lets the latest id win over a late failure', async () => {
    const id = ref<number>()
    const { record, holdAnswer } = withGet(id)
    const slow = holdAnswer('get')
    id.value = 1
    await slow.reached
    id.value = 2
    await settle()
    slow.fail()
    await settle()
    expect(record).toMatchObject({ data: { id: 2 }, error: null, isPending: false })
  })

  it('sets the error again after it was cleared', async () => {
    const { record } = withGet(9)
    await record.request
    expect(record.error.code).toBe(404)
    record.clearError()
    expect(record.error).toBe(null)
    await record.get()
    expect(record.error.code).toBe(404)
  })

  it('drops a 404 once the record has been created', async () => {
    const { record, theirs } = withGet(9)
    await record.request
    expect(record.error.code).toBe(404)
    await theirs.create({ id: 9, title: 'Late' })
    await settle()
    expect([record.data.title, record.error]).toEqual(['Late', null])
  })

  it('follows patches and the removal, with no further request', async () => {
    const { record, theirs, calls } = withGet(1)
    await record.request
    await theirs.patch(1, { title: 'Theirs' })
    await settle()
    expect(record.data.title).toBe('Theirs')
    await theirs.remove(1)
    await rest()
    expect([record.data, record.error, calls.length]).toEqual([null, null, 1])
  })

  it('resolves each of several calls at once with its own record', async () => {
    const { record, calls } = withGet(1)
    expect(idsOf(await Promise.all([record.get(), record.get(), record.get(2)]))).toEqual([1, 1, 2])
    expect([record.data.id, calls.length]).toEqual([1, 2])
  })

  it('lets queryWhen gate a get by hand', async () => {
    const { record, calls } = withGet(1, { immediate: false })
    record.queryWhen(() => !record.data)
    expect(record.hasBeenRequested).toBe(false)
    await record.get()
    await record.get()
    expect([record.data.id, record.requestCount, calls.length]).toEqual([1, 1, 1])
  })

  it('shows a record that the server answers under another id', async () => {
    const { tasks, theirs, inScope } = setUp(2)
    theirs.hooks({ before: { get: [(context: any) => void (context.id = 2)] } })
    const record = inScope(() => tasks.useGet('mine'))
    await record.request
    expect(record.data.id).toBe(2)
  })

  it('fetches from a store only with onServer', async () => {
    const { tasks, inScope, calls } = setUp(2)
    inScope(() => [tasks.store.useGet(1), tasks.store.useGet(2, { onServer: true })])
    await settle()
    expect(idsOf(calls)).toEqual([2])
  })

  it('asks nothing after stop', async () => {
    const id = ref(1)
    const { record, calls } = withGet(id)
    record.stop()
    id.value = 2
    await record.get()
    await rest()
    expect([calls.length, record.isPending]).toEqual([1, false])
  })
})

it('useGetOnce fetches only what the store lacks', async () => {
  const id = ref(1)
  const { record, calls } = withGet(id, undefined, 'useGetOnce')
  for (const next of [1, 2, 1]) {
    id.value = next
    await settle()
    expect(record.data.id).toBe(next)
  }
  expect(idsOf(calls)).toEqual([1, 2])
})

it('useGetWatched fetches from a store by default, unless it is local or held back', async () => {
  const { tasks, inScope, calls } = setUp(3)
  const [model, queryWhen] = [tasks.store, ref(false)]
  const { item } = inScope(() => useGetWatched({ model, id: 1, queryWhen }))
  inScope(() => useGetWatched({ model, id: 2, local: true }))
  inScope(() => useGetWatched({ model, id: 3, immediate: false }))
  await settle()
  expect(calls).toEqual([])
  queryWhen.value = true
  await settle()
  expect([item.value, idsOf(calls)]).toMatchObject([{ id: 1 }, [1]])
})

describe('a get that a plain get cannot stand in for', () => {
  const PATH = 'orgs/:org/items'
  const route = { org: 'a' }

  async function withNestedGet() {
    const app = setUp(0)
    app.server.use(PATH, memoryService([{ id: 1, title: 'Old' }]))
    const items = app.api.service(PATH)
    const record = app.inScope(() => items.useGet(1, { route }))
    await settle()
    return { ...app, items, record, theirs: app.server.service(PATH) as any }
  }

  it.each([
    { name: 'query', open: async () => withGet(1, { query: { title: 'Task 1' } }) },
    { name: 'route', open: withNestedGet },
  ])('with a $name loses a record that was removed during an outage', async ({ open }) => {
    const { record, socket, theirs } = await open()
    await settle()
    expect(record.data.id).toBe(1)
    socket.disconnect()
    await theirs.remove(1)
    socket.connect()
    await rest()
    expect([record.data, record.error]).toEqual([null, null])
  })

  it('leaves a record alone that another route does not have', async () => {
    const { items, record, failNext } = await withNestedGet()
    items.patchInStore(1, { isOpen: true })
    failNext('get', new NotFound())
    await expect(items.get(1, { route: { org: 'b' } })).rejects.toMatchObject({ code: 404 })
    expect(record.data).toMatchObject({ isOpen: true })
  })

  it("under a route settles whether an event is older than our write's lost echo", async () => {
    const { items, record, theirs, holdEvents } = await withNestedGet()
    const events = holdEvents()
    await items.patch(1, { title: 'Mine' }, { route })
    events.drop()
    await theirs.patch(1, { title: 'Theirs' })
    await rest()
    expect(record.data.title).toBe('Theirs')
  })
})
