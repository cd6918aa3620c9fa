import { createPiniaClient } from 'feathers-pinia-kit'
import { createPinia } from 'pinia'
import { onTestFinished } from 'vitest'
import { memoryApp } from '../support/memory-app.js'

export const TASKS = [
  { id: 1, title: 'Plan', done: true, teamId: 7 },
  { id: 2, title: 'Build', done: false, teamId: 7 },
]

/** Untyped, as most of these mistakes are type errors. */
export function setUp(config: object = {}) {
  const app = memoryApp({ tasks: TASKS }, { multi: true, paginate: { default: 10, max: 50 } })
  const pinia = createPinia()
  const api: any = createPiniaClient(app.client, { pinia, ...config })
  onTestFinished(() => api.dispose())
  return { ...app, pinia, api, tasks: api.service('tasks') }
}
