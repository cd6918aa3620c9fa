import { defineConfig, mergeConfig } from 'vitest/config'
import viteConfig from './vite.config.js'

/** A suite that needs more than Node, and so has a folder and a script of its own. */
const slowSuite = (name: string, timeout: number, globalSetup?: string) => ({
  extends: true as const,
  test: {
    name,
    include: [`test/${name}/**/*.test.ts`],
    globalSetup,
    fileParallelism: false,
    testTimeout: timeout,
    hookTimeout: 300_000,
    expect: { poll: { timeout: 10_000 } },
  },
})

export default mergeConfig(
  viteConfig,
  defineConfig({
    test: {
      // A file that needs a DOM starts with `// @vitest-environment happy-dom`.
      environment: 'node',
      // By default Vitest leaves a core idle, which on a small machine is half of them.
      maxWorkers: '100%',
      // Memory tests call `gc()`.
      execArgv: ['--expose-gc'],
      projects: [
        {
          extends: true,
          test: {
            name: 'unit',
            include: ['test/**/*.test.ts'],
            exclude: [
              'test/{admin,browser,cluster,databases,package,peers,nuxt,ui-kits}/**',
              '**/node_modules/**',
            ],
            setupFiles: ['test/support/warnings.ts'],
            testTimeout: 20_000,
            hookTimeout: 30_000,
            expect: { poll: { timeout: 5_000, interval: 10 } },
          },
        },
        slowSuite('browser', 90_000, 'test/browser/support/global-setup.ts'),
        slowSuite('package', 300_000, 'test/package/support/global-setup.ts'),
        slowSuite('admin', 120_000),
        slowSuite('cluster', 120_000),
        slowSuite('nuxt', 180_000, 'test/package/support/global-setup.ts'),
      ],
    },
  }),
)
