import { isAbsolute } from 'node:path'
import { fileURLToPath } from 'node:url'
import vue from '@vitejs/plugin-vue'
import { defineConfig } from 'vite'

const fromRoot = (path: string) => fileURLToPath(new URL(path, import.meta.url))

export default defineConfig({
  // Tests and stories inherit these two, so they can hold .vue files and import the package by name.
  plugins: [vue()],
  resolve: {
    alias: [
      { find: /^feathers-pinia-kit$/, replacement: fromRoot('index.ts') },
      {
        find: /^feathers-pinia-kit\/(legacy|offline|ofetch|nuxt|server|testing)$/,
        replacement: fromRoot('$1.ts'),
      },
    ],
  },
  build: {
    // Library mode leaves `process.env.NODE_ENV` for the app's bundler, which drops the warnings.
    lib: {
      entry: ['index.ts', 'legacy.ts', 'offline.ts', 'ofetch.ts', 'nuxt.ts', 'server.ts', 'testing.ts'].map(
        fromRoot,
      ),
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
