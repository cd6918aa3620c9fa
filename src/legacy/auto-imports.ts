import { createPreset, ROOT_NAMES, type AutoImportPreset } from '../support/auto-imports.js'

/** The preset for unplugin-auto-import: the root's names and the former ones, all from `/legacy`. */
export const feathersPiniaAutoImport: AutoImportPreset = /* @__PURE__ */ createPreset(
  'feathers-pinia-kit/legacy',
  /* @__PURE__ */ ROOT_NAMES.concat('useFind', 'useGet', 'useFeathersInstance', 'useServiceInstance'),
)
