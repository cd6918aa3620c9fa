// Components
export { FeathersCount } from './components/feathers-count.js'
export type { FeathersCountProps, FeathersCountSlotProps } from './components/feathers-count.js'
export { FeathersFind } from './components/feathers-find.js'
export type {
  FeathersFindProps,
  FeathersFindSlotProps,
  FeathersFindSlots,
} from './components/feathers-find.js'
export { FeathersFormWrapper } from './components/feathers-form-wrapper.js'
export type {
  FeathersFormWrapperProps,
  FeathersFormWrapperSlotProps,
} from './components/feathers-form-wrapper.js'
export { FeathersGet } from './components/feathers-get.js'
export type { FeathersGetProps, FeathersGetSlotProps, FeathersGetSlots } from './components/feathers-get.js'
export { FeathersInputWrapper } from './components/feathers-input-wrapper.js'
export type {
  FeathersInputWrapperProps,
  FeathersInputWrapperSlotProps,
  FieldPath,
} from './components/feathers-input-wrapper.js'
export { FeathersPagination, type FeathersPaginationProps } from './components/feathers-pagination.js'
export { FeathersComponents } from './components/plugin.js'
export type { Renderless, SlotProps } from './components/renderless.js'

// Composables
export type { StandardSchema } from './composables/field-errors.js'
export type {
  FieldAttributes,
  FieldErrors,
  FormPath,
  MessageAttributes,
  UseFormOptions,
  UseFormReturn,
} from './composables/form-types.js'
export { useAuth, type AuthResult, type UseAuthOptions, type UseAuthReturn } from './composables/use-auth.js'
export { useBackup, type UseBackupOptions, type UseBackupReturn } from './composables/use-backup.js'
export { useClone, useClones, type UseCloneOptions } from './composables/use-clones.js'
export { useForm } from './composables/use-form.js'
export type { InputContext } from './composables/use-input.js'
export { usePagination, type PageParams, type UsePaginationReturn } from './composables/use-pagination.js'
export { useSyncStatus, type UnsavedWrite, type UseSyncStatusReturn } from './composables/use-sync-status.js'
export { useFindWatched, useGetWatched } from './composables/use-watched.js'
export type {
  UseFindWatchedOptions,
  UseFindWatchedReturn,
  UseGetWatchedOptions,
  UseGetWatchedReturn,
} from './composables/use-watched.js'

// The client
export { createPiniaClient, useFeathers } from './src/stores/client.js'
export type {
  CreatePiniaClientConfig,
  FeathersPiniaClient,
  PiniaService,
  PiniaServiceConfig,
} from './src/stores/client-types.js'

// Options stores and class Models
export { BaseModel } from './src/stores/base-model.js'
export { defineStore, models, setupFeathersPinia } from './src/stores/define-store.js'
export type {
  DefineStore,
  DefineStoreOptions,
  ModelClass,
  StoreDefaults,
  ServiceStoreDefinition,
} from './src/stores/define-store.js'

// Model functions and setup stores
export { feathersPiniaHooks } from './src/stores/hooks.js'
export {
  connectModel,
  onModelReady,
  useBaseModel,
  useFeathersModel,
  useModel,
} from './src/stores/model-functions.js'
export type { BaseModelFunction, FeathersModelFunction } from './src/stores/model-functions.js'
export {
  useDataStore,
  useService,
  type UseDataStoreOptions,
  type UseServiceOptions,
} from './src/stores/setup-stores.js'
export type { FindWatchedOptions, GetWatchedOptions, WatchedQueries } from './src/stores/watched-types.js'
export type { StoreOptions } from './src/stores/options.js'
export type {
  DataOf,
  DataStoreBody,
  LocalStore,
  ReactiveId,
  ServiceActions,
  ServiceGetters,
  ServiceState,
  ServiceStore,
  ServiceStoreBody,
  ServiceStoreMembers,
  WriteData,
} from './src/stores/store-types.js'

// Records
export {
  associateFind,
  associateGet,
  type AssociateFindOptions,
  type AssociateGetOptions,
} from './src/models/associations.js'
export { useInstanceDefaults } from './src/models/defaults.js'
export type {
  InstanceMembers,
  ModelInstance,
  ServiceInstance,
  ServiceInstanceMembers,
  SetupInstanceUtils,
  StoreInstance,
} from './src/models/instance-types.js'
export type { QueryOf, RecordOf, Register, Source } from './src/models/source-types.js'
export type { CloneOptions } from './src/drafts/clones.js'
export type { Conflict } from './src/drafts/conflict-rules.js'
export {
  defineGetters,
  defineSetters,
  defineValues,
  defineVirtualProperties,
  defineVirtualProperty,
} from './src/support/members.js'

// Queries and lists
export type { AnsweredQuery, ReactiveParams, UseFindOptions, UseFindReturn } from './src/lists/find-types.js'
export type { RequestError } from './src/connection/call-errors.js'
export type { UseGetReturn } from './src/lists/use-get.js'
export type { CustomFilter } from './src/query/parse.js'
export type { AnyData, Id, Paginated, Query } from './src/support/types.js'
export type { PaginationState } from './src/sync/reads/pagination.js'
export type { Params } from './src/connection/params.js'
export type { HandleEvents } from './src/sync/options.js'

// Persistence
export { syncWithStorageCompressed } from './src/persistence/compressed.js'
export { clearStorage, type StorageLike } from './src/persistence/storage.js'
export { syncWithStorage, type StorageSync } from './src/persistence/sync.js'

// Tooling
export { feathersPiniaAutoImport } from './src/support/auto-imports.js'
