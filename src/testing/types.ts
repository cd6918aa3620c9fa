import type { Application, PaginationOptions, ServiceMethods } from '@feathersjs/feathers'
import type { MemoryService } from '@feathersjs/memory'
import type { Pinia } from 'pinia'
import type { Plugin } from 'vue'
import type { CreatePiniaClientConfig, FeathersPiniaClient } from '../stores/client-types.js'
import type { Id } from '../support/types.js'
import type { Untyped } from '../support/untyped-types.js'

/** Rows by service path. */
export type Tables = Record<string, readonly object[]>

type UntypedRow = Record<string, Untyped>

/** `[]` and `object[]` say nothing of their rows. */
type RowOf<Rows extends readonly object[]> = [Rows[number]] extends [never]
  ? UntypedRow
  : object extends Rows[number]
    ? UntypedRow
    : Rows[number]

export type TestClient<T extends Tables> = Application<{ [Path in keyof T]: ServiceMethods<RowOf<T[Path]>> }>

type TestServer<T extends Tables> = Application<
  { [Path in keyof T]: MemoryService<RowOf<T[Path]>> } & Record<string, Untyped>
>

/** A call that the client has sent. */
export interface TestCall {
  /** The path of the service. */
  service: string
  /** `find`, `get`, `create`, `update`, `patch`, `remove`, or a custom method. */
  method: string
  /** The id, where the method takes one. */
  id?: Id | null
  /** The data, where the method takes any. */
  data?: Untyped
  /** The query. */
  query: UntypedRow
}

/** Makes the server refuse the client's next call, or the next to a service, of a method, or both. */
export interface FailNext {
  (error?: Error): void
  (pathOrMethod: string, error?: Error): void
  (path: string, method: string, error?: Error): void
  (call: { service?: string; method?: string; error?: Error }, error?: Error): void
}

/** The options of `createPiniaClient`, and a few for the server. */
export interface TestApiOptions<T extends Tables = Tables> extends Omit<
  CreatePiniaClientConfig<TestClient<T>>,
  'pinia'
> {
  /** The Pinia for the stores. By default it is a new one. */
  pinia?: Pinia
  /** How the server pages. Default `{ default: 10, max: 50 }`. With `false`, it answers with arrays. */
  paginate?: PaginationOptions | false
  /** Is given the Feathers client before it gets its stores, to add plugins such as `authentication()`. */
  setupClient?(client: Application): void
}

/** What `createTestApi` gives. */
export interface TestApi<T extends Tables = Tables> {
  /** The client, as `createPiniaClient` gives it. */
  api: FeathersPiniaClient<TestClient<T>>
  /** The Pinia that holds its stores. */
  pinia: Pinia
  /** For `global.plugins` of `mount`. They install the Pinia, the `api` and the components. */
  plugins: Plugin[]
  /** The Feathers app. A write to one of its services is another user's, and its event reaches the client. */
  server: TestServer<T>
  /** The client's calls, oldest first. */
  calls: TestCall[]
  /** Resolves when calls, events and rendering are done. */
  settle(): Promise<void>
  /** Drops the socket, or restores it. */
  setOnline(isOnline: boolean): void
  /** Makes the server refuse one call. The default error is a `GeneralError`. */
  failNext: FailNext
}
