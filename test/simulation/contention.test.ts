import fc from 'fast-check'
import { beforeEach, expect, test } from 'vitest'
import { useFakeClock } from '../races/set-up.js'
import { histories, historiesWithout } from './contention/histories.js'
import type { Setup } from './contention/server.js'
import { playHistory, replay, tryHistory } from './contention/world.js'
import { playAll, RUN } from './support/play.js'

/** Histories that once failed, shrunk. */
const FOUND: (Setup & { name: string; script: string })[] = [
  {
    name: "the answer to a repeated save does not pass a colleague's later edit off as its own",
    network: 'prompt events',
    script: 'bob save title, ann patch 1, bob drop, bob eagerSave title',
  },
  {
    name: 'input that is typed during a save conflicts with an edit that has overtaken that save',
    network: 'prompt events',
    script: 'bob save title, ann patch 1, bob drop, bob type title, rest, bob save title',
  },
  {
    name: 'input that is typed during a save conflicts with what that save has merged in',
    network: 'prompt events',
    script: 'ann save street, bob save city, bob type street, rest, bob save city',
  },
  {
    name: 'what a save had merged in before a reload does not count as its own afterwards',
    network: 'prompt events',
    script: `ann save city, cy save street, ann run, cy run, server commit, cy answer, cy hear,
      cy undoableSave city, cy hear, cy run, cy answer, cy hear, cy reload`,
  },
  {
    name: 'what a queued save has caught up with does not count as its own',
    network: 'REST',
    script: 'ann save street, ann save street, ann save city, bob save city',
  },
  {
    name: 'a retry after the form has closed overwrites only what its conflict has shown',
    network: 'REST',
    script: `ann save street, ann run, ann answer, ann run, server commit, bob hear, bob save street, bob run,
      bob answer, bob hear, bob run, bob edit 2, bob answer, bob hear, bob retry`,
  },
  {
    name: 'a retry after the form has closed does not overwrite what came after its conflict',
    network: 'REST',
    script: `ann save street, ann run, ann answer, ann run, server commit, bob hear, bob save street,
      ann save street, bob run, bob answer, bob hear, bob run, bob edit 2, bob save city, bob answer, ann answer,
      bob drop, bob run 2, ann run, server commit, bob answer, bob hear, bob hear, bob retry`,
  },
  {
    name: 'the retry of a refused save does not overwrite what was stored after its form closed',
    network: 'prompt events',
    script: 'bob refuse, bob save title, rest, bob edit 2, ann patch 1, rest, bob retry',
  },
  {
    name: 'a queued save does not overwrite what the conflict of the save before it has named',
    network: 'late events',
    script: `bob patch 1, ann type title, bob run, wait 600, ann save city, ann run, bob answer, bob hear, ann answer,
      ann hear, ann run, ann answer, ann hear, ann undoableSave street, ann undoableSave title, bob save title,
      ann edit 2`,
  },
  {
    name: 'a save stands once it is answered, though its echo was taken for an older event',
    network: 'prompt events',
    script: `ann create, ann run, ann save city, ann create, ann save street, wait 20, ann run 1, server commit,
      ann reload, ann eagerSave city, ann answer, ann answer, ann run, server commit, ann run, ann answer, ann run,
      ann answer 1, ann answer, ann drop, ann run 1, ann answer, ann hear, ann run, ann answer, ann hear, ann run,
      ann answer, ann hear, ann run, ann answer, ann hear, ann run, ann answer, ann hear, bob save title`,
  },
  {
    name: 'a refused create is not offered for a retry once the save behind it has created the record',
    network: 'prompt events',
    script: 'bob edit new, bob refuse, bob eagerSave title, bob eagerSave street, rest, bob retry',
  },
]

beforeEach(useFakeClock)

test.each(FOUND.map((found) => [found.name, found] as const))('%s', async (_name, { script, ...setup }) => {
  await expect(replay(setup, script)).resolves.toBeUndefined()
})

test(
  `with safeWrites and the outbox, ${RUN.count} histories lose no write, repeat none and overwrite nothing unseen`,
  { timeout: RUN.timeout },
  async () => expect(await playAll(histories, playHistory)).toBe(RUN.count),
)

test.each([
  { without: 'safeWrites', fault: 'unseen' },
  { without: 'safeWrites', fault: 'twice' },
  { without: 'outbox', fault: 'lost without a word' },
] as const)('without $without, the oracle says $fault', { timeout: 120_000 }, async ({ without, fault }) => {
  const isSpared = fc.asyncProperty(historiesWithout(without), async (history) => {
    const { failure } = await tryHistory(history)
    return !failure?.message.includes(fault)
  })
  const { failed, errorInstance } = await fc.check(isSpared, { numRuns: 1000, seed: 1, endOnFailure: true })
  expect([failed, String(errorInstance)]).toEqual([true, expect.stringContaining('returning false')])
})
