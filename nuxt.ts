import { feathersPiniaAutoImport } from './src/support/auto-imports.js'

const PACKAGE = 'feathers-pinia-kit'

const COMPONENTS = [
  'FeathersCount',
  'FeathersFind',
  'FeathersFormWrapper',
  'FeathersGet',
  'FeathersInputWrapper',
  'FeathersPagination',
]

/** Vite's development server must convert these, and does not look for them inside a Nuxt module. */
const COMMONJS_IMPORTS = ['@feathersjs/feathers', `${PACKAGE} > @feathersjs/errors`, `${PACKAGE} > lz-string`]

const PAYLOAD_PLUGIN_FILE = `${PACKAGE}.payload.mjs`

/** Nuxt's payload refuses class instances, so a record travels as its data. The browser's store rebuilds it. */
const PAYLOAD_PLUGIN = `
import { definePayloadPlugin, definePayloadReducer, definePayloadReviver } from '#imports'

const isRecord = (value) => value?.__isStoreInstance === true && !Object.hasOwn(value, '__isStoreInstance')

/** Dates stay Dates. Other objects with a JSON form, such as ObjectIds, take that form. */
function toPlain(value) {
  if (typeof value !== 'object' || !value || value instanceof Date || isRecord(value)) return value
  if (typeof value.toJSON === 'function') return value.toJSON()
  if (Array.isArray(value)) return value.map(toPlain)
  return Object.prototype.toString.call(value) === '[object Object]' ? fieldsOf(value) : value
}

function fieldsOf(object) {
  const fields = Object.entries(object).filter(([, value]) => typeof value !== 'function')
  return Object.fromEntries(fields.map(([key, value]) => [key, toPlain(value)]))
}

export default definePayloadPlugin(() => {
  definePayloadReducer('FeathersRecord', (value) => isRecord(value) && fieldsOf(value))
  definePayloadReviver('FeathersRecord', (fields) => fields)
})
`

/** The parts of Nuxt that the module uses, by shape, so that it needs no `@nuxt/kit`. */
interface Nuxt {
  hook(name: 'imports:sources', add: (presets: object[]) => void): unknown
  hook(name: 'components:extend', add: (components: { pascalName: string }[]) => void): unknown
  options: {
    buildDir: string
    build: { templates: object[] }
    plugins: unknown[]
    vite: { optimizeDeps?: { include?: string[] } }
  }
}

function describeComponent(name: string) {
  const kebabName = name.replace(/\B[A-Z]/g, '-$&').toLowerCase()
  return {
    pascalName: name,
    kebabName,
    export: name,
    filePath: PACKAGE,
    shortPath: PACKAGE,
    chunkName: `components/${kebabName}`,
    mode: 'all',
    prefetch: false,
    preload: false,
  }
}

/**
 * The Nuxt module. It auto-imports the composables and components, and lets records into the payload. An
 * app's own composable or component of the same name wins.
 *
 * @example
 * export default defineNuxtConfig({ modules: ['@pinia/nuxt', 'feathers-pinia-kit/nuxt'] })
 */
export default function feathersPiniaKit(_options: unknown, nuxtInstance: unknown): void {
  const nuxt = nuxtInstance as Nuxt
  const { buildDir, build, plugins, vite } = nuxt.options

  // As plain data, which Nuxt can copy.
  const { from, imports, priority } = feathersPiniaAutoImport
  nuxt.hook('imports:sources', (presets) => void presets.push({ from, imports, priority }))
  nuxt.hook('components:extend', (components) => {
    const taken = new Set(components.map(({ pascalName }) => pascalName))
    components.push(...COMPONENTS.filter((name) => !taken.has(name)).map(describeComponent))
  })

  build.templates.push({ filename: PAYLOAD_PLUGIN_FILE, getContents: () => PAYLOAD_PLUGIN })
  plugins.unshift({ src: `${buildDir}/${PAYLOAD_PLUGIN_FILE}` })
  vite.optimizeDeps ??= {}
  vite.optimizeDeps.include = [...(vite.optimizeDeps.include ?? []), ...COMMONJS_IMPORTS]
}
