/** Tells the sockets that asked for it which fields a patch has set, just ahead of its event. */
import { isDeepStrictEqual } from 'node:util'
import type { Application, HookContext } from '@feathersjs/feathers'
import { FIELDS_EVENT, type FieldsNotice } from '../protocol/messages.js'
import { SET_FIELDS } from './set-fields.js'
import { asJson, idFieldOf, isRow } from './values.js'

interface Socket {
  feathers: object
  emit(event: string, notice: FieldsNotice): void
}

interface SocketServer {
  sockets: { sockets: Map<string, Socket> }
  on(event: 'connection', listener: (socket: Socket) => void): void
}

interface Channel {
  connections: object[]
  dataFor(connection: object): unknown
}

/** Names only fields of the record that the connection is about to get, which is picked as Feathers picks it. */
function noticeFor(payload: unknown, context: HookContext, data: unknown): FieldsNotice | undefined {
  const isOneOfMany = Array.isArray(payload) && Array.isArray(context.result)
  const row = asJson(isOneOfMany ? payload.find((item) => isDeepStrictEqual(item, data)) : payload)
  if (!isRow(row)) return undefined
  const setFields = new Set<string>(context[SET_FIELDS])
  const fields = Object.keys(row).filter((field) => setFields.has(field))
  return { path: context.path, id: row[idFieldOf(context, row)], fields }
}

/** Gives the function that subscribes a connection. */
export function sendNotices(app: Application): (connection: object) => void {
  const subscribers = new WeakSet<object>()
  let sockets: WeakMap<object, Socket> | undefined

  app.prependListener('publish', (event: string, channel: Channel, context: HookContext, data: unknown) => {
    if (event !== 'patched' || !context[SET_FIELDS]) return
    const notices = new Map<unknown, FieldsNotice | undefined>()
    for (const connection of channel.connections) {
      if (!subscribers.has(connection)) continue
      const payload = channel.dataFor(connection) || context.dispatch || context.result
      if (!notices.has(payload)) notices.set(payload, noticeFor(payload, context, data))
      const notice = notices.get(payload)
      if (notice) sockets?.get(connection)?.emit(FIELDS_EVENT, notice)
    }
  })

  return function subscribe(connection) {
    const { io } = app as { io?: SocketServer }
    if (io) sockets ??= indexSockets(io)
    subscribers.add(connection)
  }
}

/** Feathers keeps its own map from connections to sockets private. */
function indexSockets(io: SocketServer) {
  const sockets = new WeakMap<object, Socket>()
  const add = (socket: Socket) => sockets.set(socket.feathers, socket)
  io.sockets.sockets.forEach(add)
  io.on('connection', add)
  return sockets
}
