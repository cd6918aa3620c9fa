import { createEqualsOperation } from 'sift'
import { describe, expect, it } from 'vitest'
import { computed, ref } from 'vue'
import { settle } from '../support/settle.js'
import { idsOf, setUps, type Given } from './set-ups.js'

const rows = [
  {
    id: 1,
    name: 'Alpha',
    size: 3,
    due: '2030-01-01T00:00:00.000Z',
    tags: ['a', 'b'],
    place: { city: 'Oslo' },
  },
  { id: 2, name: 'beta', size: 1, due: '2030-01-01T03:00:00+02:00', tags: ['b'], place: null },
  { id: 3, name: null, size: 2, due: null, tags: [] },
  { id: 4, name: '50% a_b\n(c)', size: 1 },
]

const nested = (depth: number, wrap: (query: object) => object) =>
  Array.from({ length: depth }).reduce<object>(wrap, { size: 1 })

describe.each(setUps)('local queries in $name', ({ open, load }) => {
  function openWith(given?: Given) {
    const { store } = open(given)
    store.addToStore(rows)
    return { store, ids: (query: unknown) => idsOf(store.findInStore({ query }).data) }
  }

  it.each<[object, number[]]>([
    [{ name: { $iLike: '%ALP%' } }, [1]],
    [{ name: { $ilike: 'BET_' } }, [2]],
    [{ name: { $like: '%ALP%' } }, []],
    [{ name: { $like: '50\\% a\\_b_(c)' } }, [4]],
    [{ name: { $like: '.*' } }, []],
    [{ name: { $notLike: '%a' } }, [4]],
    [{ name: { $notILike: 'a%' } }, [2, 4]],
    [{ name: { $regex: '^a', $options: 'i' } }, [1]],
    [{ name: /^b/ }, [2]],
    [{ tags: { $all: ['a', 'b'] } }, [1]],
    [{ tags: { $size: 0 } }, [3]],
    [{ tags: { $exists: false } }, [4]],
    [{ size: { $mod: [2, 0] } }, [3]],
    [{ size: { $not: { $gt: 1 } } }, [2, 4]],
    [{ $nor: [{ size: 1 }, { name: null }] }, [1]],
    [{ $or: [{ id: 3 }, { $and: [{ size: 1 }, { $or: [{ name: 'beta' }, { name: 'Alpha' }] }] }] }, [2, 3]],
    [{ id: { $in: [] } }, []],
    [{ $limit: '2', $skip: '1', $sort: { size: '-1' } }, [3, 2]],
    [{ $limit: -1 }, [1, 2, 3, 4]],
    [{ $limit: '-1', $skip: 3 }, [4]],
    [{ $limit: 0 }, []],
    [{ name: undefined, size: { $lt: 2, $gt: undefined }, due: { $ne: undefined } }, [2, 4]],
    [{ due: new Date('2030-01-01T01:00:00Z') }, [2]],
    [{ due: { $lt: new Date('2030-01-01T02:00:00Z'), $ne: null } }, [1, 2]],
    [{ $not: { due: new Date('2030-01-01T01:00:00Z') } }, [1, 3, 4]],
    [{ $sort: { name: 1 } }, [3, 4, 1, 2]],
    [{ $sort: { name: -1 } }, [2, 1, 4, 3]],
    [{ $sort: { 'place.city': -1, size: 1 } }, [1, 2, 4, 3]],
  ])('answers %o', (query, expected) => {
    expect(openWith().ids(query)).toEqual(expected)
  })

  it.each<[unknown, RegExp]>([
    [{ $search: 'a' }, /\$search.*whitelist or paramsForServer/],
    [{ $or: [{ name: { $near: 1 } }] }, /\$near/],
    [{ $where: 'true' }, /\$where/],
    [{ tags: { $elemMatch: { $where: 'true' } } }, /\$where/],
    [{ tags: { $all: [{ $elemMatch: { $where: 'true' } }] } }, /\$where/],
    [{ $or: { size: 1 } }, /\$or takes an array/],
    [{ $limit: 'many' }, /\$limit.*number/],
    [{ $sort: { name: 'up' } }, /\$sort\.name.*-1/],
    [{ 'place.__proto__.x': 1 }, /__proto__/],
    [{ $sort: { '__proto__.x': 1 } }, /__proto__/],
    ['size=1', /must be an object/],
  ])('refuses %j', (query, message) => {
    const { ids } = openWith({ whitelist: ['$where'] })
    expect(() => ids(query)).toThrow(message)
    expect(() => ids(query)).toThrow(expect.objectContaining({ name: 'BadRequest' }))
  })

  it('refuses a query nested past 32, however deep, wide or cyclic', () => {
    const { ids } = openWith()
    expect(ids(nested(31, (query) => ({ $and: [query] })))).toEqual([2, 4])
    const cyclic: any = {}
    cyclic.$or = [cyclic, cyclic]
    const deep = [33, 50_000].map((depth) => nested(depth, (query) => ({ $and: [query] })))
    for (const query of [...deep, cyclic, nested(60, (query) => ({ $or: [query, query] }))]) {
      expect(() => ids(query)).toThrow(/deeper than 32/)
    }
  })

  it('ends a $like pattern that would keep a regular expression busy for years', () => {
    const { store } = open()
    store.addToStore({ id: 1, name: 'a'.repeat(5000) })
    expect(store.countInStore({ query: { name: { $like: `${'%a'.repeat(50)}b` } } })).toBe(0)
  })

  it('ignores the keys of whitelist and paramsForServer, which only widens a query', () => {
    const { ids } = openWith({ whitelist: ['$search', '$regex'], paramsForServer: ['$populate', 'scope'] })
    expect(ids({ $search: 'x', $populate: { $any: 1 }, scope: 'mine', size: 1 })).toEqual([2, 4])
    expect(ids({ name: { $search: 'x' }, size: { $search: 'x', $gt: 2 } })).toEqual([1])
    expect(ids({ $nor: [{ $search: 'x' }, { size: 1 }] })).toEqual([1, 3])
    expect(ids({ name: { $regex: '^b' } })).toEqual([2])
  })

  it('refuses a local write whose query would reach more than was meant', () => {
    const { store } = openWith({ whitelist: ['$search'], paramsForServer: ['scope'] })
    for (const query of [{ $search: 'x' }, { $or: [{ scope: 'mine' }] }, { name: undefined }]) {
      expect(() => store.removeFromStore(null, { query })).toThrow(/more r\w+ than meant/)
      expect(() => store.patchInStore(null, { size: 0 }, { query })).toThrow(/more r\w+ than meant/)
    }
    expect(store.items).toEqual(rows)
  })

  it('adds temps and gives clones when asked', () => {
    const { store } = openWith()
    const temp = store.addToStore({ size: 3 })
    const query = { size: 3 }
    expect(store.findInStore({ query }).data).toEqual([rows[0]])
    expect(store.findInStore({ query, temps: true }).data).toEqual([rows[0], temp])
    const [clone] = store.findInStore({ query, clones: true }).data
    clone.name = 'Typed'
    expect(store.getFromStore(1, { clones: true })).toBe(clone)
    expect([clone.name, store.getFromStore(1).name]).toEqual(['Typed', 'Alpha'])
  })

  it('orders by compare', () => {
    const nullsLast = (a: any, b: any) => +(a == null) - +(b == null) || `${a}`.localeCompare(`${b}`)
    expect(openWith({ compare: nullsLast }).ids({ $sort: { name: 1 } })).toEqual([4, 1, 2, 3])
  })

  it('runs custom operators, and custom filters on the whole list', () => {
    const $odd = (_: unknown, owner: any, options: any) =>
      createEqualsOperation((value: number) => value % 2 === 1, owner, options)
    const $last = { key: '$last', operator: (items: any[], count: any) => items.reverse().slice(0, count) }
    const { store, ids } = openWith({ customSiftOperators: { $odd }, customFilters: [$last] })
    const found = computed(() => ids({ $last: 3, size: { $odd: true } }))
    expect(found.value).toEqual([4, 2])
    store.addToStore({ id: 5, size: 5 })
    expect(found.value).toEqual([5, 4])
    expect(ids({ $last: 3, $sort: { size: 1 }, $limit: 2 })).toEqual([4, 3])
  })

  it('follows refs in the query, and keeps its array while the rows stay', () => {
    const { store } = openWith()
    const size = ref(1)
    const found = computed(() => store.findInStore({ query: { size } }).data)
    const before = found.value
    store.patchInStore([1, 2], { name: 'Renamed' })
    expect(found.value).toBe(before)
    size.value = 2
    expect(idsOf(found.value)).toEqual([3])
  })

  it('is not changed by what callers do to a result or to their Date', () => {
    const { store, ids } = openWith()
    store.findInStore().data.reverse()
    expect(ids({})).toEqual([1, 2, 3, 4])

    const date = new Date('2031-01-01')
    ids({ due: { $gt: date } })
    date.setFullYear(2000)
    store.patchInStore(1, { size: 9 })
    expect(ids({ due: { $gt: new Date('2031-01-01') } })).toEqual([])
  })

  it('shows the server’s answer to a key that only the server knows', async () => {
    const five = [1, 2, 3, 4, 5].map((id) => ({ id }))
    const { store, other } = await load({ rows: five, whitelist: ['$search'] })
    const search = (context: any) => void (context.result = { total: 2, data: [five[3], five[1]] })
    other.hooks({ before: { find: [search] } })
    const { data } = store.useFind({ query: { $search: 'x' } }, { paginateOn: 'server' })
    await settle()
    expect(idsOf(data.value)).toEqual([4, 2])
  })

  it('still creates while a list has an unknown operator', async () => {
    const { store } = await load()
    const broken = computed(() => store.findInStore({ query: { $nope: 1 } }))
    expect(() => broken.value).toThrow('$nope')
    await expect(store.create({ title: 'New' })).resolves.toMatchObject({ id: 4 })
  })
})
