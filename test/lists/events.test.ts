import { BadRequest } from '@feathersjs/errors'
import { describe, expect, it } from 'vitest'
import { settle } from '../support/settle.js'
import { byRank, idsOf, pass, range, rest, setUp, tasksUpTo, useFakeTime } from './support.js'

useFakeTime()

const open = { done: false, ...byRank }
const task = (rank: number, done = false) => ({ title: 'New', rank, done })

describe('an event that can be applied in place costs no request', () => {
  type Case = [
    name: string,
    count: number,
    query: object,
    write: (theirs: any) => unknown,
    ids: number[],
    total: number,
  ]
  it.each<Case>([
    [
      'the newest row goes on top of a page that keeps its size',
      25,
      { $sort: { id: -1 } },
      (it) => it.create(task(1)),
      range(17, 26).reverse(),
      26,
    ],
    ['a row enters between two others', 25, open, (it) => it.create(task(15)), [1, 26, ...range(2, 9)], 26],
    [
      'a row joins a last page that is not full',
      25,
      { ...open, $skip: 20 },
      (it) => it.create(task(999)),
      range(21, 26),
      26,
    ],
    ['a row is created past the page', 25, open, (it) => it.create(task(999)), range(1, 10), 26],
    [
      'a row moves within the page',
      25,
      open,
      (it) => it.patch(2, { rank: 45 }),
      [1, 3, 4, 2, ...range(5, 10)],
      25,
    ],
    ['the last row moves up and stays last', 25, open, (it) => it.patch(10, { rank: 95 }), range(1, 10), 25],
    ['a row leaves a list that has one page', 3, open, (it) => it.patch(2, { done: true }), [1, 3], 2],
    [
      'an unseen row moves onto a page with no filter',
      25,
      byRank,
      (it) => it.patch(20, { rank: 1 }),
      [20, ...range(1, 9)],
      25,
    ],
    ['a created row does not match', 25, open, (it) => it.create(task(1, true)), range(1, 10), 25],
    [
      'a created row does not match and lacks the sorted field',
      25,
      open,
      (it) => it.create({ done: true }),
      range(1, 10),
      25,
    ],
    [
      'a shown row is renamed',
      25,
      { ...open, $skip: 10 },
      (it) => it.patch(11, { title: 'x' }),
      range(11, 20),
      25,
    ],
    [
      'an unseen row is renamed under no filter',
      25,
      byRank,
      (it) => it.patch(20, { title: 'x' }),
      range(1, 10),
      25,
    ],
  ])('%s', async (_, count, query, write, ids, total) => {
    const { page, theirs, calls } = setUp(count)
    const list = await page(query)
    await write(theirs)
    await rest()
    expect([idsOf(list.data), list.total, calls]).toEqual([ids, total, []])
  })

  it('counts out a stored row that is removed past the page', async () => {
    const { page, tasks, theirs, calls } = setUp(25)
    await tasks.get(20)
    const list = await page(open)
    await theirs.remove(20)
    await rest()
    expect([idsOf(list.data), list.total, calls]).toEqual([range(1, 10), 24, []])
  })

  it('counts one match and no non-match onto a second page', async () => {
    const { page, theirs, calls } = setUp(10)
    const list = await page(open)
    await theirs.create([task(999), task(998, true)])
    await rest()
    expect([list.total, list.pageCount, list.canNext, calls]).toEqual([11, 2, true, []])
  })

  it('merges into a bare array that fills its limit', async () => {
    const { page, theirs, calls } = setUp(5, { server: { paginate: false } })
    const list = await page({ ...open, $limit: 3 })
    await theirs.patch(1, { title: 'x' })
    await theirs.create([task(15), task(999)])
    await rest()
    expect([idsOf(list.data), list.canNext, calls]).toEqual([[1, 6, 2], true, []])
  })

  it('takes the answered rows of a multi remove off the list, with no event', async () => {
    const { page, tasks, holdEvents, finds } = setUp(5)
    const list = await page(open)
    holdEvents()
    await tasks.remove(null, { query: { rank: { $gt: 20 } } })
    expect([idsOf(list.data), list.total, tasks.store.itemIds.length, finds()]).toEqual([[1, 2], 2, 2, []])
  })
})

describe('a page that cannot tell', () => {
  it('asks about a matching row that it never saw and that is removed, which may be a soft delete', async () => {
    const { page, theirs, finds } = setUp(25)
    const list = await page(open)
    await theirs.remove(20)
    await rest()
    expect([idsOf(list.data), list.total, finds().length]).toEqual([range(1, 10), 24, 1])
  })

  it('shows a new record from its eager create until the refresh has it', async () => {
    const { open, tasks } = setUp(0)
    const list = open({ query: { $sort: { rank: -1 } }, temps: true }, { realtime: 'refetch' })
    await rest()
    const shown = []
    for (const rank of [1, 2, 3]) {
      const created = tasks.create({ rank }, { eager: true })
      expect(list.data[0].rank).toBe(rank)
      await created
      await pass(100)
      shown.push(list.data.map((row: any) => row.rank).join())
    }
    await rest()
    expect([shown, list.data.length]).toEqual([['1', '2,1', '3,2,1'], 3])
  })

  it('lets a new record go that the refresh does not have', async () => {
    const { open, tasks, theirs } = setUp(0)
    theirs.hooks({ before: { find: [({ params }: any) => void (params.query.rank = { $gt: 1 })] } })
    const list = open({ temps: true }, { realtime: 'refetch' })
    await rest()
    const created = tasks.create({ rank: 1 }, { eager: true })
    expect(list.data).toHaveLength(1)
    await created
    await rest()
    expect(list.data).toEqual([])
  })

  it('keeps the rows of an infinite list that new ones push down', async () => {
    const { page, theirs } = setUp(6)
    const list = await page({ $sort: { id: -1 }, $limit: 3 }, { infinite: true, realtime: 'refetch' })
    await list.loadMore()
    await theirs.create([7, 8, 9].map((id) => ({ id })))
    await rest()
    expect(idsOf(list.data)).toEqual(range(1, 9).reverse())
  })

  it('drops a removed row at once, and fills the gap in the background', async () => {
    const { page, theirs, holdAnswer } = setUp(25)
    const list = await page(open)
    const refresh = holdAnswer('find')
    await theirs.remove(3)
    await refresh.reached
    expect([idsOf(list.data), list.total, list.isPending]).toEqual([[1, 2, ...range(4, 10)], 24, false])
    refresh.release()
    await settle()
    expect([idsOf(list.data), list.requestCount]).toEqual([[1, 2, ...range(4, 11)], 1])
  })

  it('keeps a row that moves past its end until the server has spoken', async () => {
    const { page, theirs, holdAnswer } = setUp(25)
    const list = await page(open)
    const refresh = holdAnswer('find')
    await theirs.patch(10, { rank: 105 })
    await refresh.reached
    expect(idsOf(list.data)).toEqual(range(1, 10))
  })

  it('refreshes at once, then once a second, and a last time', async () => {
    const { page, theirs, finds } = setUp(50)
    const list = await page(open)
    for (const id of range(1, 25)) {
      await theirs.remove(id)
      await pass(100)
      expect(finds().length).toBeLessThanOrEqual(1 + Math.floor(id / 10))
      expect(finds().length).toBeGreaterThan(0)
    }
    await rest()
    expect([idsOf(list.data), list.total]).toEqual([range(26, 35), 25])
  })

  it('keeps its rows when a refresh fails, and tries again at the next event', async () => {
    const { page, theirs, failNext } = setUp(25)
    const list = await page(open)
    failNext('find', new BadRequest('No'))
    await theirs.remove(1)
    await rest()
    expect([idsOf(list.data), list.error.message]).toEqual([range(2, 10), 'No'])
    await theirs.patch(2, { title: 'x' })
    await rest()
    expect([idsOf(list.data), list.error]).toEqual([range(2, 11), null])
  })
})

describe('events that trail an answer', () => {
  it('are not counted twice', async () => {
    const { open: openList, theirs, holdEvents } = setUp(25)
    const events = holdEvents()
    await theirs.create(task(999))
    const list = openList({ query: open })
    await settle()
    events.release()
    await rest()
    expect(list.total).toBe(26)
  })

  it('do not count the removal of a row that the answer already lacked, however late', async () => {
    const { page, theirs, holdEvents } = setUp(25)
    const events = holdEvents()
    await theirs.remove(3)
    const list = await page(open)
    events.release()
    await rest()
    expect(list.total).toBe(24)
  })

  it('reach the total although a get has run ahead of two of them', async () => {
    const { page, tasks, theirs, holdEvents } = setUp(25)
    const list = await page(open)
    const events = holdEvents()
    await theirs.patch(20, { title: 'x', done: true })
    await theirs.patch(20, { title: 'y' })
    await tasks.get(20)
    events.release()
    await rest()
    expect(list.total).toBe(24)
  })

  it.each([
    ['its total but not its rows', 2, ({ result }: any) => void result.data.shift()],
    ['its rows but not its total', 2, ({ result }: any) => void result.total--],
    ['the rows of a full page but not its total', 25, ({ result }: any) => void result.total--],
  ])('mend an answer that has a new row in %s', async (_, count, tear) => {
    const { page, theirs, holdEvents } = setUp(count)
    const tears = [tear]
    theirs.hooks({ after: { find: [(context: any) => tears.pop()?.(context)] } })
    const events = holdEvents()
    await theirs.create(task(1))
    const list = await page(open)
    events.release()
    await rest()
    expect([list.data[0].id, list.total]).toEqual([count + 1, count + 1])
  })

  it('mend a reloaded full page that has a new row in its total alone', async () => {
    const { page, theirs } = setUp(25)
    const list = await page(open)
    const extra = [1]
    theirs.hooks({ after: { find: [({ result }: any) => void (result.total += extra.pop() ?? 0)] } })
    await list.find()
    await theirs.create(task(1))
    await rest()
    expect(list.total).toBe(26)
  })

  it('count a new row whose patched event precedes its created event', async () => {
    const { page, theirs } = setUp(25)
    theirs.hooks({
      after: { create: [async ({ result }: any) => void (await theirs.patch(result.id, { title: 'x' }))] },
    })
    const list = await page(byRank)
    await theirs.create(task(999))
    await rest()
    expect(list.total).toBe(26)
  })
})

describe('the server is the truth', () => {
  function withSearch(client = {}) {
    const app = setUp(5, { client })
    const found = [4, 2]
    app.theirs.hooks({
      before: {
        find: [
          (context: any) => {
            if (context.params.query.$search) context.result = found.map((id) => tasksUpTo(5)[id - 1])
          },
        ],
      },
    })
    return { ...app, found }
  }

  it.each([{}, { paramsForServer: ['$search'] }])('shows a search as answered, with %j', async (options) => {
    const { page, tasks, theirs, found } = withSearch(options)
    await tasks.find()
    const list = await page({ $search: 'x' })
    expect(idsOf(list.data)).toEqual([4, 2])
    found.push(1)
    await theirs.create(task(1))
    await settle()
    expect(idsOf(list.data)).toEqual([4, 2, 1])
  })

  it('refreshes rather than merges once an answer disagrees with the local order', async () => {
    const { page, theirs, finds } = setUp(3)
    theirs.hooks({ after: { find: [({ result }: any) => void result.data.reverse()] } })
    const list = await page(byRank)
    await theirs.create(task(15))
    await rest()
    expect([idsOf(list.data), finds().length]).toEqual([[3, 2, 4, 1], 1])
  })

  it('still merges after showing a remembered page whose rows have changed since', async () => {
    const { page, theirs, calls } = setUp(3)
    ;(await page(open)).stop()
    await theirs.patch(1, { rank: 99 })
    await settle()
    const list = await page(open)
    await theirs.create(task(1))
    await rest()
    expect([idsOf(list.data), calls]).toEqual([[4, 2, 3, 1], []])
  })

  it('keeps a row in its place until its eager write is confirmed', async () => {
    const { page, holdRequest } = setUp(3)
    const list = await page(open)
    const write = holdRequest('patch')
    const saved = list.data[0].clone({ done: true }).save()
    await settle()
    expect(list.data[0]).toMatchObject({ id: 1, done: true })
    write.release()
    await saved
    expect(idsOf(list.data)).toEqual([2, 3])
  })

  it('hides an eagerly removed row at once, and brings it back on failure', async () => {
    const { page, holdRequest } = setUp(3)
    const list = await page(open)
    const write = holdRequest('remove')
    const removed = list.data[1].remove({ eager: true })
    expect([idsOf(list.data), list.total]).toEqual([[1, 3], 2])
    write.fail()
    await expect(removed).rejects.toThrow()
    expect([idsOf(list.data), list.total]).toEqual([[1, 2, 3], 3])
  })

  it.each([
    ['refetch', {}, [4, 1, 2, 3], 1],
    ['off', {}, [1, 2, 3], 0],
    ['merge', { extra: 1 }, [4, 1, 2, 3], 0],
  ])('lets realtime: %s decide', async (realtime, extra, ids, requests) => {
    const { page, theirs, finds } = setUp(3, { client: { paramsForServer: ['extra'] } })
    theirs.hooks({ before: { find: [({ params }: any) => void delete params.query.extra] } })
    const list = await page({ ...open, ...extra }, { realtime })
    await theirs.create(task(1))
    await rest()
    expect([idsOf(list.data), finds().length]).toEqual([ids, requests])
  })
})
