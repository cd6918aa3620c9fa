import { useFindWatched } from 'feathers-pinia-kit'
import { describe, expect, it } from 'vitest'
import { ref, shallowRef } from 'vue'
import { settle } from '../support/settle.js'
import { byRank, idsOf, pass, range, rest, setUp, useFakeTime } from './support.js'

useFakeTime()

describe('the params of a live list', () => {
  it('leave nothing of an earlier query in the next request', async () => {
    const { open, finds } = setUp(1)
    const params = ref<object>({ query: { colour: 'red' } })
    open(params)
    params.value = { query: { size: 2 } }
    await settle()
    expect(finds().map(({ query }) => query)).toEqual([{ colour: 'red' }, { size: 2 }])
  })

  it('keep the old rows, marked pending, while the server is slow', async () => {
    const { page, holdAnswer } = setUp(3)
    const rank = ref(1)
    const list = await page({ $sort: { rank } })
    const slow = holdAnswer('find')
    rank.value = -1
    await settle()
    expect([idsOf(list.data), list.isPending, list.currentQuery]).toEqual([[1, 2, 3], true, null])
    slow.release()
    await settle()
    expect([idsOf(list.data), list.isPending]).toEqual([[3, 2, 1], false])
    expect([list.previousQuery.ids, list.currentQuery.ids]).toEqual([
      [1, 2, 3],
      [3, 2, 1],
    ])
  })

  it("keep a client hook's key out of the cache", async () => {
    const { client, page, tasks } = setUp(2)
    client
      .service('tasks')
      .hooks({ before: { find: [({ params }: any) => void (params.query.done = false)] } })
    expect(idsOf((await page(byRank)).data)).toEqual([1, 2])
    expect(JSON.stringify(tasks.store.pagination)).not.toContain('done')
  })

  it('ask nothing and show nothing while they are null', async () => {
    const { open, finds } = setUp(2)
    const params = ref<object | null>(null)
    const list = open(params)
    await list.find()
    expect([list.data, list.isPending, finds().length]).toEqual([[], false, 0])
    params.value = {}
    await settle()
    expect([idsOf(list.data), finds().length]).toEqual([[1, 2], 1])
    params.value = null
    await settle()
    expect([list.data, list.total, finds().length]).toEqual([[], 0, 1])
  })

  it('go from hits to none', async () => {
    const done = ref(false)
    const list = await setUp(3).page({ done })
    done.value = true
    await settle()
    expect([list.data, list.total]).toEqual([[], 0])
  })

  it('cost no request when equal in value, unless the keys of the sort trade places', async () => {
    const { open, finds } = setUp(2)
    const params = shallowRef<object>({ query: { done: false, $sort: { title: -1, rank: 1 } } })
    const list = open(params)
    params.value = { query: { $sort: { title: -1, rank: 1 }, done: false, rank: undefined } }
    await settle()
    expect([idsOf(list.data), finds().length]).toEqual([[2, 1], 1])
    params.value = { query: { done: false, $sort: { rank: 1, title: -1 } } }
    await settle()
    expect(idsOf(list.data)).toEqual([1, 2])
  })
})

describe('equal lists', () => {
  it('share the first request and each refresh', async () => {
    const { open, theirs, finds } = setUp(25)
    const lists = [open({ query: byRank }), open({ query: { ...byRank, $skip: 0 } })]
    await rest()
    lists.push(open({ query: byRank }))
    expect(finds()).toHaveLength(1)
    await theirs.remove(1)
    await rest()
    expect(finds()).toHaveLength(2)
    for (const list of lists) expect(idsOf(list.data)).toEqual(range(2, 11))
  })

  it('go on when the one that asked is gone', async () => {
    const { open } = setUp(2)
    const [first, second] = [open({}), open({})]
    first.stop()
    await settle()
    expect(idsOf(second.data)).toEqual([1, 2])
  })
})

describe('a page seen before', () => {
  it('shows at once while it is checked', async () => {
    const { page, theirs, holdAnswer } = setUp(25)
    const list = await page(byRank)
    await list.next()
    await theirs.remove(1)
    await rest()
    const check = holdAnswer('find')
    void list.prev()
    expect([idsOf(list.data), list.isPending]).toEqual([range(2, 10), true])
    check.release()
    await settle()
    expect(idsOf(list.data)).toEqual(range(2, 11))
  })

  it('needs no check within staleTime, unless a record has changed', async () => {
    const { open, theirs, finds } = setUp(2)
    async function visit() {
      const list = open({ query: byRank }, { staleTime: 10_000 })
      await settle()
      list.stop()
      return [idsOf(list.data), finds().length]
    }
    await visit()
    expect(await visit()).toEqual([[1, 2], 1])
    await theirs.create({ rank: 1 })
    await settle()
    expect(await visit()).toEqual([[3, 1, 2], 2])
    await pass(10_000)
    expect(await visit()).toEqual([[3, 1, 2], 3])
  })

  it('holds the events that it followed within staleTime', async () => {
    const { page, theirs } = setUp(2)
    const visit = () => page(byRank, { staleTime: Infinity })
    ;(await visit()).stop()
    const second = await visit()
    await theirs.create({ rank: 1 })
    await settle()
    second.stop()
    expect(idsOf((await visit()).data)).toEqual([3, 1, 2])
  })
})

describe('when a list asks', () => {
  it('waits out its debounce, but not for the first request or a move', async () => {
    const { open, finds } = setUp(50)
    const least = ref(0)
    const list = open({ query: { rank: { $gt: least } } }, { debounce: 300 })
    for (const value of [10, 20, 30]) {
      least.value = value
      await pass(200)
    }
    expect([finds().length, list.isPending]).toEqual([1, true])
    await pass(100)
    await list.next()
    expect([finds().length, list.data[0].id]).toEqual([3, 14])
  })

  it('holds requests and refreshes back until queryWhen allows them', async () => {
    const { open, theirs, finds } = setUp(25)
    const isAllowed = ref(false)
    const list = open({ query: byRank }, { immediate: false })
    list.queryWhen(() => isAllowed.value)
    await list.find()
    expect(finds()).toHaveLength(0)
    isAllowed.value = true
    await settle()
    isAllowed.value = false
    await theirs.remove(1)
    await rest()
    expect(finds()).toHaveLength(1)
    isAllowed.value = true
    await settle()
    expect(idsOf(list.data)).toEqual(range(2, 11))
  })

  it('asks a queryWhen that is not reactive each time', async () => {
    const list = setUp(1).open({}, { immediate: false })
    let isAllowed = false
    list.queryWhen(() => isAllowed)
    await list.find()
    await settle()
    isAllowed = true
    expect(await list.find()).toMatchObject({ total: 1 })
  })

  it('follows changed params only at find() with watch: false', async () => {
    const rank = ref(10)
    const list = await setUp(2).page({ rank }, { watch: false })
    rank.value = 20
    await settle()
    expect(idsOf(list.data)).toEqual([1])
    await list.find()
    expect(idsOf(list.data)).toEqual([2])
  })

  it.each([
    [{ onServer: true }, {}],
    [{}, { paginateOn: 'hybrid' }],
  ])('is a live list with %j %j', async (params, options) => {
    const { tasks, inScope } = setUp(25)
    const { data, total, request } = inScope(() => tasks.store.useFind(params, options))
    await request.value
    expect([data.value.length, total.value]).toEqual([10, 25])
  })
})

describe('a failure', () => {
  it('reaches its own list alone, and shows again after it was cleared', async () => {
    const { open, failNext } = setUp(2)
    failNext('find')
    const [failed, other] = [open({ query: byRank }), open({})]
    await rest()
    expect([failed.error.code, failed.isPending, other.error]).toEqual([500, false, null])
    failed.clearError()
    expect(failed.error).toBe(null)
    failNext('find')
    expect(await failed.find()).toBe(undefined)
    expect(failed.error.code).toBe(500)
  })

  it.each([
    [{ query: { rank: { $near: 1 } } }, /\$near.*whitelist/],
    [{ query: { $where: 'true' } }, /\$where.*customSiftOperators/],
    [{ query: { $limit: 'ten' } }, /\$limit.*number/],
    [{ query: { $skip: 'ten' } }, /\$skip.*number/],
    [{ query: 'done' }, /must be an object/],
  ])('names the cure for %j, harms no write, and ends with better params', async (bad, message) => {
    for (const paginateOn of ['server', 'client']) {
      const { open, tasks } = setUp(1)
      const params = ref<object>(bad)
      const list = open(params, { paginateOn })
      await settle()
      expect([list.data, list.error?.message]).toEqual([[], expect.stringMatching(message)])
      await tasks.create({ rank: 1 })
      params.value = { query: { rank: 1 } }
      await settle()
      expect([idsOf(list.data), list.error]).toEqual([[2], null])
    }
  })

  it('refuses a qid that names a member of every object', () => {
    expect(setUp(1).open({ qid: '__proto__' }).error.message).toMatch(/Choose another/)
  })
})

describe('a local list', () => {
  const local = { paginateOn: 'client' }

  it('fetches only when told, and shows whatever the store has', async () => {
    const { open, theirs, finds } = setUp(3)
    const list = open({ query: { $sort: { rank: -1 } } }, local)
    expect([list.data, list.haveBeenRequested]).toEqual([[], false])
    await list.find()
    await theirs.create({ rank: 15 })
    await rest()
    expect([idsOf(list.data), list.haveLoaded, finds().length]).toEqual([[3, 2, 4, 1], true, 1])
  })

  it('is right as soon as its params change, and pages with no request', async () => {
    const { open, tasks, finds } = setUp(10)
    await tasks.find()
    const params = ref<object>({ query: { $limit: 3 } })
    const list = open(params, local)
    await list.next()
    expect([idsOf(list.data), list.allData.length]).toEqual([[4, 5, 6], 10])
    params.value = { query: { done: false, $limit: 2 } }
    expect([idsOf(list.data), finds().length]).toEqual([[1, 2], 1])
  })

  it('steps back when the store shrinks', async () => {
    const { open, tasks } = setUp(4)
    await tasks.find()
    const list = open({ query: { $limit: 3 } }, local)
    await list.toEnd()
    await tasks.remove(4)
    await settle()
    expect(idsOf(list.data)).toEqual([1, 2, 3])
  })

  it('fetches other params by hand, even while it fetches by itself', async () => {
    const { open, finds } = setUp(25)
    const list = open({ query: { $limit: 50, rank: { $lt: 30 } } }, { ...local, immediate: true })
    await list.request
    expect(await list.find({ query: { id: 20 } })).toMatchObject({ total: 1 })
    await rest()
    expect([idsOf(list.data), finds().length]).toEqual([[1, 2], 2])
  })

  it('leaves a response out of the store with skipStore', async () => {
    const list = setUp(2).open({}, local)
    expect(await list.find({ skipStore: true })).toMatchObject({ total: 2 })
    expect(list.data).toEqual([])
  })
})

describe('useFindWatched', () => {
  it('fetches by default, and again when its params change', async () => {
    const { tasks, inScope } = setUp(3)
    const rank = ref(10)
    const { items, qid } = inScope(() =>
      useFindWatched({ model: tasks, params: { query: { rank } }, qid: 'main' }),
    )
    await settle()
    rank.value = 30
    await settle()
    expect([idsOf(items.value), qid.value]).toEqual([[3], 'main'])
  })

  it("fetches fetchParams and shows the store's matches for params", async () => {
    const { tasks, inScope, finds } = setUp(3)
    const { items } = inScope(() =>
      useFindWatched({ model: tasks.store, params: { query: { id: 2 } }, fetchParams: {} }),
    )
    await settle()
    expect([idsOf(items.value), finds().map(({ query }) => query)]).toEqual([[2], [{}]])
  })

  it.each([
    { local: true },
    { immediate: false },
    { queryWhen: ref() },
    { queryWhen: () => null },
    { params: null },
  ])('asks nothing with %o', async (options: object) => {
    const { tasks, inScope, calls } = setUp(1)
    inScope(() => useFindWatched({ model: tasks, ...options }))
    await rest()
    expect(calls).toEqual([])
  })
})
