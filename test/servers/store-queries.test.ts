import dayjs from 'dayjs'
import Decimal from 'decimal.js'
import { useBaseModel } from 'feathers-pinia-kit'
import { Temporal } from 'temporal-polyfill'
import { describe, expect, it } from 'vitest'

function idsFor(values: unknown[], query: object) {
  const Row = useBaseModel({ name: 'Row' })
  Row.addToStore(values.map((x, id) => ({ id, x })))
  return Row.findInStore({ query }).data.map((row) => row.id)
}

const decimals = [10, 100, 9.5].map((it) => new Decimal(it))
const instants = ['2028-06-20T12:00:00+02:00', '2028-06-20T11:00:00Z', '2028-06-20T04:00:00-05:00']

describe('a query on the store compares values whatever their form', () => {
  it.each<[unknown, unknown[], number[]]>([
    [true, [1, 0, true, 2], [0, 2]],
    [0, [false, true, 0, '', null], [0, 2]],
    [{ $ne: false }, [1, 0, null], [0, 2]],
    [{ $nin: [true] }, [1, 0], [1]],
    [{ $in: [false, null] }, [1, 0, null], [1, 2]],
    ['true', [1, true, false], [0, 1]],
    ['20', [20, '20', 21, [20], 20n], [0, 1, 3, 4]],
    [{ $gte: '9' }, [8, 9, 10], [1, 2]],
    [{ $not: { $lt: '9' } }, [8, 10], [1]],
    [{ $all: ['1', '2'] }, [[1, 2], [1]], [0]],
    [{ $elemMatch: { done: true } }, [[{ done: 1 }], [{ done: 0 }]], [0]],
    [10.5, ['10.50', '10.51'], [0]],
    [7, ['007', '7th', ' 7'], []],
    ['1.1', ['1.10', '1.1'], [1]],
    ['9007199254740993', [9007199254740992n, 9007199254740993n], [1]],
    ['2028-06-20T10:00:00.000Z', instants, [0]],
    [{ $lt: '2028-06-20T10:30:00Z' }, instants, [0, 2]],
    [{ $gte: '2028-06' }, ['2028-05-31', '2028-06-01'], [1]],
    [{ $gt: 9.75 }, decimals, [0, 1]],
    [new Decimal('10.0'), [...decimals, 10, '10.00'], [0, 3, 4]],
    [{ $lt: dayjs('2028-06-20T10:30:00Z') }, instants, [0, 2]],
    [new Date(instants[0]), instants.map((it) => Temporal.Instant.from(it)), [0]],
    ['2028-06-20', [Temporal.PlainDate.from('2028-06-20'), Temporal.PlainDate.from('2028-06-21')], [0]],
  ])('%o among %o', (condition, values, ids) => {
    expect(idsFor(values, { x: condition })).toEqual(ids)
  })

  it.each<[string, unknown[], number[]]>([
    ['decimals', decimals, [2, 0, 1]],
    ['decimals among numbers', [new Decimal(10), 100, 9.5], [2, 0, 1]],
    ['dates in several zones', instants, [2, 0, 1]],
    ['dayjs dates', instants.map((it) => dayjs(it)), [2, 0, 1]],
    [
      'zoned Temporal dates',
      instants.map((it, at) =>
        Temporal.Instant.from(it).toZonedDateTimeISO(['Asia/Tokyo', 'UTC', 'Pacific/Auckland'][at]),
      ),
      [2, 0, 1],
    ],
  ])('sorts %s by value', (_, values, ids) => {
    expect(idsFor(values, { $sort: { x: 1 } })).toEqual(ids)
  })
})
