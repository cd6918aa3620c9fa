import fc from 'fast-check'
import { drawHistories, oneOf, step, type WeightedSteps } from '../support/play.js'
import { NETWORKS, type Setup } from './server.js'

const user = oneOf('ann', 'ann', 'ann', 'bob', 'bob', 'cy')
const field = oneOf('title', 'city', 'street')

const WEIGHTED_STEPS: WeightedSteps = [
  [30, fc.integer({ min: 1, max: 9 })],
  [5, step(oneOf('wait'), oneOf('20', '300', '600', '1100'))],
  [18, step(user, oneOf('save', 'save', 'save', 'save', 'eagerSave', 'undoableSave'), field)],
  [4, step(user, oneOf('type'), field)],
  [2, step(user, oneOf('patch'), oneOf('1', '1', '2'))],
  [3, step(user, oneOf('create', 'createWithChild'))],
  [3, step(user, oneOf('edit'), oneOf('1', '1', '2', '3', 'new'))],
  [5, step(user, oneOf('refuse', 'mute', 'undo', 'retry', 'retry'))],
  [9, step(user, oneOf('cut', 'connect', 'drop'))],
  [4, step(user, oneOf('reload'))],
]

export const historiesWithout = (...without: NonNullable<Setup['without']>) =>
  drawHistories<Setup>(
    fc.constantFrom(...NETWORKS).map((network) => (without.length ? { network, without } : { network })),
    WEIGHTED_STEPS,
  )

export const histories = historiesWithout()
