import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build, preview } from 'vite'
import { afterAll } from 'vitest'
import viteConfig from '../../../vite.config.js'

/** Builds the `index.html` of a folder once, with Vue's warnings, and serves it for a whole test file. */
export async function useBuiltPage(folder: URL) {
  const outDir = mkdtempSync(join(tmpdir(), 'page-'))
  await build({
    configFile: false,
    root: fileURLToPath(folder),
    logLevel: 'error',
    plugins: viteConfig.plugins,
    resolve: { ...viteConfig.resolve, dedupe: ['vue'] },
    define: { 'process.env.NODE_ENV': '"development"' },
    build: {
      outDir,
      target: 'es2022',
      minify: false,
      reportCompressedSize: false,
      // Shaking takes most of a build's time.
      rollupOptions: { treeshake: false },
    },
  })
  const server = await preview({
    configFile: false,
    build: { outDir },
    preview: { host: '127.0.0.1', port: 0 },
  })
  afterAll(async () => {
    await server.close()
    rmSync(outDir, { recursive: true, force: true })
  })
  return server.resolvedUrls!.local[0]
}
