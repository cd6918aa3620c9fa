import { join } from 'node:path'
import { defineConfig } from 'vitest/config'
import { builtPackage, databases, suiteFolder } from './support/places.js'

export default defineConfig({
  root: suiteFolder,
  test: {
    globalSetup: 'support/build-package.ts',
    maxWorkers: 2,
    projects: databases.map((database) => ({
      root: suiteFolder,
      resolve: { alias: { 'feathers-pinia-kit': join(builtPackage, 'dist/index.js') } },
      test: {
        name: database,
        include: ['*.test.ts'],
        provide: { database },
        globalSetup: 'support/prepare-database.ts',
        // Drivers read a day as local midnight, which in UTC would hide that it can fall on the day before.
        env: { TZ: 'Europe/Berlin' },
        // Node loads the generated server and the built package as they are.
        server: { deps: { external: [/\/\.generated\//] } },
        testTimeout: 60_000,
        hookTimeout: 120_000,
        expect: { poll: { timeout: 10_000 } },
      },
    })),
  },
})
