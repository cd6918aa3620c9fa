import type { Params, ServiceMethods } from '@feathersjs/feathers'

export interface City {
  id: number
  name: string
  country: string
  population: number
  location: { lat: number; lon: number } | null
}

export interface Task {
  id: number
  title: string
  done: boolean
  /** An ISO date and time. */
  due: string | null
  priority: number | null
}

export interface User {
  id: number
  name: string
  email: string
  /** Written, never read back. */
  password?: string
}

export interface Note {
  id: number
  text: string
  /** Set by the server. */
  userId: number
}

export interface Post {
  id: number
  title: string
  userId: number | null
}

export interface Counter {
  id: number
  value: number
}

/** The test server's services, as a client sees them. */
export interface TestServices {
  cities: ServiceMethods<City>
  tasks: ServiceMethods<Task>
  users: ServiceMethods<User>
  notes: ServiceMethods<Note>
  posts: ServiceMethods<Post>
  counters: ServiceMethods<Counter> & {
    increment(data: { id: number; by?: number }, params?: Params): Promise<Counter>
  }
}

/** The users that every test server starts with. */
export const accounts = {
  alice: { id: 1, name: 'Alice', email: 'alice@example.com', password: 'alice-password' },
  bob: { id: 2, name: 'Bob', email: 'bob@example.com', password: 'bob-password' },
}

export type AccountName = keyof typeof accounts

export const counterMethods = ['find', 'get', 'create', 'update', 'patch', 'remove', 'increment'] as const
