import { createHash } from 'node:crypto'

export type Random = ReturnType<typeof createRandom>

/** Choices that follow from the seed alone. */
export function createRandom(seed: number) {
  let draws = 0
  const next = () => createHash('md5').update(`${seed}:${draws++}`).digest().readUInt32BE() / 2 ** 32

  const between = (least: number, most: number) => least + Math.floor(next() * (most - least + 1))
  const pick = <T>(choices: readonly T[]) => choices[between(0, choices.length - 1)]
  const chance = (probability: number) => next() < probability
  const several = <T>(least: number, most: number, make: (index: number) => T) =>
    Array.from({ length: between(least, most) }, (_, index) => make(index))

  return { between, pick, chance, several }
}
