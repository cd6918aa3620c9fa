// What the code in the docs may use without declaring it.
import type { Application, ClientService, Paginated, Params } from '@feathersjs/feathers'
import type {} from '@feathersjs/authentication-client'
import type { FeathersPiniaClient } from 'feathers-pinia-kit'
import type { Pinia } from 'pinia'
import type { Component } from 'vue'

type Service<T> = ClientService<T, Partial<T>, Partial<T>, Paginated<T>, Params>

interface Task {
  id: number
  title: string
  done: boolean
  due?: string
  tags?: string[]
  userId?: number
}

interface ServiceTypes {
  tasks: Service<Task>
  users: Service<{ id: number; email: string; name: string }>
  posts: Service<{ id: number; title: string; userId: number }>
}

declare global {
  const feathersClient: Application<ServiceTypes>
  const api: FeathersPiniaClient<typeof feathersClient>
  const pinia: Pinia
  const App: Component
}

declare module 'feathers-pinia-kit' {
  interface Register {
    api: typeof api
  }
}

declare module 'vue' {
  interface ComponentCustomProperties {
    api: typeof api
  }
}
