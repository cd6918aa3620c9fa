/** Each generation's way to set up the service `tasks`. */
import { defineStore } from 'pinia'
import type { World } from './compare.js'

export function classModel(library: any, { client, pinia }: World, options = {}, statics = {}) {
  // 0.x keeps the first client of an alias for good.
  delete library.clients.api
  const { defineStore, BaseModel } = library.setupFeathersPinia({ clients: { api: client } })
  class Task extends BaseModel {}
  Object.assign(Task, statics)
  const store = defineStore({ servicePath: 'tasks', Model: Task, ...options })(pinia)
  return { store, Task: Task as any }
}

export function functionModel(
  library: any,
  { client }: World,
  path = 'tasks',
  modelFn = (data: any) => data,
) {
  const service = client.service(path)
  const Model = library.useFeathersModel({ name: path, idField: 'id', service }, modelFn)
  service.hooks({ around: { all: library.feathersPiniaHooks(Model) } })
  return Model
}

export function setupStore(library: any, { client, pinia }: World, options = {}): any {
  const service = client.service('tasks')
  return defineStore('tasks', () => library.useService({ service, idField: 'id', ...options }))(pinia)
}

export function piniaClient(library: any, { client, pinia }: World, options = {}) {
  const api = library.createPiniaClient(client, { pinia, idField: 'id', ...options })
  return { api, tasks: api.service('tasks') }
}
