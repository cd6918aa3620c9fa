/** What every subject is given, and what it has to answer. */

export const LIST_COUNT = 10
export const LIST_ROWS = 50
export const BURST_EVENTS = 1000

/** Numbers in [0, 1) that repeat for a seed (Lehmer's generator). */
export function seededRandom(seed) {
  return () => (seed = (seed * 48271) % 2147483647) / 2147483647
}

export const pickFrom = (items, random) => items[Math.floor(random() * items.length)]

/** The rows that a list must show, by a plain filter and sort. */
export function expectedRows(cities, isMatch) {
  return cities
    .filter(isMatch)
    .sort((a, b) => b.population - a.population || a.id - b.id)
    .slice(0, LIST_ROWS)
}

/** Enough of a list to tell whether it has the right rows, order and values. */
export const summarize = (rows) => rows.map(({ id, name, population }) => `${id} ${name} ${population}`)

/** The query of one list, in Feathers' syntax. */
export const listQuery = (filter) => ({ ...filter, $sort: { population: -1, id: 1 }, $limit: LIST_ROWS })

/** The server's side: it holds the true rows, and makes the events. */
export function createTruth(cities) {
  const random = seededRandom(2)
  const populations = cities.map((city) => city.population)

  /** Gives the whole row, as new objects, as a `patched` event off the wire would. */
  function patch(city, population) {
    city.population = population
    return JSON.parse(JSON.stringify(city))
  }

  return {
    patch,
    /** A random city takes the population of another, so the spread of sizes stays real. */
    patchAny: () => patch(pickFrom(cities, random), pickFrom(populations, random)),
  }
}
