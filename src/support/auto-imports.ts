/** Pinia has a `defineStore` too, so ours is always imported by name. */
const NAMES = [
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
]

/**
 * The preset for unplugin-auto-import. An app's own composable of the same name wins over it.
 *
 * @example
 * AutoImport({ imports: ['vue', feathersPiniaAutoImport] })
 */
export const feathersPiniaAutoImport: { from: string; imports: string[]; priority: number } = {
  from: 'feathers-pinia-kit',
  imports: NAMES,
  priority: -1,
}
