// All of the root. A name that is also listed below is the one from below.
export * from './index.js'

export { defineAuthStore, type DefineAuthStoreOptions } from './src/legacy/auth-store.js'
export { feathersPiniaAutoImport } from './src/legacy/auto-imports.js'
export { registerClient, setupFeathersPinia } from './src/legacy/clients.js'
export { useFind, useFindWatched, useGet } from './src/legacy/find-and-get.js'
export { handleClones, useClones } from './src/legacy/handle-clones.js'
export type { HandleClonesOptions, HandleClonesReturn, SaveHandler } from './src/legacy/handle-clones.js'
export { pushToStore, storeAssociated } from './src/legacy/related-records.js'
export { useFeathersInstance, useServiceInstance } from './src/legacy/service-instance.js'
export { clients } from './src/stores/registered-clients.js'

export type { AuthStoreActions, AuthStoreState } from './src/legacy/auth-store.js'
export type {
  AnyData,
  AnyDataOrArray,
  AnyRef,
  AuthenticateData,
  BaseModelInstanceProps,
  ById,
  CurrentQuery,
  DiffDefinition,
  ExtendedQueryInfo,
  FeathersInstance,
  FeathersInstanceProps,
  Filters,
  MaybeArray,
  MaybeRefOrComputed,
  ModelInstanceData,
  ModelStatic,
  PatchParams,
  QueryWhenFunction,
  ServiceInstance,
  ServiceInstanceProps,
  StoreInstanceProps,
  UseBaseModelOptions,
  UseFeathersModelOptions,
  UseFindPage,
  UseFindParams,
  UseGetParams,
} from './src/legacy/types.js'
export type { QueryWhenContext } from './src/stores/watched-types.js'
export type { QueryInfo } from './src/sync/reads/pagination.js'
