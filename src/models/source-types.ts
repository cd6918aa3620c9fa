import type { ServiceInstance } from './instance-types.js'

/**
 * Types the service paths in templates, and `useFeathers()`.
 *
 * @example
 * declare module 'feathers-pinia-kit' {
 *   interface Register { api: typeof api }
 * }
 */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface Register {}

/** The registered client's services by path. */
type RegisteredServices = Register extends { api: { readonly __services?: infer Services } }
  ? NonNullable<Services>
  : Record<string, { new: () => ServiceInstance }>

/** A service, a store, a Model, or the path of a service of the installed client. */
export type Source =
  | (keyof RegisteredServices & string)
  | { new: (data?: never) => unknown }
  | (abstract new (data?: never) => unknown)

/** The type of a source's records. */
export type RecordOf<S> = S extends keyof RegisteredServices
  ? RecordOf<RegisteredServices[S]>
  : S extends abstract new (data?: never) => infer Instance
    ? Instance
    : S extends { new: (data?: never) => infer Instance }
      ? Instance
      : ServiceInstance
