import { transformSync } from 'esbuild'
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll } from 'vitest'
import { newFolder } from '../../guides/support/guide.js'
import { serverFolder, suiteFolder } from './places.js'
import { database } from './server.js'

/** A copy of the generated app, to change as a guide says. It goes when the file's tests end. */
export function useServerCopy() {
  const folder = newFolder(suiteFolder)
  cpSync(serverFolder(database), folder, { recursive: true })
  afterAll(() => rmSync(folder, { recursive: true }))

  const save = (file: string, code: string) => writeFileSync(join(folder, file), code)
  return {
    folder,
    save,
    saveWithoutTypes: (file: string, code: string) => save(file, transformSync(code, { loader: 'ts' }).code),
    edit: (file: string, change: (code: string) => string) =>
      save(file, change(readFileSync(join(folder, file), 'utf8'))),
  }
}
