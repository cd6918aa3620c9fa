import { expect, test } from 'vitest'
import { useFakeClock } from '../races/set-up.js'
import { histories, historiesWithTraits } from './support/histories.js'
import { playAll, RUN } from './support/play.js'
import { playHistory } from './support/world.js'

test.each([
  { server: 'a plain server', drawn: histories },
  { server: 'a server with real traits', drawn: historiesWithTraits },
])(
  `every client agrees with $server at the end of ${RUN.count} histories`,
  { timeout: RUN.timeout },
  async ({ drawn }) => {
    useFakeClock()
    expect(await playAll(drawn, playHistory)).toBe(RUN.count)
  },
)
