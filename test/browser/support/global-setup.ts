import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { TestProject } from 'vitest/node'

declare module 'vitest' {
  interface ProvidedContext {
    siteDir: string
  }
}

/** Gives the run one folder for the built site, so that only the first file to need it builds it. */
export default function setup(project: TestProject) {
  const siteDir = mkdtempSync(join(tmpdir(), 'site-'))
  project.provide('siteDir', siteDir)
  return () => rmSync(siteDir, { recursive: true, force: true })
}
