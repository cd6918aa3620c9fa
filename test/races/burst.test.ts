import { expect, test, vi } from 'vitest'
import { memoryApp } from '../support/memory-app.js'
import { pass, storesFor, useFakeClock } from './set-up.js'

const CLIENTS = 50
const SECONDS = 5
const EVENTS_PER_TENTH = 200

test(
  '10,000 events on 50 clients end with right pages, each refreshed at most once a second',
  { timeout: 300_000 },
  async () => {
    useFakeClock()
    let seed = 1
    const random = (below: number) => (seed = (seed * 16807) % 2147483647) % below
    const rows = Array.from({ length: 500 }, (_, at) => ({ id: at + 1, rank: random(1000), done: false }))
    const { server, connect } = memoryApp({ tasks: rows }, { paginate: { default: 10, max: 10 } })
    const others = server.service('tasks')
    const clients = Array.from({ length: CLIENTS }, (_, at) => {
      const query = { done: false, $sort: { rank: at % 2 ? 1 : -1, id: 1 }, $skip: 10 * (at % 5) }
      const requestTimes: number[] = []
      const onCall = () => (requestTimes.push(Date.now()), () => {})
      return { query, requestTimes, page: storesFor(connect({ onCall }).client).livePage(query) }
    })
    await pass(0)

    const ids = rows.map(({ id }) => id)
    async function write() {
      const [kind, at] = [random(40), random(ids.length)]
      if (kind === 0) await others.remove(ids.splice(at, 1)[0])
      else if (kind === 1) ids.push((await others.create({ rank: random(1000), done: false })).id)
      else await others.patch(ids[at], { rank: random(1000), done: kind === 2 })
    }
    for (let tenth = 0; tenth < SECONDS * 10; tenth++) {
      for (let count = 0; count < EVENTS_PER_TENTH; count++) await write()
      await pass(100)
    }
    await pass(5000)

    expect(vi.getTimerCount()).toBe(0)
    for (const { query, page, requestTimes } of clients) {
      const { data, total } = await others.find({ query })
      expect([page.data.map((row: object) => ({ ...row })), page.total]).toEqual([data, total])
      const refreshes = requestTimes.slice(1)
      const gaps = refreshes.slice(1).map((time, at) => time - refreshes[at])
      expect(Math.min(...gaps)).toBeGreaterThanOrEqual(1000)
      expect(refreshes.length).toBeLessThanOrEqual(SECONDS + 2)
    }
  },
)
