import { GeneralError } from '@feathersjs/errors'
import { feathers, type HookContext, type NextFunction } from '@feathersjs/feathers'
import { MemoryService } from '@feathersjs/memory'
import rest from '@feathersjs/rest-client'
import socketio from '@feathersjs/socketio-client'
import { Emitter } from '@socket.io/component-emitter'
import { Queues } from './queues.js'
import { createTraits, type Trait } from './traits.js'

export const NETWORKS = [
  /** An event leaves as its write commits, ahead of the answer. */
  'prompt events',
  /** The publisher awaits, so events keep their order but trail the answers. */
  'late events',
  /** An after hook delays the event and the answer of a write that reads can already see. */
  'slow hooks',
  /** As `slow hooks`, with the stores on the server's own service. */
  'in process',
  /** Ann is on REST and hears no events, so only she writes. */
  'REST',
] as const

/** Rows carry no revision, carry one that the stores know nothing of, or have it as their `versionField`. */
export const STAMPS = ['none', 'plain', 'versionField'] as const

export interface Setup {
  network: (typeof NETWORKS)[number]
  stamp: (typeof STAMPS)[number]
  traits?: Trait[]
}

export interface Row {
  id: number
  /** Tells which create made it. */
  name: string
  rank: number
  done: boolean
  rev?: number
  owner?: { name: string }
  secret?: string
}

/** One client's connection, with the faults that its next write will meet. */
export interface Line {
  name: string
  faults: Set<string>
  writeCount: number
  wasCut?: boolean
  /** The events that have reached it. */
  heard: { event: string; row: Row }[]
  /** The revisions that its own writes were answered with. */
  written: Set<number | undefined>
  /** When each of its finds ran, and how many writes it saw. */
  finds: { time: number; commits: number }[]
  /** An event came about a second after a find that had counted it. That puts a total off, as is documented. */
  isMisled?: boolean
  hear?(event: string, row: Row, commit: number): void
  cut(): void
  connect(): void
}

export type Log = (line: string) => void

const asJson = <T>(value: T): T => JSON.parse(JSON.stringify(value))

function parseQuery(search: URLSearchParams) {
  const query: any = {}
  for (const [name, text] of search) {
    const [key, inner] = name.split(/[[\]]/)
    const value = JSON.parse(text)
    query[key] = inner ? { ...query[key], [inner]: value } : value
  }
  return query
}

/**
 * A real Feathers app and real clients, joined by queues. Each client has these:
 *
 * - `run`: its calls wait for the database, in any order.
 * - `answer`: they have run, and wait to be answered, in any order.
 * - `hear`: answers and events travel to it, in order.
 *
 * Events wait in `server publish`. Only with a `versionField` may they overtake each other there, as they do
 * between several servers: without one, no client could tell.
 */
export function createNetwork({ network, stamp, traits: drawn }: Setup, log?: Log) {
  const traits = createTraits(drawn)
  const queues = new Queues()
  const lines: Line[] = []
  const creations: string[] = []
  const keepsOrder = stamp !== 'versionField'
  const first = [1, 2, 3, 4, 5].map((id) =>
    traits.toStored({ id, name: `row${id}`, rank: id, done: id === 3 }),
  )
  const table = new MemoryService<Row>({
    multi: true,
    paginate: { default: 100, max: 100 },
    startId: first.length + 1,
    store: Object.fromEntries(first.map((row) => [row.id, stamp === 'none' ? row : { ...row, rev: 0 }])),
  })
  const server = feathers().use('rows', table)
  const service: any = server.service('rows')
  let revision = 0
  let commits = 0

  async function serve(context: HookContext, next: NextFunction) {
    const { method, params } = context
    const line: Line | undefined = params.line ?? (params.isOutsider ? undefined : lines[0])
    const isWrite = method !== 'find' && method !== 'get'
    if (line && isWrite) line.writeCount++
    if (line) await queues.turn(`${line.name} run`)
    if (isWrite && line?.faults.delete('refuse')) throw new GeneralError('Refused')
    if (context.data && stamp !== 'none') context.data = { ...context.data, rev: ++revision }
    if (method === 'create') creations.push(context.data.name)
    try {
      traits.before(context)
      await next()
      traits.after(context)
    } finally {
      log?.(`${method} ${context.id ?? JSON.stringify(params.query)} gives ${JSON.stringify(context.result)}`)
      const { event, result } = context
      const commit = event && result ? ++commits : 0
      if (method === 'find') line?.finds.push({ time: Date.now(), commits })
      if (commit && network !== 'in process') await publish(event!, [result].flat(), commit, line)
      if (line) await queues.turn(`${line.name} answer`)
      if (line && commit && network === 'in process') noteLag(line, commit)
    }
  }

  function noteLag(line: Line, commit: number) {
    if (network === 'prompt events' || network === 'REST') return
    line.isMisled ||= line.finds.some((find) => find.commits >= commit && Date.now() - find.time > 900)
  }

  async function publish(event: string, rows: Row[], commit: number, writer?: Line) {
    const [isMuted, isDoubled, isRepeated] = ['mute', 'double', 'repeat'].map(
      (it) => writer?.hear && writer.faults.delete(it),
    )
    const tell = (line: Line) => rows.forEach((row) => line.hear?.(event, row, commit))
    const send = () => {
      for (const line of lines) if (line !== writer || !isMuted) tell(line)
      if (isDoubled) lines.forEach(tell)
      if (isRepeated) queues.add('server repeat', false, () => tell(writer!))
    }
    if (network === 'late events') return queues.add('server publish', keepsOrder, send)
    if (network === 'slow hooks') await queues.turn('server publish', keepsOrder)
    send()
  }

  service.hooks({ around: { all: [serve] } })

  async function call(line: Line, method: string, args: unknown[]) {
    const query = args.pop()
    try {
      return [null, asJson(await service[method](...args, { query, line }))]
    } catch (error: any) {
      return [asJson(error)]
    }
  }

  function socketClient(line: Line) {
    const socket: any = new Emitter()
    const emit = socket.emit.bind(socket)
    const buffered: (() => void)[] = []
    let connection: object | undefined = {}

    function travel(on: object | undefined, message: unknown, deliver: () => void) {
      if (!on || on !== connection) return
      queues.add(`${line.name} hear`, true, () => (log?.(JSON.stringify(message)), deliver()))
    }

    socket.connected = true
    socket.emit = (method: string, _path: string, ...args: any[]) => {
      const acknowledge = args.pop()
      const sent = asJson(args)
      const send = async () => {
        const on = connection
        log?.(`${line.name} sends ${method} ${JSON.stringify(sent)}`)
        const answer = await call(line, method, sent)
        travel(on, [method, answer], () => acknowledge(...answer))
      }
      if (connection) void send()
      else buffered.push(send)
    }
    line.hear = (event, row, commit) =>
      travel(connection, [event, row], () => {
        noteLag(line, commit)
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

  function restClient(line: Line) {
    async function fetch(address: string, { method, body }: { method: string; body?: string }) {
      const url = new URL(address)
      const id = url.pathname.split('/')[2] ?? null
      const data = body && JSON.parse(body)
      const [name, ...args] = {
        GET: id ? ['get', +id] : ['find'],
        POST: ['create', data],
        PUT: ['update', id && +id, data],
        PATCH: ['patch', id && +id, data],
        DELETE: ['remove', id && +id],
      }[method]!
      log?.(`${line.name} sends ${name} ${JSON.stringify(args)} ${decodeURIComponent(url.search)}`)
      const [error, result] = await call(line, name, [...args, parseQuery(url.searchParams)])
      log?.(JSON.stringify([name, error, result]))
      if (method !== 'GET' && line.faults.delete('mute')) throw new TypeError('fetch failed')
      return { ok: !error, status: error?.code ?? 200, json: async () => error ?? result }
    }
    return feathers().configure(rest('http://simulated.invalid').fetch(fetch as any))
  }

  function join(name: string) {
    const line: Line = {
      name,
      faults: new Set(),
      writeCount: 0,
      heard: [],
      written: new Set(),
      finds: [],
      cut() {},
      connect() {},
    }
    lines.push(line)
    const isRest = network === 'REST' && name === 'ann'
    const client: any = network === 'in process' ? server : isRest ? restClient(line) : socketClient(line)
    for (const event of ['created', 'updated', 'patched', 'removed']) {
      client.service('rows').on(event, (row: Row) => line.heard.push({ event, row }))
    }
    function noteWrite({ event, result }: HookContext) {
      if (event) for (const { rev } of [result].flat()) line.written.add(rev)
    }
    client.service('rows').hooks({ after: { all: [noteWrite] } })
    return { line, client }
  }

  return { queues, join, service, table, traits, creations }
}
