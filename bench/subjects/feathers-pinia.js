import { createPiniaClient } from 'feathers-pinia'
import { createPinia } from 'pinia'
import { connectClient, feathersSubject } from './feathers.js'

export function createSubject() {
  return feathersSubject(connectClient(createPiniaClient, { pinia: createPinia() }))
}
