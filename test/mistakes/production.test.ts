import { build } from 'esbuild'
import { expect, it } from 'vitest'

/** Bundles the source as an app's bundler would, and gives the files that have left code in it. */
async function bundle(mode: string) {
  const { metafile, outputFiles } = await build({
    entryPoints: ['index.ts', 'legacy.ts', 'offline.ts'],
    outdir: 'unwritten',
    format: 'esm',
    packages: 'external',
    define: { 'process.env.NODE_ENV': JSON.stringify(mode) },
    bundle: true,
    minify: true,
    metafile: true,
    write: false,
  })
  const inputs = Object.values(metafile.outputs).flatMap((output) => Object.entries(output.inputs))
  const kept = inputs.filter(([path, { bytesInOutput }]) => bytesInOutput && path.startsWith('src/mistakes/'))
  return {
    checks: [...new Set(kept.map(([path]) => path))].sort(),
    code: outputFiles.map((it) => it.text).join(),
  }
}

it('leaves the refusals in a production bundle, and no advice', async () => {
  const [development, production] = await Promise.all([bundle('development'), bundle('production')])
  expect(production.checks).toEqual(['src/mistakes/refusals.ts', 'src/mistakes/stray-params.ts'])
  expect(production.code).toContain('is outside query')
  for (const advice of ['was destructured', 'Pass a getter', 'does not take', 'Set idField to the field']) {
    expect(development.code).toContain(advice)
    expect(production.code).not.toContain(advice)
  }
})
