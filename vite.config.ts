import { isAbsolute } from 'node:path'
import { fileURLToPath } from 'node:url'
import vue from '@vitejs/plugin-vue'
import { defineConfig } from 'vite'

const fromRoot = (path: string) => fileURLToPath(new URL(path, import.meta.url))

const subpaths = ['legacy', 'offline', 'ofetch', 'nuxt', 'server', 'testing', 'devtools']

export default defineConfig({
  // Tests and stories inherit these two, so they can hold .vue files and import the package by name.
  plugins: [vue()],
  resolve: {
    alias: [
      { find: /^feathers-pinia-kit$/, replacement: fromRoot('index.ts') },
      {
        find: new RegExp(`^feathers-pinia-kit/(${subpaths.join('|')})$`),
        replacement: fromRoot('$1.ts'),
      },
    ],
  },
  build: {
    // Library mode leaves `process.env.NODE_ENV` for the app's bundler, which drops the warnings.
    lib: {
      entry: ['index', ...subpaths].map((name) => fromRoot(`${name}.ts`)),
      formats: ['es'],
    },
    target: 'es2022',
    minify: false,
    reportCompressedSize: false,
    rollupOptions: {
      external: (id) => !id.startsWith('.') && !isAbsolute(id),
      // One file per module lets `sideEffects: false` shake out whatever an app does not import.
      output: { preserveModules: true, preserveModulesRoot: fromRoot('.'), entryFileNames: '[name].js' },
    },
  },
})
