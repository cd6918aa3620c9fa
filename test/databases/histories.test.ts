import { inspect } from 'node:util'
import { expect, test } from 'vitest'
import { createHistory, type History } from './histories/history.js'
import { play } from './histories/play.js'
import { shrink } from './histories/shrink.js'
import { useServer } from './support/server.js'

const { SEED, HISTORIES, FAILURES, HISTORY } = process.env
const firstSeed = Number(SEED ?? 1)
const count = Number(HISTORIES ?? (SEED ? 1 : 60))
const mostFailures = Number(FAILURES ?? 3)

const server = await useServer()

async function describeFailure(seed: number, whole: History, firstFault: string) {
  const { history, fault } = await shrink(whole, firstFault, (smaller) => play(server, smaller))
  const steps = inspect(history, { depth: null, breakLength: 160, compact: 6 })
  return `SEED=${seed}\n${steps}\n${fault}\nHISTORY='${JSON.stringify(history)}'`
}

test.skipIf(HISTORY)(
  `${count} random histories stay equal to the database`,
  { timeout: 60_000 + count * 2000 },
  async () => {
    const failures: string[] = []
    for (let seed = firstSeed; seed < firstSeed + count && failures.length < mostFailures; seed++) {
      const history = createHistory(seed)
      const fault = await play(server, history)
      if (fault) failures.push(await describeFailure(seed, history, fault))
    }
    if (failures.length > 0) expect.fail(`\n${failures.join('\n\n')}`)
  },
)

if (HISTORY) {
  test('the given history stays equal to the database', async () => {
    expect(await play(server, JSON.parse(HISTORY))).toBeUndefined()
  })
}
