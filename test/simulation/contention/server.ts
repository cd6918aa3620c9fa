import { BadRequest } from '@feathersjs/errors'
import { feathers, type HookContext, type NextFunction } from '@feathersjs/feathers'
import { MemoryService } from '@feathersjs/memory'
import { safeWrites } from 'feathers-pinia-kit/server'
import { asJson, type Link } from '../support/links.js'
import type { Log } from '../support/play.js'
import { Queues } from '../support/queues.js'
import type { Ledger, Row } from './ledger.js'

export const NETWORKS = ['prompt events', 'late events', 'REST'] as const

export interface Setup {
  network: (typeof NETWORKS)[number]
  /** The safeguards that are left out, to show that the oracle needs them. */
  without?: ('safeWrites' | 'outbox')[]
}

export const newRow = (name: string) => ({
  name,
  title: name,
  address: { city: `${name} city`, street: `${name} street` },
})

/**
 * A real Feathers app with two rows. A call waits in `run` before the server sees it, and in `answer` afterwards.
 * A write also waits in `server commit`, between the plugin's comparison and the database.
 */
export function createServer({ network, without }: Setup, ledger: Ledger, log?: Log) {
  const queues = new Queues()
  const links: Link[] = []
  const table = new MemoryService<Row>({
    paginate: { default: 100, max: 100 },
    startId: 3,
    store: Object.fromEntries([1, 2].map((id) => [id, { id, ...newRow(`row${id}`) }])),
  })
  const app = feathers().use('rows', table)
  if (!without?.includes('safeWrites')) app.configure(safeWrites())

  async function commit(context: HookContext, next: NextFunction) {
    const { id, params } = context
    if (params.isRefused) throw new BadRequest('Refused')
    await queues.turn('server commit')
    const before = id == null ? undefined : asJson(table.store[id])
    await next()
    log?.(`stored ${JSON.stringify(context.result)}`)
    ledger.noteApplied(params.entry, before, context.result)
  }

  const rows = app.service('rows')
  rows.hooks({ around: { create: [commit], patch: [commit] } })
  for (const event of ['created', 'patched']) {
    rows.on(event, (row: Row) => {
      const tell = () => links.forEach((link) => link.hear?.(event, row, 0))
      if (network === 'late events') queues.add('server publish', true, tell)
      else tell()
    })
  }

  /** A write names its entry of the ledger in its query. */
  async function call(user: string, path: string, method: string, args: any[]) {
    const { entry, ...query } = args.pop()
    const params = { provider: 'simulated', user: { id: user }, query, entry }
    const isRefused = ledger.entries[entry]?.isRefused
    await queues.turn(`${user} run`)
    const service: any = app.service(path)
    const answer = await service[method](...args, { ...params, isRefused }).then(
      (result: unknown) => [null, asJson(result)],
      (error: unknown) => [asJson(error)],
    )
    await queues.turn(`${user} answer`)
    return answer
  }

  return { queues, links, table, call }
}

export type Server = ReturnType<typeof createServer>
