import { GeneralError } from '@feathersjs/errors'
import { feathers, type HookContext, type NextFunction } from '@feathersjs/feathers'
import { MemoryService } from '@feathersjs/memory'
import { asJson, restClient, socketClient, type Link } from './links.js'
import type { Log } from './play.js'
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

/** One client's connection, and what has crossed it. */
export interface Line extends Link {
  writeCount: number
  /** The events that have reached it. */
  heard: { event: string; row: Row }[]
  /** The revisions that its own writes were answered with. */
  written: Set<number | undefined>
  /** When each of its finds ran, and how many writes it saw. */
  finds: { time: number; commits: number }[]
  /** An event came about a second after a find that had counted it. That puts a total off, as is documented. */
  isMisled?: boolean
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
    const connect = isRest ? restClient : socketClient
    const client: any =
      network === 'in process'
        ? server
        : connect(line, {
            queues,
            log,
            call: (_path, method, args) => call(line, method, args),
            onEvent: (commit) => noteLag(line, commit),
          })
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
