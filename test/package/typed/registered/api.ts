import type {} from '@feathersjs/authentication-client'
import { feathers, type ClientService, type Paginated, type Params } from '@feathersjs/feathers'
import type { MemoryService } from '@feathersjs/memory'
import {
  associateFind,
  associateGet,
  createPiniaClient,
  defineGetters,
  useInstanceDefaults,
} from 'feathers-pinia-kit'
import { createPinia } from 'pinia'
import { typeOf } from '../same.js'

export interface Task {
  id: number
  title: string
  done: boolean
  due?: Date
  tags?: string[]
  place?: { city: string }
  userId?: number
}
export interface TaskQuery {
  done?: boolean
  $limit?: number
}
export interface User {
  id: number
  email: string
}
export interface UserData {
  email: string
  password: string
}

export interface ServiceTypes {
  tasks: ClientService<Task, Omit<Task, 'id'>, Partial<Task>, Paginated<Task>, Params<TaskQuery>> & {
    archive(data: { before: Date }, params?: Params): Promise<{ count: number }>
  }
  /** As the Feathers generator writes a client's service. */
  users: Pick<
    MemoryService<User, UserData, Params, { newPassword?: string }>,
    'find' | 'get' | 'create' | 'patch'
  >
  tags: { find(params?: Params): Promise<{ id: string; label: string }[]> }
  mails: Pick<ClientService<{ id: number; to: string }>, 'create'>
  orders: ClientService<{ id: number; isPending: 'yes' | 'no' }>
  events: ClientService<
    { id: number; kind: 'call'; phone: string } | { id: number; kind: 'visit'; city: string }
  >
  logs: ClientService
}

export const pinia = createPinia()
export const client = feathers<ServiceTypes>()

export const api = createPiniaClient(client, {
  pinia,
  idField: 'id',
  storage: localStorage,
  setupInstance: (record) => useInstanceDefaults({ seen: record.id > 0 }, record),
  customFilters: [
    {
      key: '$fuzzy',
      operator: (tasks: Task[], text: string) => tasks.filter((task) => task.title.includes(text)),
    },
  ],
  compare: (a: string, b: string) => a.localeCompare(b),
  services: {
    tasks: {
      handleEvents: { created: (task) => !task.done, removed: false },
      customizeStore: (store) => ({ firstTitle: () => store.items.value[0].title }),
      setupInstance(task, { app, service }) {
        typeOf(task.title).is<string>()
        typeOf(service.new().title).is<string>()
        const withOwner = defineGetters(task, {
          owner: () => app.service('users').getFromStore(task.userId).value,
        })
        // A path in the client's own options must not make its type depend on itself.
        return associateGet(withOwner, 'user', { Model: 'users', getId: (task) => task.userId })
      },
    },
    users: {
      setupInstance: (user, { app }) =>
        associateFind(associateFind(user, 'tags', { Model: 'tags', makeParams: () => ({}) }), 'tasks', {
          Model: app.service('tasks'),
          makeParams: (user) => ({ query: { userId: user.id } }),
          handleSetInstance: (task) => void (task.userId = user.id),
        }),
    },
  },
})

declare module 'feathers-pinia-kit' {
  interface Register {
    api: typeof api
  }
}
