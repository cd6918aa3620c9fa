import Decimal from 'decimal.js'
import { expect, it } from 'vitest'
import { fingerprint } from '../../src/protocol/fingerprint.js'
import { times } from './protocol.js'

const matches = (onClient: unknown, onServer: unknown) =>
  [fingerprint('a', onServer), fingerprint('a', onServer, true)].includes(fingerprint('a', onClient))

it.each([
  [true, 1],
  [0, false],
  [undefined, null],
  [10.5, '10.50'],
  [10, '10.00'],
  ['10.50', '10.50'],
  [new Decimal('10.5'), '10.50'],
  [9007199254740993n, '9007199254740993'],
  [new Date(0), '1970-01-01T00:00:00.000Z'],
  [new Date(0), '1970-01-01T01:00:00+01:00'],
  [
    { b: [true], a: new Date(0), c: undefined },
    { a: '1970-01-01T00:00:00.000Z', b: [1] },
  ],
])("takes a client's %o for the server's %o", (onClient, onServer) => {
  expect(matches(onClient, onServer)).toBe(true)
})

it.each([
  ['1.10', '1.1'],
  ['1.1', '1.10'],
  [7, '007'],
  ['', null],
  ['null', null],
  [0, null],
  [[], {}],
  [['a,b'], ['a', 'b']],
  [
    [1, 2],
    [2, 1],
  ],
  [9007199254740993n, '9007199254740992'],
])("tells a client's %o from the server's %o", (onClient, onServer) => {
  expect(matches(onClient, onServer)).toBe(false)
})

it('differs for each field and each small change, in at most 11 characters', () => {
  const all = times(100_000, (index) => fingerprint(`field${index % 10}`, Math.floor(index / 10)))
  expect(new Set(all).size).toBe(all.length)
  expect(all.every((text) => /^[0-9a-z]{1,11}$/.test(text))).toBe(true)
})
