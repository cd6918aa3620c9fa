import js from '@eslint/js'
import vue from 'eslint-plugin-vue'
import { defineConfig, globalIgnores } from 'eslint/config'
import ts from 'typescript-eslint'

/** From top to bottom. A folder may import only from those after it. */
const layers = [
  'src/devtools',
  'src/testing',
  'src/legacy',
  'src/offline',
  'components',
  'composables',
  'src/stores',
  'src/persistence',
  'src/models',
  'src/lists',
  'src/engine',
  'src/pages',
  'src/sync',
  'src/connection',
  'src/local',
  'src/drafts',
  'src/views',
  'src/records',
  'src/mistakes',
  'src/query',
  'src/support',
]

/** These layers reach the engine's parts only through src/engine. They may still name public types. */
const engineUsers = ['components', 'composables', 'src/persistence']
const engineParts = ['records', 'drafts', 'views', 'local', 'sync', 'pages']

function oneWayImports(layer, index) {
  const patterns = [
    {
      regex:
        '^(feathers-pinia-kit(/|$)|(\\.\\./)+(index|legacy|offline|server|ofetch|nuxt|testing|devtools)\\.js$)',
      message: 'The entry points only export. Import the module itself.',
    },
    ...layers.slice(0, index).map((above) => ({
      regex: `^(\\.\\./)+${above.replace('src/', '(src/)?')}/`,
      message: `Imports point one way: ${layer} lies below ${above}.`,
    })),
  ]
  if (engineUsers.includes(layer)) {
    patterns.push({
      regex: `^(\\.\\./)+(src/)?(${engineParts.join('|')})/`,
      allowImportNames: ['Conflict', 'PaginationState', 'Realtime'],
      message: `${layer} uses the engine's interface. Add what it needs to src/engine.`,
    })
  }
  if (layer === 'src/query') {
    patterns.push({ regex: '^(vue|pinia|@vue/[^/]+)(/|$)', message: 'Queries are pure: no Vue here.' })
  }
  return { files: [`${layer}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } }
}

export default defineConfig(
  globalIgnores(['**/dist', '**/.generated', '**/.histoire', '**/.nuxt', '**/.output', '**/coverage']),
  js.configs.recommended,
  ts.configs.recommended,
  vue.configs['flat/recommended-error'],
  {
    rules: {
      // Prettier owns the layout.
      ...vue.configs['no-layout-rules'].rules,
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['**/*.vue'],
    languageOptions: { parserOptions: { parser: ts.parser } },
    // TypeScript knows the globals.
    rules: { 'no-undef': 'off' },
  },
  {
    files: ['**/*.{js,mjs}'],
    languageOptions: { globals: { console: 'readonly', process: 'readonly', URL: 'readonly' } },
  },
  {
    files: ['test/**'],
    rules: {
      '@typescript-eslint/no-explicit-any': 'off',
      'vue/one-component-per-file': 'off',
      'vue/require-default-prop': 'off',
      'vue/require-prop-types': 'off',
    },
  },
  {
    // An absent prop stays undefined, so that it does not beat the same key in `params`.
    files: ['components/**'],
    rules: { 'vue/require-default-prop': 'off' },
  },
  {
    // Vuetify names its table's slots `item.title` and so on.
    files: ['examples/admin/**'],
    rules: { 'vue/valid-v-slot': ['error', { allowModifiers: true }] },
  },
  layers.map(oneWayImports),
)
