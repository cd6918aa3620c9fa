import { feathers, type Application } from '@feathersjs/feathers'
import type { MemoryService, MemoryServiceOptions } from '@feathersjs/memory'
import socketio from '@feathersjs/socketio-client'
import { memoryService } from './memory-service.js'
import { serveSimulatedSockets, type SimulatedSocketOptions } from '../../src/testing/simulated-socket.js'
import { watchCalls } from './calls.js'
import { createEventGate } from './event-gate.js'

/**
 * A real Feathers app with a memory adapter per key of `tables`, and a real socket client joined to it
 * in process. Messages travel as JSON, on promises alone, so fake timers do not stall them.
 *
 * `options` go to every adapter (`paginate`, `id`, `operators`). Without `paginate`, finds answer arrays.
 *
 * @example
 * const { client, server, calls, holdAnswer } = memoryApp({ tasks: [{ id: 1, title: 'Plan' }] })
 * const gate = holdAnswer('find')
 * const found = client.service('tasks').find()
 * await gate.reached
 * await server.service('tasks').patch(1, { title: 'Changed by someone else' })
 * gate.release() // `found` now resolves with the old title
 */
export function memoryApp<Services = Record<string, any>>(
  tables: Record<string, readonly object[]> = {},
  options: MemoryServiceOptions = {},
) {
  const server: Application = feathers()
  const openSocket = serveSimulatedSockets(server)
  const watcher = watchCalls()
  const events = createEventGate()

  for (const [path, rows] of Object.entries(tables)) server.use(path, memoryService(rows, options))
  server.hooks({ around: { all: [watcher.hook] } })
  server.on('connection', (connection) => server.channel('everybody').join(connection))
  server.publish(() => events.pass(server.channel('everybody')))

  /** Joins one more client. Its `socket` has `disconnect()` and `connect()`. */
  function connect(socketOptions?: SimulatedSocketOptions) {
    const socket = openSocket(socketOptions)
    const transport = socketio(socket as any)
    const client = feathers<Services>().configure(transport as any)
    /** Registers custom methods on the client. Add their service to `server` before the first `await`. */
    const useMethods = (path: string, methods: string[]) =>
      void (client as Application).use(path, transport.service(path), {
        methods: ['find', 'get', 'create', 'update', 'patch', 'remove', ...methods],
      })
    return { client, socket, useMethods }
  }

  return {
    ...connect(),
    connect,
    /** Write here to act as another user: clients get the event, and no call is logged or held. */
    server,
    /** A copy of what the server holds now. */
    rows: (path: string): any[] =>
      structuredClone(Object.values((server.service(path) as unknown as MemoryService).store)),
    ...watcher.controls,
    holdEvents: events.holdEvents,
  }
}

export type MemoryApp = ReturnType<typeof memoryApp>
