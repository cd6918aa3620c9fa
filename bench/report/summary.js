import { medians } from '../statistics.js'
import { SUBJECTS } from '../subjects/index.js'

const namesWhere = (test) => Object.keys(SUBJECTS).filter((name) => test(SUBJECTS[name]))

export const PEERS = namesWhere(({ isPeer }) => isPeer)
export const OURS = namesWhere(({ isPeer }) => !isPeer)
export const RIVALS = ['kit', ...PEERS]

/** Looks up the medians of a whole run's results. */
export function summarizeResults({ subjects }) {
  const sizes = subjects.map(({ size }) => size)
  const [small, large] = [Math.min(...sizes), Math.max(...sizes)]
  const runsOf = (name, size = large) => subjects.find((it) => it.name === name && it.size === size).runs
  const figuresOf = (name, size) => medians(runsOf(name, size))
  return { small, large, runsOf, figuresOf }
}
