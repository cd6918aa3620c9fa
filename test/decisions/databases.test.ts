import { describe, expect, it } from 'vitest'
import { Evidence } from '../../src/query/databases/evidence.js'
import { createPageQuery } from '../../src/query/page-query.js'
import { parseQuery } from '../../src/query/parse.js'

const ASK = undefined

const queryOf = (query: object, evidence = new Evidence()) =>
  createPageQuery(parseQuery(query, {}), {}, evidence)
const rowsOf = (values: unknown[]) => values.map((x) => ({ x }))

describe('whether a row matches on every database', () => {
  it.each<[unknown, unknown, boolean | undefined]>([
    [false, false, true],
    [false, 1, false],
    [false, 0, ASK],
    [{ $ne: true }, 1, ASK],
    [20, 20, true],
    ['20', 20, ASK],
    ['20', 21, false],
    [10.5, '10.50', ASK],
    [10.5, '10.60', false],
    [{ $gt: 9 }, '10.00', ASK],
    [0, 'apples', false],
    ['milk', 'milk', true],
    ['milk', 'bread', false],
    ['milk', 'Milk', ASK],
    ['milk', 'milk ', ASK],
    ['cafe', 'café', ASK],
    [{ $nin: ['milk'] }, 'MILK', ASK],
    [{ $gt: 'low' }, 'medium', ASK],
    ['A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11', 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', ASK],
    [{ $like: '%milk%' }, 'oat milk', true],
    [{ $like: '%milk%' }, 'bread', false],
    [{ $like: '%milk%' }, 'Milk', ASK],
    [{ $like: 'cafe' }, 'café', ASK],
    [{ $like: '50\\%' }, '50%', ASK],
    [{ $ilike: '%milk%' }, 'Milk', true],
    [{ $notlike: '%milk%' }, null, false],
    [{ $lte: '2028-06-20' }, '2028-06-20T00:00:00.000Z', ASK],
    [{ $lte: '2028-06-20' }, '2028-07-20T00:00:00.000Z', false],
    [{ $lte: '2028-06-20' }, '2028-06-01', true],
    [{ $lt: new Date('2028-06-20') }, 1_844_000_000_000, ASK],
    ['10:00', '10:00:00', ASK],
    [3, null, false],
    [{ $ne: 3 }, null, ASK],
    [{ $ne: null }, null, false],
    [{ $ne: null }, 3, true],
    [null, 3, false],
    [null, 0, ASK],
    [{ $in: [null, 3] }, null, ASK],
    [{ $nin: [null] }, 3, ASK],
    ['u1', { id: 'u1' }, ASK],
    [7, [6, 7], true],
    [{}, 1, ASK],
  ])('%j against %j is %s', (condition, value, expected) => {
    expect(queryOf({ x: condition }).matches({ x: value })).toBe(expected)
  })

  it('needs only the conditions that decide', () => {
    const row = { done: 0, project: 2 }
    expect(queryOf({ done: false, project: 1 }).matches(row)).toBe(false)
    expect(queryOf({ $or: [{ done: false }, { project: 2 }] }).matches(row)).toBe(true)
    expect(queryOf({ $or: [{ done: false }, { project: 1 }] }).matches(row)).toBe(ASK)
  })

  it.each<[unknown, unknown, unknown]>([
    [false, 0, 0],
    ['20', 20, 20],
    [{ $gt: 9 }, '10.00', '11.50'],
    [{ $like: '%milk%' }, 'Milk', 'MILK'],
    [{ $ne: 3 }, null, null],
    [null, null, null],
    [{ $lte: '2028-06-20' }, '2028-01-01T10:00:00.000Z', '2028-02-01T10:00:00.000Z'],
  ])('once %j has been answered with %j, it takes %j', (condition, shown, value) => {
    const query = queryOf({ x: condition })
    expect(query.matches({ x: value })).toBe(ASK)
    query.learnFrom([{ x: shown }])
    expect(query.matches({ x: value })).toBe(true)
  })
})

describe('whether two rows are in one order on every database', () => {
  const ten = [...'abcdefghij']

  it.each<[unknown, unknown, unknown[], number | undefined]>([
    [1, 2, [], -1],
    ['a', 'a', [], 0],
    [null, 1, [], ASK],
    [null, 1, [null, 5], -1],
    [null, 1, [5, null], 1],
    ['high', 'low', [], ASK],
    ['high', 'medium', ['low', 'medium', 'high'], ASK],
    ['apple', 'cherry', ten, -1],
    ['apple', 'Cherry', ten, ASK],
    ['apple', 'Cherry', ['a', 'B', ...ten.slice(2)], -1],
    ['apple', 'Cherry', ['Z', ...ten], 1],
    ['apple', 'Apple', ['a', 'B', ...ten.slice(2)], ASK],
    ['a b', 'ab', ten, ASK],
    ['9.50', '10.00', [], ASK],
    ['8.00', '100.00', ['9.50', '10.00'], -1],
    ['2028-06-20T10:00:00.000Z', '2028-06-20T11:00:00.000Z', [], -1],
    ['2028-06-20T10:00:00+05:00', '2028-06-20T09:00:00+00:00', [], ASK],
    ['65a1f0c2e4b0a1b2c3d4e5f6', '65a1f0c2e4b0a1b2c3d4e5f7', [], -1],
  ])('%j and %j, after an answer of %j, is %s', (a, b, shown, expected) => {
    const query = queryOf({ $sort: { x: 1 } })
    query.learnFrom(rowsOf(shown))
    expect(query.order({ x: a }, { x: b })).toBe(expected)
  })
})
