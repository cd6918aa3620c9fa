import fc from 'fast-check'
import { expect, test } from 'vitest'
import { useFakeClock } from '../races/set-up.js'
import { histories, playHistory } from './support/histories.js'

const count = Number(process.env.HISTORIES ?? 200)
const seed = Number(process.env.SEED ?? 1)

test(
  `every client agrees with the server at the end of ${count} histories`,
  { timeout: 60_000 + count * 500 },
  async () => {
    useFakeClock()
    const property = fc.asyncProperty(histories, playHistory)
    const { errorInstance, numRuns } = await fc.check(property, { numRuns: count, seed, endOnFailure: true })
    if (errorInstance) throw new Error(`History ${numRuns} of seed ${seed} failed`, { cause: errorInstance })
    expect(numRuns).toBe(count)
  },
)
