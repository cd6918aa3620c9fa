import type { Transport } from '../support/client.js'
import { database, idField, type Row } from '../support/server.js'
import { createRandom, type Random } from './random.js'

/** `row` names a task within the history, as the database's ids differ from run to run. */
export type Write = { by: 'me' | 'colleague'; isRushed?: boolean } & (
  | { method: 'create' | 'patch' | 'save'; row: string; data: Row }
  | { method: 'remove'; row: string }
  | { method: 'patchMany'; query: Row; data: Row }
)

export interface History {
  transport: Transport
  rows: Record<string, Row>
  queries: Row[]
  /** The pages are judged after each, unless it is rushed: then the next follows at once. */
  writes: Write[]
}

interface Column {
  values: unknown[]
  /** Other ways in which a query can write such values. */
  otherForms?: unknown[]
  isNullable?: boolean
}

const texts = [
  'milk',
  'Milk',
  'MILK',
  'milk ',
  'mílk',
  'Éclair',
  'eclair',
  'éclair',
  'Zebra',
  'apple',
  'a b',
  'ab',
  'a_b',
  'Straße',
  'strasse',
  '20',
  '9',
]
const patterns = ['%milk%', 'M%', 'milk', '%k', '_clair', 'é%', 'e%', 'a_b', '%a%', '%ss%', '2_', '% ']
const uuids = [
  '0b9e4c1a-7d52-4f0e-9a31-5c2f8e6d1b70',
  'a3f1c2d4-5b6e-4a7f-8c9d-0e1f2a3b4c5d',
  'B7E2D9C0-1A4F-4B3C-9D8E-7F6A5B4C3D2E',
  'f47ac10b-58cc-4372-a567-0e02b2c3d479',
]

const columns: Record<string, Column> = {
  title: { values: texts, otherForms: [20, 9] },
  details: { values: texts, isNullable: true },
  done: { values: [true, false], otherForms: ['true', 'false', 1, 0] },
  rank: { values: [-1, 0, 1, 2, 9, 20, 100], otherForms: ['20', '9', '0'], isNullable: true },
  price: {
    values: [-2.25, 0, 9.5, 10, 10.5, 100],
    otherForms: ['10.50', '10.5', '9.50', '100'],
    isNullable: true,
  },
  due: {
    values: ['2028-06-19', '2028-06-20', '2028-06-21', '2028-12-01'],
    otherForms: ['2028-06-20T12:00:00.000Z', '2028-06-20 00:00:00'],
    isNullable: true,
  },
  remindAt: {
    values: [
      '2028-06-19T23:30:00.000Z',
      '2028-06-20T00:00:00.000Z',
      '2028-06-20T10:00:00.000Z',
      '2028-06-21T08:15:00.500Z',
    ],
    otherForms: ['2028-06-20', '2028-06-20T10:00:00Z', '2028-06-20T12:00:00+02:00'],
    isNullable: true,
  },
  priority: { values: ['low', 'normal', 'high'] },
  reference: {
    values: uuids,
    otherForms: uuids.flatMap((uuid) => [uuid.toUpperCase(), uuid.toLowerCase()]),
    isNullable: true,
  },
}

const patternOperators = {
  sqlite: ['$like', '$notlike'],
  mysql: ['$like', '$notlike'],
  postgresql: ['$like', '$notlike', '$ilike'],
  mongodb: [],
}[database]

/** A history dwells on a few columns, so that its writes bear on its queries. */
function createMakers({ pick, chance, several, between }: Random, transport: Transport) {
  const focus = several(1, 3, () => pick(Object.keys(columns)))
  const field = () => pick(chance(0.9) ? focus : Object.keys(columns))
  const stored = (name: string) =>
    columns[name].isNullable && chance(0.15) ? null : pick(columns[name].values)

  function operand(name: string, mayBeNull: boolean) {
    const { values, otherForms, isNullable } = columns[name]
    // A query string cannot hold null.
    if (mayBeNull && isNullable && transport === 'socket' && chance(0.15)) return null
    const value = pick(otherForms && chance(0.3) ? otherForms : values)
    // The server takes 1 for a boolean, but not the '1' of a query string.
    return transport === 'rest' && name === 'done' && typeof value === 'number' ? Boolean(value) : value
  }

  function condition(name = field()): Row {
    const isText = columns[name].values === texts
    if (isText && patternOperators.length > 0 && chance(0.3)) {
      return { [name]: { [pick(patternOperators)]: pick(patterns) } }
    }
    const kinds = [
      () => operand(name, true),
      () => operand(name, true),
      () => ({ $ne: operand(name, true) }),
      () => ({ [pick(['$in', '$nin'])]: several(1, 3, () => operand(name, true)) }),
      () => ({ [pick(['$lt', '$lte', '$gt', '$gte'])]: operand(name, false) }),
      () => ({
        [pick(['$gt', '$gte'])]: operand(name, false),
        [pick(['$lt', '$lte'])]: operand(name, false),
      }),
    ]
    return { [name]: pick(kinds)() }
  }

  const filters = [
    () => ({}),
    () => condition(),
    () => condition(),
    () => condition(),
    () => ({ ...condition(), ...condition() }),
    () => ({ $or: several(2, 3, () => condition()) }),
    () => ({ $and: [condition(), condition()] }),
    () => ({ ...condition(), $or: [condition(), condition()] }),
  ]

  function query(): Row {
    const filter = pick(filters)()
    if (chance(0.15)) return { ...filter, $limit: 0 }

    const sorted = several(0, 2, field)
    if (chance(0.7)) sorted.push(idField)
    const page: Row = { ...filter, $limit: pick([1, 2, 3, 5, 20, 20]) }
    if (sorted.length > 0) page.$sort = Object.fromEntries(sorted.map((name) => [name, pick([1, -1])]))
    if (chance(0.25)) page.$skip = between(1, 4)
    return page
  }

  const values = (names: string[]) => Object.fromEntries(names.map((name) => [name, stored(name)]))
  // A field that is left out gets the column's default, or on MongoDB stays absent.
  const row = () => values(['title', ...focus.filter(() => chance(0.9))])
  const change = () => values(several(1, 2, field))

  return { condition, query, row, change }
}

export function createHistory(seed: number): History {
  const random = createRandom(seed)
  const { pick, chance, several } = random
  const transport = seed % 4 === 0 ? 'rest' : 'socket'
  const make = createMakers(random, transport)

  const rows = Object.fromEntries(several(0, 8, (index) => [`r${index}`, make.row()] as const))
  const living = new Set(Object.keys(rows))

  function write(index: number): Write {
    // A REST client hears of nobody else's writes.
    const by = transport === 'rest' || chance(0.35) ? 'me' : 'colleague'
    if (living.size === 0 || chance(0.3)) {
      living.add(`new${index}`)
      return { by, method: 'create', row: `new${index}`, data: make.row() }
    }
    if (chance(0.06)) return { by, method: 'patchMany', query: make.condition(), data: make.change() }

    const row = pick([...living])
    if (chance(0.2)) {
      living.delete(row)
      return { by, method: 'remove', row }
    }
    return { by, method: by === 'me' && chance(0.5) ? 'save' : 'patch', row, data: make.change() }
  }

  const writes = several(3, 7, (index) => (chance(0.25) ? { ...write(index), isRushed: true } : write(index)))
  return { transport, rows, queries: several(2, 3, make.query), writes }
}
