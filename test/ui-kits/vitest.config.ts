import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'
import viteConfig from '../../vite.config.js'

export default defineConfig({
  root: fileURLToPath(new URL('.', import.meta.url)),
  resolve: viteConfig.resolve,
  test: { include: ['*.test.ts'], testTimeout: 90_000, expect: { poll: { timeout: 10_000 } } },
})
