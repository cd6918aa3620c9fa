import { createPiniaClient, type CreatePiniaClientConfig } from 'feathers-pinia-kit'
import { createPinia } from 'pinia'
import type { Link } from './link.js'

export type DemoApiOptions = Partial<CreatePiniaClientConfig<Link['client']>>

/** What an app's `main.ts` would make: a Pinia, and an `api` on it. */
export function createDemoApi({ client }: Link, options: DemoApiOptions = {}) {
  const pinia = createPinia()
  return { pinia, api: createPiniaClient(client, { idField: 'id', ...options, pinia }) }
}

export type DemoApi = ReturnType<typeof createDemoApi>['api']

declare module 'feathers-pinia-kit' {
  interface Register {
    api: DemoApi
  }
}
