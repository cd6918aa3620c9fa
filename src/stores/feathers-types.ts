/** Reads the type of a Feathers service. Of a method with overloads, TypeScript shows only the last. */
import type { ServiceInstance, ServiceInstanceMembers } from '../models/instance-types.js'
import type { Paginated } from '../support/types.js'
import type { IsUntyped, Untyped } from '../support/untyped-types.js'

/** What a method resolves to, or `never` if the service lacks it. */
type Answer<S, Method> = Method extends keyof S
  ? NonNullable<S[Method]> extends (...args: never) => Promise<infer Result>
    ? Result
    : never
  : never

type RowOf<Found> = Found extends readonly (infer Row)[]
  ? Row
  : Found extends { data: (infer Row)[]; total: number }
    ? Row
    : Found

type Or<T, Fallback> = [T] extends [never] ? Fallback : T

type OrUntyped<Row> = unknown extends Row
  ? Record<string, Untyped>
  : Or<NonNullable<Row>, Record<string, Untyped>>

/** The record type of a service, from the first of `get`, `find` and the writes that it has. */
export type ResultOf<S> = OrUntyped<
  IsUntyped<S> extends true
    ? unknown
    : Or<Answer<S, 'get'>, RowOf<Or<Answer<S, 'find'>, Answer<S, 'create' | 'update' | 'patch' | 'remove'>>>>
>

/** A field that is named like a method or a flag takes its place. */
type WithMembers<Row> = string extends keyof Row
  ? ServiceInstance<Row>
  : [keyof Row & keyof ServiceInstanceMembers] extends [never]
    ? ServiceInstance<Row>
    : Row & Omit<ServiceInstanceMembers<Row>, keyof Row>

/** The type of a service's instances. */
export type InstanceOf<S> = WithMembers<ResultOf<S>>

/** Data of no declared type adds nothing to the record's own fields. */
type Declared<Data> = unknown extends Data ? never : Data extends readonly (infer Item)[] ? Item : Data

/** What `create` takes, which may hold fields that no record has, such as a password. */
export type CreateDataOf<S> = S extends { create(data: infer Data, ...rest: never[]): unknown }
  ? Declared<Data>
  : never

/** What `patch` takes. */
export type PatchDataOf<S> = S extends { patch(id: never, data: infer Data, ...rest: never[]): unknown }
  ? Declared<Data>
  : never

/** What `find` resolves to: an array if the service always answers with one, else a page. */
export type FoundOf<S, T> =
  IsUntyped<S | Answer<S, 'find'>> extends true
    ? Paginated<T>
    : [Answer<S, 'find'>] extends [unknown[]]
      ? T[]
      : Paginated<T>

/** A service to infer `T` from. `client.service()` adds a last overload of `get`, which gives a hook context. */
export interface ServiceOf<T> {
  get(id: never): Promise<T>
  get(id: never, params: never, context: never): unknown
}
