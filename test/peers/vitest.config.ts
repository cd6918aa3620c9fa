import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'

const fromHere = (path: string) => fileURLToPath(new URL(path, import.meta.url))

export default defineConfig({
  root: fromHere('.'),
  resolve: {
    alias: { 'feathers-pinia-kit/legacy': fromHere('../../legacy.ts') },
    // The peers need Pinia 2, so the library runs on it here too.
    dedupe: ['vue', 'pinia'],
  },
  test: {
    include: ['*.test.ts'],
    maxWorkers: 2,
    testTimeout: 40_000,
    // Node cannot load 0.x, which imports from lodash by name.
    server: { deps: { inline: ['feathers-pinia-0'] } },
  },
})
