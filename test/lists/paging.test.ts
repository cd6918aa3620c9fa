import { usePagination } from 'feathers-pinia-kit'
import { describe, expect, it } from 'vitest'
import { computed, reactive, ref } from 'vue'
import { settle } from '../support/settle.js'
import { expectWarning } from '../support/warnings.js'
import { byRank, idsOf, range, rest, setUp, useFakeTime } from './support.js'

useFakeTime()

describe('the pager of a live list', () => {
  it('opens in the middle with an empty store', async () => {
    const list = await setUp(70).page({ ...byRank, $skip: 30, $limit: 30 })
    expect([idsOf(list.data), list.currentPage]).toEqual([range(31, 60), 2])
  })

  it.each([
    [0, 1],
    [10, 1],
    [11, 2],
  ])('has the right page count for a total of %i', async (total, pageCount) => {
    const list = await setUp(total).page(byRank)
    expect(list).toMatchObject({ total, pageCount, haveLoaded: true, canPrev: false, canNext: pageCount > 1 })
  })

  it.each([false, true])("steps back when the last page's only row goes (eager: %s)", async (eager) => {
    const list = await setUp(11).page(byRank)
    await list.next()
    await list.data[0].remove({ eager })
    await settle()
    expect([idsOf(list.data), list.currentPage, list.pageCount]).toEqual([range(1, 10), 1, 1])
  })

  it('ends on page 3 when the answers to two moves come in reverse', async () => {
    const { page, holdAnswer } = setUp(50)
    const list = await page(byRank)
    const second = holdAnswer('find')
    void list.next()
    await list.next()
    second.release()
    await settle()
    expect([idsOf(list.data), list.currentPage, list.isPending]).toEqual([range(21, 30), 3, false])
  })

  it.each([
    ['2', 2],
    [99, 3],
    [-1, 1],
    [2.7, 2],
    ['two', 1],
    [Infinity, 3],
  ])('clamps page %j to %i, before and after the first answer', async (asked, page) => {
    const early = setUp(25).open({ query: byRank })
    const late = await setUp(25).page(byRank)
    for (const list of [early, late]) {
      await list.toPage(asked)
      expect([list.currentPage, list.data[0].id]).toEqual([page, page * 10 - 9])
    }
  })

  it.each(['server', 'client'])(
    'keeps a skip that the app sets along with a filter (%s)',
    async (paginateOn) => {
      const { open, tasks } = setUp(50)
      await tasks.find({ query: { $limit: 50 } })
      const [from, skip] = [ref(0), ref(0)]
      const params = () => ({ query: { ...byRank, id: { $gt: from.value } } })
      const list = open(params, { paginateOn, pagination: { limit: ref(5), skip } })
      async function firstIdAfter(change: () => unknown) {
        change()
        await settle()
        return list.data[0].id
      }

      expect(await firstIdAfter(() => (skip.value = 5))).toBe(6)
      expect(await firstIdAfter(() => (from.value = 10))).toBe(11)
      expect(await firstIdAfter(() => ([from.value, skip.value] = [20, 10]))).toBe(31)
      expect(await firstIdAfter(() => (list.toPage(2), (from.value = 30)))).toBe(31)
      expect(skip.value).toBe(0)
    },
  )

  it("takes the response's limit for the page size", async () => {
    const list = await setUp(120).page({ ...byRank, $limit: '500' })
    await list.next()
    expect([list.limit, list.pageCount, idsOf(list.data)]).toEqual([50, 3, range(51, 100)])
  })

  it('keeps its page size on the last page of a server that names no limit', async () => {
    const { page, theirs } = setUp(25)
    theirs.hooks({ after: { find: [({ result }: any) => void delete result.limit] } })
    const list = await page(byRank)
    await list.toEnd()
    expect([list.currentPage, list.pageCount, list.data.length]).toEqual([3, 3, 5])
  })

  it('pages through bare arrays, and finds the last page from far past it', async () => {
    const { page, finds } = setUp(25, { server: { paginate: false } })
    const list = await page({ ...byRank, $limit: 10 })
    await list.next()
    expect([idsOf(list.data), list.canNext]).toEqual([range(11, 20), true])
    await list.toPage(500)
    expect([idsOf(list.data), list.total, list.canNext]).toEqual([range(21, 25), 25, false])
    expect(finds().length).toBeLessThan(6)
  })

  it('returns to page 1 with one request when the filter changes', async () => {
    const { page, finds } = setUp(50)
    const least = ref(0)
    const list = await page({ rank: { $gt: least }, ...byRank })
    await list.next()
    least.value = 50
    await settle()
    expect([list.currentPage, idsOf(list.data), finds().length]).toEqual([1, range(6, 15), 2])
  })

  it('moves on from the $skip in its params until that changes', async () => {
    const $skip = ref(10)
    const list = await setUp(50).page({ ...byRank, $skip })
    await list.next()
    expect(list.skip).toBe(20)
    $skip.value = 0
    await settle()
    expect(idsOf(list.data)).toEqual(range(1, 10))
  })

  it.each([
    ['refs', () => ({ limit: ref(5), skip: ref(5) })],
    ['a reactive object', () => reactive({ limit: 5, skip: 5 })],
  ])("keeps its paging in the app's %s", async (_, make) => {
    const pagination = make()
    const kept = reactive(pagination)
    const list = await setUp(50).page(byRank, { pagination })
    await list.next()
    expect([kept.skip, idsOf(list.data)]).toEqual([10, range(11, 15)])
    kept.limit = 2
    await settle()
    expect(idsOf(list.data)).toEqual([11, 12])
  })

  it('lists the rows of every page seen that still match', async () => {
    const { page, theirs } = setUp(25)
    const list = await page({ done: false, ...byRank })
    await list.next()
    expect(idsOf(list.allData)).toEqual(range(1, 20))
    await theirs.patch(1, { done: true })
    await settle()
    expect(idsOf(list.allLocalData)).not.toContain(1)
  })
})

describe('an infinite list', () => {
  it('grows by a page at a time, and once for two calls at once', async () => {
    const list = await setUp(25).page(byRank, { infinite: true })
    await Promise.all([list.loadMore(), list.loadMore()])
    expect([idsOf(list.data), list.hasMore]).toEqual([range(1, 20), true])
    await list.loadMore()
    expect([idsOf(list.data), list.hasMore]).toEqual([range(1, 25), false])
  })

  it('skips and repeats nothing when rows come and go during loadMore', async () => {
    const { page, theirs, holdRequest } = setUp(40)
    const list = await page(byRank, { infinite: true })
    const request = holdRequest('find')
    const loaded = list.loadMore()
    await theirs.remove(1)
    await theirs.remove(2)
    await theirs.create({ rank: 35 })
    request.release()
    await loaded
    await rest()
    expect(idsOf(list.data)).toEqual([3, 41, ...range(4, 21)])
  })

  it.each([1, 10])(
    'refreshes more rows than a server with a largest page of %i gives at once',
    async (max) => {
      const { page, theirs } = setUp(40, { server: { paginate: { default: max, max } } })
      const list = await page(byRank, { infinite: true })
      await list.loadMore()
      await list.loadMore()
      await theirs.remove(1)
      await rest()
      expect(idsOf(list.data)).toEqual(range(2, 3 * max + 1))
    },
  )

  it('starts again at one page when the filter changes', async () => {
    const least = ref(0)
    const list = await setUp(50).page({ rank: { $gt: least }, ...byRank }, { infinite: true })
    await list.loadMore()
    least.value = 100
    await settle()
    expect(idsOf(list.data)).toEqual(range(11, 20))
  })

  it('keeps its rows when loadMore fails, and goes on at the next call', async () => {
    const { page, failNext } = setUp(25)
    const list = await page(byRank, { infinite: true })
    failNext('find')
    await list.loadMore()
    expect([list.data.length, list.error.code]).toEqual([10, 500])
    await list.loadMore()
    expect([idsOf(list.data), list.error]).toEqual([range(1, 20), null])
  })
})

describe('usePagination', () => {
  async function paged(count: number, pagination: any = reactive({ $limit: 10, $skip: 0 })) {
    const app = setUp(count)
    const state = reactive({ pagination })
    const list = app.open(() => ({ query: { ...byRank, ...state.pagination } }))
    const pager = app.inScope(() => usePagination(pagination, () => list.latestQuery))
    await rest()
    return { ...app, list, pager, state }
  }

  it('says why it cannot turn the page of a read-only pagination', async () => {
    const { inScope } = setUp(0)
    const pager = inScope(() =>
      usePagination(
        computed(() => ({ $limit: 10 })),
        { response: { total: 25 } },
      ),
    )
    expectWarning(/read-only.*computed with a setter/)
    await pager.next()
    expect(pager.currentPage.value).toBe(1)
  })

  it.each([reactive, ref])('moves the $skip that the app keeps (%#)', async (keep: any) => {
    const { list, pager, state } = await paged(25, keep({ $limit: 10, $skip: 0 }))
    pager.currentPage.value = '99' as never
    await settle()
    expect([state.pagination.$skip, idsOf(list.data), pager.canNext.value]).toEqual([
      20,
      range(21, 25),
      false,
    ])
  })

  it('follows the live total, and steps back with it', async () => {
    const { theirs, pager, state } = await paged(11)
    await pager.toEnd()
    await settle()
    await theirs.remove(11)
    await settle()
    expect([pager.itemsCount.value, pager.pageCount.value, state.pagination.$skip]).toEqual([10, 1, 0])
  })

  it.each([
    [1, [1, 2, 3, 4, 5, '…', 20]],
    [10, [1, '…', 9, 10, 11, '…', 20]],
    [20, [1, '…', 16, 17, 18, 19, 20]],
  ])('lists the pages around page %i', async (page, pages) => {
    const { pager } = await paged(200)
    await pager.toPage(page)
    expect(pager.pages.value).toEqual(pages)
  })
})

describe.each(['server', 'client'])('a new page size, with paginateOn: %s', (paginateOn) => {
  it.each([
    { count: 12, size: 50, page: 1, ids: range(1, 12) },
    { count: 40, size: 4, page: 3, ids: range(9, 12) },
  ])('moves to the page that holds the first row: $size of $count', async ({ count, size, page, ids }) => {
    const { tasks, open } = setUp(count)
    await tasks.find({ query: { $limit: 50 } })
    const $limit = ref(5)
    const list = open({ query: { ...byRank, $limit } }, { paginateOn })
    await rest()
    await list.toPage(3)
    $limit.value = size
    await rest()
    expect([list.currentPage, idsOf(list.data)]).toEqual([page, ids])
  })
})

it('asks again for a page that has failed', async () => {
  const { page, failNext } = setUp(40)
  const list = await page(byRank)
  failNext('find')
  await list.next()
  expect([list.error.code, idsOf(list.data)]).toEqual([500, range(1, 10)])
  await list.toPage(2)
  expect([list.error, idsOf(list.data)]).toEqual([null, range(11, 20)])
})
