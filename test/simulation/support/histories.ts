import fc from 'fast-check'
import { NETWORKS, STAMPS } from './network.js'
import { drawHistories, oneOf, step, type WeightedSteps } from './play.js'
import { TRAITS } from './traits.js'

// Few rows and few values, so that writes collide and values come back.
const id = oneOf('1', '1', '1', '2', '2', '4', '6', '6', '7')
const change = oneOf('0', '1', '2', '4', '6', 'done', 'done', 'open', 'open')
const user = oneOf('ann', 'ann', 'ann', 'bob', 'bob', 'cy')
const writer = fc.oneof({ weight: 5, arbitrary: user }, { weight: 1, arbitrary: oneOf('server') })

const WEIGHTED_STEPS: WeightedSteps = [
  [30, fc.integer({ min: 1, max: 9 })],
  [8, step(oneOf('wait'), oneOf('20', '20', '300', '600', '1100'))],
  [8, step(writer, oneOf('patch'), id, change)],
  [2, step(user, oneOf('eagerPatch'), id, change)],
  [2, step(writer, oneOf('update', 'patchAll'), id, change)],
  [2, step(writer, oneOf('create'), change)],
  [1, step(user, oneOf('eagerCreate'), change)],
  [2, step(writer, oneOf('remove'), id)],
  [1, step(user, oneOf('eagerRemove'), id)],
  [3, step(user, oneOf('edit'), fc.oneof(id, oneOf('1', 'new')))],
  [5, step(user, oneOf('save'), change)],
  [2, step(user, oneOf('get', 'watch'), id)],
  [4, step(user, oneOf('find', 'refresh', 'next', 'prev'))],
  [4, step(user, oneOf('refuse', 'mute', 'double', 'repeat'))],
  [3, step(user, oneOf('cut', 'connect', 'connect'))],
]

export const histories = drawHistories(
  fc.record({ network: fc.constantFrom(...NETWORKS), stamp: fc.constantFrom(...STAMPS) }),
  WEIGHTED_STEPS,
)

/** The same, on a server that has some of the traits of real ones. */
export const historiesWithTraits = fc
  .tuple(histories, fc.noBias(fc.subarray([...TRAITS], { minLength: 1 })))
  .map(([history, traits]) => ({ ...history, setup: { ...history.setup, traits } }))
