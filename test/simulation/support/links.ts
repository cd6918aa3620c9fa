/** Real Feathers clients, on a socket or a `fetch` whose messages wait in queues. */
import { feathers } from '@feathersjs/feathers'
import rest from '@feathersjs/rest-client'
import socketio from '@feathersjs/socketio-client'
import { Emitter } from '@socket.io/component-emitter'
import type { Log } from './play.js'
import type { Queues } from './queues.js'

/** One client's connection, with the faults that its next write will meet. A socket fills in the functions. */
export interface Link {
  name: string
  faults: Set<string>
  wasCut?: boolean
  hear?(event: string, row: object, commit: number): void
  cut(): void
  connect(): void
}

interface FarEnd {
  queues: Queues
  /** The last argument is the query. Gives the error, or `null` and the result. */
  call(path: string, method: string, args: any[]): Promise<any[]>
  onEvent?(commit: number): void
  log?: Log
}

export const asJson = <T>(value: T): T => JSON.parse(JSON.stringify(value))

function parseQuery(search: URLSearchParams) {
  const query: any = {}
  for (const [name, text] of search) {
    const [key, inner] = name.split(/[[\]]/)
    const value = key === '$write' ? text : JSON.parse(text)
    query[key] = inner ? { ...query[key], [inner]: value } : value
  }
  return query
}

export function socketClient(line: Link, { queues, call, onEvent, log }: FarEnd) {
  const socket: any = new Emitter()
  const emit = socket.emit.bind(socket)
  const buffered: (() => void)[] = []
  let connection: object | undefined = {}

  function travel(on: object | undefined, message: unknown, deliver: () => void) {
    if (!on || on !== connection) return
    queues.add(`${line.name} hear`, true, () => (log?.(JSON.stringify(message)), deliver()))
  }

  socket.connected = true
  socket.emit = (method: string, path: string, ...args: any[]) => {
    const acknowledge = args.pop()
    const sent = asJson(args)
    const send = async () => {
      const on = connection
      log?.(`${line.name} sends ${method} ${JSON.stringify(sent)}`)
      const answer = await call(path, method, sent)
      travel(on, [method, answer], () => acknowledge(...answer))
    }
    if (connection) void send()
    else buffered.push(send)
  }
  line.hear = (event, row, commit) =>
    travel(connection, [event, row], () => {
      onEvent?.(commit)
      emit(`rows ${event}`, asJson(row))
    })
  line.cut = () => {
    if (!connection) return
    connection = undefined
    line.wasCut = true
    socket.connected = false
    // Calls that have reached the server still run.
    queues.lose(`${line.name} hear`)
    emit('disconnect')
  }
  line.connect = () => {
    if (connection) return
    connection = {}
    socket.connected = true
    for (const send of buffered.splice(0)) send()
    emit('connect')
  }
  return feathers().configure(socketio(socket))
}

export function restClient(line: Link, { call, log }: FarEnd) {
  async function fetch(address: string, { method, body }: { method: string; body?: string }) {
    const url = new URL(address)
    const [, path, id = null] = url.pathname.split('/')
    const data = body && JSON.parse(body)
    const [name, ...args] = {
      GET: id ? ['get', +id] : ['find'],
      POST: ['create', data],
      PUT: ['update', id && +id, data],
      PATCH: ['patch', id && +id, data],
      DELETE: ['remove', id && +id],
    }[method]!
    log?.(`${line.name} sends ${name} ${JSON.stringify(args)} ${decodeURIComponent(url.search)}`)
    const [error, result] = await call(path, name, [...args, parseQuery(url.searchParams)])
    log?.(JSON.stringify([name, error, result]))
    if (method !== 'GET' && line.faults.delete('mute')) throw new TypeError('fetch failed')
    return { ok: !error, status: error?.code ?? 200, json: async () => error ?? result }
  }
  return feathers().configure(rest('http://simulated.invalid').fetch(fetch as any))
}
