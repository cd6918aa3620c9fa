import { createPiniaClient, useInstanceDefaults } from 'feathers-pinia-kit'
import { createPinia } from 'pinia'
import { connectClient, feathersSubject } from './feathers.js'

function setupInstance(city) {
  city.isLarge = city.population >= 100_000
  return useInstanceDefaults({ visited: false }, city)
}

export function createSubject({ hasSetup, nameHolds, readsAnswer }) {
  const config = { pinia: createPinia(), ...(hasSetup && { setupInstance }) }
  const filter = nameHolds && { name: { $like: `%${nameHolds}%` } }
  return feathersSubject(connectClient(createPiniaClient, config), { filter, readsAnswer })
}
