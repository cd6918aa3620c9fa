import fc from 'fast-check'
import { expect, test } from 'vitest'
import { useFakeClock } from '../races/set-up.js'
import { histories, historiesWithTraits, playHistory } from './support/histories.js'

const count = Number(process.env.HISTORIES ?? 200)
const seed = Number(process.env.SEED ?? 1)

test.each([
  { server: 'a plain server', drawn: histories },
  { server: 'a server with real traits', drawn: historiesWithTraits },
])(
  `every client agrees with $server at the end of ${count} histories`,
  { timeout: 60_000 + count * 500 },
  async ({ drawn }) => {
    useFakeClock()
    const property = fc.asyncProperty(drawn, playHistory)
    const { errorInstance, numRuns } = await fc.check(property, { numRuns: count, seed, endOnFailure: true })
    if (errorInstance) throw new Error(`History ${numRuns} of seed ${seed} failed`, { cause: errorInstance })
    expect(numRuns).toBe(count)
  },
)
