import fc from 'fast-check'
import { createPiniaClient } from 'feathers-pinia-kit'
import { createPinia } from 'pinia'
import { expect } from 'vitest'
import { effectScope } from 'vue'

/** `LIST_RUNS=5000 LIST_SEED=7` makes a longer or another search. */
export const search = (numRuns: number) => ({
  numRuns: Number(process.env.LIST_RUNS ?? numRuns),
  seed: Number(process.env.LIST_SEED ?? 1),
})
export const timeout = process.env.LIST_RUNS ? 3_600_000 : 120_000

const fields = {
  title: fc.constantFrom('a', 'B', 'b', 'a b', 'ab', 'Z', '_x', 'é', '10', '9'),
  done: fc.boolean(),
  priority: fc.constantFrom(null, 1, 2, 3, 4, 5, 6),
}
const row = fc.record(fields)

const filter = fc.constantFrom<object>(
  {},
  { done: false },
  { priority: { $gt: 2 } },
  { priority: { $ne: 3 } },
  { priority: null },
  { title: { $lt: 'b' } },
  { id: { $gt: 3 } },
  { $or: [{ done: true }, { priority: { $in: [1, 2] } }] },
)

const sorts = [{}, { priority: 1 }, { priority: -1 }, { title: 1 }, { done: 1, title: -1 }, { id: -1 }]

const list = fc.record({
  filter,
  sort: fc.constantFrom<object>(...sorts),
  $limit: fc.constantFrom(3, 1, 2, 5, 0, 30),
  $skip: fc.constantFrom(0, 0, 1, 3),
  infinite: fc.constantFrom(false, false, true),
})

const pick = fc.nat(30)
const step = fc.oneof(
  { weight: 3, arbitrary: fc.record({ do: fc.constant('create'), data: row, isOwn: fc.boolean() }) },
  {
    weight: 6,
    arbitrary: fc.record({
      do: fc.constant('patch'),
      pick,
      data: fc.oneof(...Object.entries(fields).map(([name, value]) => fc.record({ [name]: value }))),
      isOwn: fc.boolean(),
    }),
  },
  { weight: 2, arbitrary: fc.record({ do: fc.constant('remove'), pick, isOwn: fc.boolean() }) },
  { weight: 3, arbitrary: fc.record({ do: fc.constantFrom('next', 'prev', 'find', 'get'), pick }) },
  { weight: 1, arbitrary: fc.record({ do: fc.constant('open'), list }) },
  { weight: 2, arbitrary: fc.record({ do: fc.constantFrom('lag', 'rest') }) },
)

export const histories = fc.record({
  rows: fc.array(row, { maxLength: 12, size: 'max' }),
  lists: fc.array(list, { minLength: 1, maxLength: 4 }),
  steps: fc.array(step, { maxLength: 20, size: 'max' }),
})

export interface History {
  rows: object[]
  lists: any[]
  steps: any[]
}

export interface World {
  client: any
  /** The server's own `tasks` service. */
  service: any
  holdEvents(): { release(): void }
  /** Lets what is on the wire arrive. No time passes. */
  drain(): Promise<void>
  /** Lets every delayed refresh happen. */
  rest(): Promise<void>
  /** The database promises no order among ties, so each sort must end with the id. */
  breaksTies?: boolean
}

/** Plays a history. At each rest, every list must equal a fresh query. */
export async function play({ lists, steps }: History, world: World) {
  const api: any = createPiniaClient(world.client, { pinia: createPinia(), debounceEventsTime: 0 })
  const tasks = api.service('tasks')
  const scope = effectScope()
  const opened: { list: any; query: any; infinite: boolean }[] = []
  let lag: { release(): void } | undefined

  function open({ filter, sort, $limit, $skip, infinite }: any) {
    const $sort = world.breaksTies ? { ...sort, id: sort.id ?? 1 } : sort
    const query = { ...filter, $sort, $limit, $skip }
    const list = scope.run(() => tasks.useFind({ query }, { paginateOn: 'server', infinite }))
    opened.push({ list, query, infinite })
  }

  async function check() {
    lag?.release()
    lag = undefined
    await world.rest()
    for (const { list, query, infinite } of opened) {
      const $limit = infinite ? Math.max(query.$limit, list.data.length) : query.$limit
      const paging = { $skip: list.skip, $limit }
      const all = await world.service.find({ query: { ...query, $skip: 0, $limit: 100 } })
      const fresh = await world.service.find({ query: { ...query, ...paging }, paginate: false })
      const total = all.total ?? ($limit ? list.skip + fresh.length : all.length)
      const shown = JSON.parse(JSON.stringify({ data: list.data, total: list.total, error: list.error }))
      expect(shown, JSON.stringify({ ...query, ...paging })).toEqual({ data: fresh, total, error: null })
      if (list.skip) expect(list.skip).toBeLessThan(total)
    }
  }

  async function take(step: any) {
    const stored = await world.service.find({ query: { $sort: { id: 1 } }, paginate: false })
    const id = stored[step.pick % stored.length]?.id
    const { list } = opened[step.pick % opened.length] ?? {}
    const writer = step.isOwn ? tasks : world.service

    if (step.do === 'create') await writer.create({ ...step.data })
    if (step.do === 'patch' && id) await writer.patch(id, { ...step.data })
    if (step.do === 'remove' && id) await writer.remove(id)
    if (step.do === 'get' && id) await tasks.get(id)
    if (step.do === 'next') void list.loadMore()
    if (step.do === 'prev') void list.prev()
    if (step.do === 'find') void list.find()
    if (step.do === 'open') open(step.list)
    if (step.do === 'lag') lag ??= world.holdEvents()
    if (step.do === 'rest') await check()
    // Odd picks race with the next step.
    if (!(step.pick % 2)) await world.drain()
  }

  try {
    lists.forEach(open)
    await world.drain()
    for (const step of steps) await take(step)
    await check()
  } finally {
    lag?.release()
    scope.stop()
    api.dispose()
  }
}
