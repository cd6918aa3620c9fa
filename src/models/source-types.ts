import type { Query } from '../support/types.js'
import type { IsUntyped, Untyped } from '../support/untyped-types.js'
import type { ServiceInstance, ServiceInstanceMembers } from './instance-types.js'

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

type RegisteredPath = Register extends { api: { readonly __services?: infer Services } }
  ? keyof Services & string
  : string

type Fields<T> = { [K in keyof T as K extends keyof ServiceInstanceMembers ? never : K]?: Untyped }

/**
 * A query for records of `T`, whose fields an editor offers. Any other key and any value compile too, since a server
 * may query what its records do not show, and a value may be a ref or come from a URL.
 */
export type QueryOf<T> = Query &
  Fields<T> & {
    /** The most rows to give. */
    $limit?: Untyped
    /** The number of rows to pass over. */
    $skip?: Untyped
    /** The fields to sort by, each with 1 or -1. */
    $sort?: Untyped
    /** The fields to give. */
    $select?: Untyped
  }

/** A service, a store or a Model. */
export type SourceObject = { new: (data?: never) => unknown } | (abstract new (data: never) => unknown)

/** A service, a store, a Model, or the path of a service of the installed client. */
export type Source = RegisteredPath | SourceObject

/**
 * The tuple keeps `Register` unread until `Path` is known. Otherwise an association in
 * the client's own options would make the type of the client depend on itself.
 */
type RecordAt<Path> = [Path, Register] extends [string, { api: { readonly __services?: infer Services } }]
  ? Path extends keyof Services
    ? RecordOf<Services[Path]>
    : unknown
  : ServiceInstance

/** The type of a source's records. */
export type RecordOf<S> =
  IsUntyped<S> extends true
    ? ServiceInstance
    : S extends string
      ? RecordAt<S>
      : S extends abstract new (data: never) => infer Instance
        ? Instance
        : S extends { new: (data?: never) => infer Instance }
          ? Instance
          : ServiceInstance

/** The type of the signed-in user: the one given, else that of the user's store or service. */
export type UserOf<Given, Client, Path, Users> = [Given] extends [never]
  ? Users extends SourceObject
    ? RecordOf<Users>
    : Client extends { readonly __services?: infer Services }
      ? RecordOf<Path extends keyof Services ? Services[Path] : unknown>
      : ServiceInstance
  : Given
