/* global addEventListener, fetch, performance, postMessage, setTimeout */
/** The server, in a worker, so that only the client's work falls on the page's thread. */
import { createTruth, expectedRows, pickFrom, seededRandom } from '../workload.js'

const EVENTS_PER_MS = 1

const loading = fetch('/cities.json').then(async (response) => {
  const cities = await response.json()
  return { cities, truth: createTruth(cities) }
})

const inCountry = (country) => (city) => city.country === country

const methods = {
  find({ cities }, { country }) {
    if (!country) return cities
    const matches = cities.filter(inCountry(country))
    const data = expectedRows(matches, () => true)
    return { data, total: matches.length, limit: data.length, skip: 0 }
  },

  /** Sends each event as a message of its own. `shareOnTable` of them go to the rows on show. */
  async stream({ cities, truth }, { country, durationMs, shareOnTable }) {
    const random = seededRandom(3)
    const onTable = expectedRows(cities, inCountry(country))
    const nudge = (city) => truth.patch(city, Math.round(city.population * (0.95 + random() * 0.1)))
    const start = performance.now()
    const count = durationMs * EVENTS_PER_MS
    for (let sent = 0; sent < count; await new Promise((resolve) => setTimeout(resolve))) {
      for (const due = Math.min(count, (performance.now() - start) * EVENTS_PER_MS); sent < due; sent++) {
        postMessage({ event: random() < shareOnTable ? nudge(pickFrom(onTable, random)) : truth.patchAny() })
      }
    }
    return count
  },
}

addEventListener('message', async ({ data: { call, method, argument } }) => {
  postMessage({ call, result: await methods[method](await loading, argument) })
})
