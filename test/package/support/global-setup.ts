import { mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { TestProject } from 'vitest/node'
import { run } from './run.js'

declare module 'vitest' {
  interface ProvidedContext {
    /** The path of the file that `npm pack` made. */
    tarball: string
  }
}

/** Builds and packs the library once for the whole run. */
export default async function setup(project: TestProject) {
  const folder = mkdtempSync(join(tmpdir(), 'pack-'))
  await run('.', 'npm', 'pack', '--pack-destination', folder)
  project.provide('tarball', join(folder, readdirSync(folder)[0]))
  return () => rmSync(folder, { recursive: true, force: true })
}
