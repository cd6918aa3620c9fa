import { BaseModel, defineStore } from 'feathers-pinia-kit'
import { createPinia } from 'pinia'
import { feathersSubject } from './feathers.js'

class City extends BaseModel {
  static instanceDefaults() {
    return { visited: false }
  }

  get isLarge() {
    return this.population >= 100_000
  }
}

export function createSubject() {
  return feathersSubject((client) => {
    const options = { servicePath: 'cities', Model: City, clients: { api: client }, debounceEventsTime: 0 }
    const store = defineStore(options)(createPinia())
    return { find: () => store.find(), list: (params) => () => store.findInStore(params).data }
  })
}
