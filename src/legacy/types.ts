/** The type names that apps import from feathers-pinia, as the nearest types here. */
import type { ComputedRef, MaybeRef, Ref } from 'vue'
import type { Params } from '../connection/params.js'
import type { AnsweredQuery, UseFindOptions } from '../lists/find-types.js'
import type * as instances from '../models/instance-types.js'
import type { BaseModel } from '../stores/base-model.js'
import type { UseServiceOptions } from '../stores/setup-stores.js'
import type { QueryWhenContext } from '../stores/watched-types.js'
import type { Query } from '../support/types.js'
import type { Untyped } from '../support/untyped-types.js'

/** A record whose fields are not checked. */
export type AnyData = Record<string, Untyped>
/** One value, or a list. */
export type MaybeArray<T> = T | T[]
/** One record, or a list. */
export type AnyDataOrArray<T = AnyData> = MaybeArray<T>
/** A value, a ref or a computed. */
export type MaybeRefOrComputed<T> = MaybeRef<T> | ComputedRef<T>
/** A ref that may hold `null`. */
export type AnyRef<T> = Readonly<Ref<T | null>>
/** Records by their id. */
export type ById<T> = Record<string | number, T>

/** The keys of a query that do not filter. */
export interface Filters {
  /** The fields to order by. */
  $sort?: Record<string, number>
  /** The page size. */
  $limit?: MaybeRef<number>
  /** How many rows to pass over. */
  $skip?: MaybeRef<number>
  /** The fields to fetch. */
  $select?: string[]
}

/** What `params.diff` takes. */
export type DiffDefinition = Params['diff']
/** The params of a save. */
export type PatchParams<Q = Query> = Params<Q>
/** The params of a list. */
export type UseFindParams = Params
/** The params of a get. */
export type UseGetParams = Params
/** The refs that hold a list's `$limit` and `$skip`. */
export type UseFindPage = Required<NonNullable<UseFindOptions['pagination']>>
/** A query with its answer. */
export type CurrentQuery<T = AnyData> = AnsweredQuery<T>
/** A query with its answer, or `null` before there is one. */
export type ExtendedQueryInfo = AnsweredQuery<AnyData> | null
/** A `queryWhen` that decides by the state of its list. */
export type QueryWhenFunction = ComputedRef<(context: QueryWhenContext) => boolean>

/** The credentials of the standard strategies. */
export interface AuthenticateData {
  /** The name of the strategy. */
  strategy: 'jwt' | 'local'
  /** For `jwt`. */
  accessToken?: string
  /** For `local`. */
  email?: string
  /** For `local`. */
  password?: string
}

/** A class Model whose instances are `T`. */
export type ModelStatic<T = BaseModel> = Omit<typeof BaseModel, 'prototype'> & (new (...args: Untyped[]) => T)
/** What a Model is given. */
export type ModelInstanceData<T> = Partial<T>
/** The members of every instance. */
export type StoreInstanceProps<T = AnyData> = instances.InstanceMembers<T>
/** The same as `StoreInstanceProps`. */
export type BaseModelInstanceProps<T = AnyData> = StoreInstanceProps<T>
/** The members of a service's instance. The type of the query is not used. */
// eslint-disable-next-line @typescript-eslint/no-unused-vars
export type ServiceInstanceProps<T = AnyData, _Query = Query> = instances.ServiceInstanceMembers<T>
/** The same as `ServiceInstanceProps`. */
export type FeathersInstanceProps<T = AnyData, Q = Query> = ServiceInstanceProps<T, Q>
/** A record of a service. The type of the query is not used. */
// eslint-disable-next-line @typescript-eslint/no-unused-vars
export type ServiceInstance<T = AnyData, _Query = Query> = instances.ServiceInstance<T>
/** The same as `ServiceInstance`. */
export type FeathersInstance<T = AnyData, Q = Query> = ServiceInstance<T, Q>
/** The options of `useFeathersModel`. */
export interface UseFeathersModelOptions extends UseServiceOptions {
  /** The name of the Model. */
  name: string
}
/** The options of `useBaseModel`. */
export type UseBaseModelOptions = Omit<UseFeathersModelOptions, 'service'>
