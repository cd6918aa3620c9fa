import { fileURLToPath } from 'node:url'
import { createServer } from 'vite'
import { afterAll } from 'vitest'

const fromHere = (path: string) => fileURLToPath(new URL(path, import.meta.url))

/**
 * Serves the components of `test/browser/fixtures` through Vite, each as an app on a test server.
 *
 * @example
 * const fixtures = await useFixtures(server) // at the top of the file
 * const page = await browser.open(fixtures.url('city-pages'))
 */
export async function useFixtures(server: { url: string }) {
  const vite = await createServer({
    configFile: fromHere('../../../vite.config.ts'),
    root: fromHere('../fixtures'),
    cacheDir: fromHere('../../../node_modules/.vite-fixtures'),
    logLevel: 'warn',
    // Without these a saved file would reload the page under a test.
    server: { host: '127.0.0.1', port: 0, hmr: false, watch: null },
    optimizeDeps: { entries: ['index.html', '*.vue'] },
  })
  await vite.listen()
  afterAll(() => vite.close())

  return {
    /** `params` join the page's query string, where a fixture can read them. */
    url: (fixture: string, params: Record<string, string> = {}) =>
      `${vite.resolvedUrls!.local[0]}?${new URLSearchParams({ fixture, server: server.url, ...params })}`,
  }
}
