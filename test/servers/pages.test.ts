// @vitest-environment happy-dom
import { NotFound } from '@feathersjs/errors'
import { useForm } from 'feathers-pinia-kit'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { watchSyncEffect } from 'vue'
import { byRank, idsOf, pass, range, rest, setUp, useFakeTime } from '../lists/support.js'

useFakeTime()

const hideDeleted = ({ params }: any) => void (params.query = { deleted: { $ne: true }, ...params.query })

/** A service whose hook hides the rows that have `deleted: true`, with a page, a count, a get and a form open. */
async function withHiddenFilter(client = {}) {
  const app = setUp(3, { client })
  app.theirs.hooks({ before: { find: [hideDeleted], get: [hideDeleted] } })
  const list = await app.page(byRank)
  const count = await app.page({ $limit: 0 })
  const get = app.inScope(() => app.tasks.useGet(2))
  const form = app.inScope(() => useForm<any>(list.data[2]))
  await rest()
  app.calls.length = 0
  return { ...app, list, count, get, form }
}

describe('a filter that a server hook adds', () => {
  it('reaches pages, counts, gets and forms in the second half of `recheck`', async () => {
    const { theirs, list, count, get, form, calls } = await withHiddenFilter()
    await theirs.patch(2, { deleted: true })
    await theirs.patch(3, { deleted: true })
    await pass(14_900)
    expect(calls).toEqual([])
    await pass(15_100)
    await rest()
    expect([idsOf(list.data), count.total, get.data, form.isRemoved.value]).toEqual([[1], 1, null, true])
  })

  it('is asked about after each event once a recheck has shown it', async () => {
    const { theirs, list } = await withHiddenFilter({ recheck: 2000 })
    await theirs.patch(2, { deleted: true })
    await rest()
    await theirs.patch(1, { deleted: true })
    await pass(0)
    expect(idsOf(list.data)).toEqual([3])
  })

  it("reaches them at once where the service has `realtime: 'refetch'`", async () => {
    const { theirs, list, get, form } = await withHiddenFilter({
      services: { tasks: { realtime: 'refetch' } },
    })
    await theirs.patch(2, { deleted: true })
    await theirs.patch(3, { deleted: true })
    await pass(1000)
    expect([idsOf(list.data), get.data, form.isRemoved.value]).toEqual([[1], null, true])
  })

  it.each([{ recheck: 1000 }, { realtime: 'refetch' }])(
    'reaches a form with no list, with %j',
    async (client) => {
      const { theirs, list, form } = await withHiddenFilter(client)
      list.stop()
      await theirs.patch(3, { deleted: true })
      await pass(1000)
      expect(form.isRemoved.value).toBe(true)
    },
  )

  it('is noticed though the field itself is never shown', async () => {
    const { theirs, list } = await withHiddenFilter()
    theirs.hooks({ after: { patch: [({ result }: any) => void delete result.deleted] } })
    await theirs.patch(1, { deleted: true })
    await pass(30_000)
    expect(idsOf(list.data)).toEqual([2, 3])
  })
})

describe('`recheck`', () => {
  it('asks nothing while it is quiet, and once after many events', async () => {
    const { page, theirs, finds } = setUp(3)
    await page(byRank)
    await pass(120_000)
    expect(finds()).toHaveLength(0)
    for (const title of 'abc') await theirs.patch(1, { title })
    await pass(120_000)
    expect(finds()).toHaveLength(1)
    // The recheck agreed with the page, which goes on merging.
    await theirs.patch(1, { title: 'd' })
    await rest()
    expect(finds()).toHaveLength(1)
  })

  it('is off at 0', async () => {
    const { theirs, calls } = await withHiddenFilter({ recheck: 0 })
    await theirs.patch(2, { deleted: true })
    await pass(120_000)
    expect(calls).toEqual([])
  })

  it('waits until a hidden tab shows', async () => {
    const { theirs, list, calls } = await withHiddenFilter()
    const visibility = vi.spyOn(document, 'visibilityState', 'get').mockReturnValue('hidden')
    onTestFinished(() => visibility.mockRestore())
    await theirs.patch(2, { deleted: true })
    await pass(120_000)
    expect(calls).toEqual([])
    visibility.mockReturnValue('visible')
    document.dispatchEvent(new Event('visibilitychange'))
    await pass(0)
    expect(idsOf(list.data)).toEqual([1, 3])
  })

  it('ends with its list', async () => {
    const { page, theirs } = setUp(3)
    const list = await page(byRank)
    await theirs.patch(1, { title: 'x' })
    await rest()
    list.stop()
    expect(vi.getTimerCount()).toBe(0)
  })
})

describe('a 404', () => {
  const refuse = () => Promise.reject(new NotFound('Not yours'))

  it.each([
    ['get', (tasks: any) => tasks.get(2)],
    ['patch', (tasks: any) => tasks.patch(2, { title: 'x' })],
    ['remove', (tasks: any) => tasks.remove(2)],
  ])('from %s leaves a row that the server still lists', async (_, call) => {
    const { page, tasks, theirs, inScope } = setUp(3)
    theirs.hooks({ before: { get: [refuse], patch: [refuse], remove: [refuse] } })
    const list = await page(byRank)
    const totals = new Set<number>()
    inScope(() => watchSyncEffect(() => void totals.add(list.total).add(list.data.length)))
    await expect(call(tasks)).rejects.toMatchObject({ code: 404 })
    await rest()
    expect([idsOf(list.data), [...totals]]).toEqual([[1, 2, 3], [3]])
  })

  it('takes the record out of the store once the page lacks it too', async () => {
    const { page, tasks, theirs } = setUp(3)
    const list = await page(byRank)
    delete theirs.store[2]
    await expect(tasks.get(2)).rejects.toMatchObject({ code: 404 })
    await rest()
    expect([idsOf(list.data), tasks.store.itemIds]).toEqual([
      [1, 3],
      ['1', '3'],
    ])
  })
})

describe('a service with soft deletes', () => {
  it.each([0, 1])('fills a trash list and its count, where %i other lists had the row', async (others) => {
    const { page, theirs } = setUp([1, 2].map((id) => ({ id, deleted: id === 1 })))
    theirs.hooks({
      before: {
        remove: [async (it: any) => void (it.result = await theirs._patch(it.id, { deleted: true }))],
      },
    })
    if (others) await page({ deleted: false })
    const [trash, count] = [await page({ deleted: true }), await page({ deleted: true, $limit: 0 })]
    await theirs.remove(2)
    await rest()
    expect([idsOf(trash.data), count.total]).toEqual([[1, 2], 2])
  })
})

describe('a list on the store that is fetched again', () => {
  it('loses a row that was removed with no event, and keeps one that is only unlisted', async () => {
    const { tasks, theirs, inScope } = setUp(3)
    theirs.hooks({ before: { find: [hideDeleted] } })
    const list = inScope(() => tasks.useFind({ query: byRank }))
    await list.find()
    delete theirs.store[1]
    theirs.store[2].deleted = true
    await list.find()
    await rest()
    expect(idsOf(list.data)).toEqual([2, 3])
  })

  it('loses a row that has left its filter with no event', async () => {
    const { tasks, theirs, inScope } = setUp(3)
    const list = inScope(() => tasks.useFind({ query: { done: false } }))
    await list.find()
    theirs.store[1].done = true
    await list.find()
    await rest()
    expect(idsOf(list.data)).toEqual([2, 3])
  })
})

describe('a page whose order the store cannot repeat', () => {
  it('takes an edit to a shown row with no request, and asks where a new one goes', async () => {
    const levels = ['low', 'medium', 'high']
    const { page, theirs, finds } = setUp(levels.map((level, at) => ({ id: at + 1, level })))
    const byLevel = (a: any, b: any) => levels.indexOf(a.level) - levels.indexOf(b.level) || a.id - b.id
    theirs.hooks({ after: { find: [({ result }: any) => void result.data.sort(byLevel)] } })
    const list = await page({ $sort: { level: 1, id: 1 } })
    await theirs.patch(2, { title: 'x' })
    await rest()
    expect(finds()).toHaveLength(0)
    await theirs.create({ id: 4, level: 'high' })
    await theirs.patch(1, { level: 'high' })
    await rest()
    expect(idsOf(list.data)).toEqual([2, 1, 3, 4])
  })

  it('asks about a row that ties with another', async () => {
    const { page, theirs, finds } = setUp(range(1, 2).map((id) => ({ id, rank: 1 })))
    await page(byRank)
    await theirs.create({ rank: 1 })
    await rest()
    expect(finds()).toHaveLength(1)
  })
})
