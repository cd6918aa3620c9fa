import { beforeEach, describe, test } from 'vitest'
import { transports } from '../safe-writes/protocol.js'
import { createThrice, raceOnOneField } from './support/safe-writes.js'
import { useServer } from './support/server.js'

const server = await useServer()
beforeEach(() => server.empty('tasks'))

describe.each(transports)('one process, over %s', (transport) => {
  test('200 races on one field have one winner each', () =>
    raceOnOneField(server, [server.url], transport, 200))

  test('100 creates sent three times each make 100 rows and 100 events', () =>
    createThrice(server, [server.url], transport, 100))
})
