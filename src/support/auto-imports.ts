import { defineValues } from './members.js'

/** Pinia has a `defineStore` too, so ours is always imported by name. */
export const ROOT_NAMES = [
  'associateFind',
  'associateGet',
  'connectModel',
  'createPiniaClient',
  'defineGetters',
  'defineSetters',
  'defineValues',
  'defineVirtualProperties',
  'defineVirtualProperty',
  'feathersPiniaHooks',
  'onModelReady',
  'useAuth',
  'useBackup',
  'useBaseModel',
  'useClone',
  'useClones',
  'useDataStore',
  'useFeathers',
  'useFeathersModel',
  'useFindWatched',
  'useForm',
  'useGetWatched',
  'useInstanceDefaults',
  'useModel',
  'usePagination',
  'useService',
  'useSyncStatus',
]

/** A preset for unplugin-auto-import. */
export interface AutoImportPreset {
  /** The entry point. */
  from: string
  /** The names to import from it. */
  imports: string[]
  /** Below the default, so that an app's own composable wins. */
  priority: number
}

/** Versions up to 0.12 take each enumerable key for a module. Later ones look for `from` and `imports` first. */
export const createPreset = (from: string, imports: string[]): AutoImportPreset =>
  defineValues({ [from]: imports }, { from, imports, priority: -1 })

/**
 * The preset for unplugin-auto-import. An app's own composable of the same name wins over it.
 *
 * @example
 * AutoImport({ imports: ['vue', feathersPiniaAutoImport] })
 */
export const feathersPiniaAutoImport: { from: string; imports: string[]; priority: number } =
  /* @__PURE__ */ createPreset('feathers-pinia-kit', ROOT_NAMES)
